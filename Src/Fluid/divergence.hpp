#pragma once

#include "Grid/rows.hpp"
#include "Grid/scaled_line.hpp"

namespace halfmoon::fluid {

/// Turns the fluxes around a row of cells into rates of change.
///
/// Momentum along an angle is differenced with its lever arm, as (1/R) ∇·(R F). That takes the
/// place of its geometric source terms and conserves Σ ρ v_φ R dV, with R at the cells' midpoints.
class Divergence {
 public:
  /// The `variables` are numbered as in `GasLayout`.
  Divergence(const Mesh& mesh, std::vector<int> variables);

  /// Sets the rates of the variables to minus the divergence of the flux.
  void set_rates(const CellFluxes& fluxes, int j, int k, Rows rates) const;

  /// Adds -∇·(F_ρ q) + q ∇·F_ρ along one axis to `rate`: what the gas gains if it keeps the sum
  /// of its own quantity and q as it moves.
  void add_release(int axis, const CellFluxes& fluxes, ScaledLine lower, ScaledLine centre,
                   ScaledLine upper, int j, int k, double* rate) const;

  /// Adds to `rate` what would cancel the divergence of these pressures on the faces along `axis`.
  void add_difference(int axis, const double* lower, const double* upper, int j, int k,
                      double* rate) const;

  /// Writes each cell's signal speed over its length, as PLUTO's time step takes it: the mean over
  /// faces and directions, but in 1D the larger face. The speeds are the fluxes' variable `signal`.
  void crossing_rates(const CellFluxes& fluxes, int signal, int j, int k, double* rates) const;

 private:
  /// Along one axis the divergence is cell · Δ(face · F), times the factors of the other axes.
  struct Weights {
    Line face;
    Line cell;
  };

  template <int Across>
  void set_rates_with(const CellFluxes& fluxes, int j, int k, Rows rates) const;
  const Weights& weights(int axis, int variable) const;
  double across_factor(int axis, const Weights& weights, int j, int k) const;

  const Mesh& mesh_;
  std::vector<int> across_;  ///< the active axes besides x1
  std::vector<int> variables_;
  std::array<std::array<Weights, 4>, 3> weights_;  ///< by axis: of scalars, and of each momentum
};

}  // namespace halfmoon::fluid
