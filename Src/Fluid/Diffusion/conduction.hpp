// Thermal conduction. With T = p/ρ, the flux is -α F, where
//
//   F = κ⊥ ∇T + (κ∥ - κ⊥) b (b·∇T),     α = S/(S + |F|),     S = 5φρ T^(3/2).
//
// Gradients along a face are limited, so that no heat flows from cold to hot (Sharma & Hammett
// 2007).
#pragma once

#include "Fluid/Diffusion/dual_grid.hpp"
#include "Fluid/Diffusion/hook_rows.hpp"

namespace halfmoon::fluid {

class Conduction {
 public:
  explicit Conduction(const Model& model);
  static constexpr int variables_needed = 7;

  /// Evaluates T and the coefficients in the cells. The ghosts of `state` must be filled.
  void prepare(const Field& state, double time);
  /// Adds to the flux of energy through the lower faces of row (j, k).
  void add_energy_flux(int axis, const Field& state, int j, int k, double* flux);
  /// Raises each cell's rate to at least its mean over faces and directions of (γ - 1) κ/ρΔl². All
  /// fluxes must have been found.
  void raise_rates(const Field& state, int j, int k, double* rates) const;

 private:
  const Model& model_;
  HookRows hook_rows_;
  DualGrid dual_;
  Field cells_;
  Field conductances_;  ///< of the lower faces along each axis: the most flux for a gradient of 1
  bool saturates_ = false;
};

}  // namespace halfmoon::fluid
