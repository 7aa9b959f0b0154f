#pragma once

#include "Fluid/Diffusion/viscous_spacing.hpp"
#include "Fluid/model.hpp"
#include "Grid/table.hpp"

namespace halfmoon::fluid {

/// The Navier-Stokes stress τ = μ (∇v + ∇vᵀ) + (ζ - 2μ/3) (∇·v) I, by centred differences.
class ViscousStress {
 public:
  explicit ViscousStress(const Model& model);

  /// Evaluates μ and ζ in the cells. The ghosts of `state` must be filled.
  void prepare(const Field& state, double time);
  /// Adds the stress and its work to the fluxes through the lower faces of row (j, k).
  void add_fluxes(int axis, const Field& state, int j, int k, Rows flux) const;
  /// Adds the geometric source terms of the stress.
  void add_curvature(const Field& state, int j, int k, Rows rates) const;
  /// Writes each cell's mean over faces and directions of max(μ, ζ)/ρΔl², as PLUTO does. A step
  /// without a margin needs the `strict` 4μ/3 + ζ of a compression.
  void diffusion_rates(const Field& state, int j, int k, double* rates, bool strict = false) const;

 private:
  /// The grid at the cells' values or on faces.
  struct Metric {
    Line inverse_radius;
    Line inverse_sine;
    Line cotangent;
  };
  struct Local;

  void ask_hook(const Field& state, int j, int k, double time);
  template <int Location, bool Rigid>
  Local at(const Field& state, Index first) const;
  template <int Normal, bool Rigid>
  void add_fluxes_along(const Field& state, int j, int k, double* __restrict first_row) const;
  template <bool Rigid>
  void add_curvature_with(const Field& state, int j, int k, double* __restrict first_row) const;

  const Model& model_;
  Table kinematic_;
  Table viscous_time_;
  Field viscosities_;  ///< shear and bulk
  bool rigid_;         ///< whether the weights are those that are exact for rigid motion
  std::array<ViscousSpacing, 3> spacing_;
  PolarRows polar_rows_;
  Metric centres_;
  Metric edges_;
};

}  // namespace halfmoon::fluid
