// ENTROPY_SWITCH. In cold, fast or strongly magnetised gas, the heat is a small difference of large
// energies. There the pressure can come from σ = ρs = p/ρ^(γ-1) instead, which only flows along.
#pragma once

#include "Fluid/Riemann/riemann_rows.hpp"
#include "Fluid/divergence.hpp"
#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Writes the flux of σ, which rides on that of the mass.
void advect_entropy(const RiemannRow& faces, const double* mass_flux, double* flux);

class Entropy {
 public:
  /// The faces' fluxes of σ are their variable `flux_row`.
  Entropy(const Model& model, int flux_row);

  /// Replaces the new pressure in row (j, k), except in shocks. Any `gains` of the conserved
  /// variables heat the gas. Returns whether a pressure may be unphysical or below the floor.
  bool set_pressure(const StageFields& stage, CellFluxes fluxes, ConstRows gains, int j, int k);

 private:
  void mark_isentropic(const Flags& flags, int j, int k, double* marks) const;

  const Model& model_;
  int flux_row_;
  Divergence divergence_;
  Field scratch_;  ///< the rate of σ, and the marks
};

}  // namespace halfmoon::fluid
