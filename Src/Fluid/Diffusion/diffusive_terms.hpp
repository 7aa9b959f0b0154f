// The diffusive terms on their own, for an integrator that splits them off. An explicit run does
// not come here: its sweep adds the same fluxes while the row is in cache.
#pragma once

#include "Fluid/Diffusion/viscous_stress.hpp"

namespace halfmoon::fluid {

class DiffusiveTerms {
 public:
  explicit DiffusiveTerms(const Model& model);
  DiffusiveTerms(const DiffusiveTerms&) = delete;
  DiffusiveTerms& operator=(const DiffusiveTerms&) = delete;

  /// Writes the rates of change of the conserved variables. The ghosts of `state` must be filled.
  /// Calls the problem's hooks, and throws what they throw.
  void evaluate(const Field& state, double time, Field& rates);

 private:
  const Model& model_;
  Divergence divergence_;
  ViscousStress viscous_;
  std::array<Field, 3> fluxes_;  ///< through the lower faces along each active axis
};

}  // namespace halfmoon::fluid
