// A set of diffusive terms on their own. Only explicit viscosity does not come here: the sweep adds
// the same fluxes while the row is in cache.
#pragma once

#include "Fluid/Diffusion/conduction.hpp"
#include "Fluid/Diffusion/magnetic_diffusion.hpp"
#include "Fluid/Diffusion/viscous_stress.hpp"
#include "Fluid/divergence.hpp"

namespace halfmoon::fluid {

class DiffusiveTerms {
 public:
  /// Calls the hooks that are tabulated once, and throws what they throw.
  DiffusiveTerms(const Model& model, const DiffusiveSet& terms);
  DiffusiveTerms(const DiffusiveTerms&) = delete;
  DiffusiveTerms& operator=(const DiffusiveTerms&) = delete;

  /// Of a field of this shape.
  static int variables_needed(const DiffusiveSet& terms, const Shape& shape);

  /// Those among momentum and energy that the terms change.
  const std::vector<int>& conserved_variables() const { return conserved_; }

  /// Writes the rates of those, and of the magnetic field if it diffuses. The ghosts of `state`
  /// must be filled. Collective; a hook's failure is deferred.
  void evaluate(const Field& state, double time, Field& rates);
  /// After that: writes each cell's largest diffusivity over Δl², as a mean over directions.
  void diffusion_rates(const Field& state, int j, int k, double* rates) const;

 private:
  void find_fluxes(const Field& state, int axis, int j, int k);

  const Model& model_;
  std::vector<int> conserved_;
  /// Without viscosity the energy is the only variable with fluxes, and so their first.
  int first_flux_;
  Divergence divergence_;
  std::optional<ViscousStress> viscous_;
  std::optional<MagneticDiffusion> magnetic_;
  std::optional<Conduction> conduction_;
  std::array<Field, 3> fluxes_;  ///< through the lower faces along each active axis
};

}  // namespace halfmoon::fluid
