#pragma once

#include "Fluid/Reconstruction/face_states.hpp"
#include "Fluid/Riemann/riemann_rows.hpp"

namespace halfmoon::fluid {

/// The fluxes of the conserved variables, each followed by what Fluid/Magnetic/emf.hpp lists as
/// `kept`.
class FaceFluxes {
 public:
  FaceFluxes(const Model& model, const Tiling& tiling, const Table& sound_speed2);

  /// Solves the Riemann problems on the lower faces of row (j, k).
  void solve(int axis, const FaceStates& states, const StageFields& stage, int j, int k, Span span);
  void advance();

  Rows at(int axis, Place place = {}) const { return fluxes_[axis].at(place); }
  CellFluxes around(Place cells) const;
  /// With ENTROPY_SWITCH: the last row of all.
  int entropy_row() const { return entropy_row_; }

 private:
  const double* upcoming(int axis, const StageFields& stage, int j, int k) const;
  const double* normal_field(int axis, const Field& state, int j, int k, Span span);
  const double* orbital_speed(int axis, int j, int k, Span span);
  void obey_flags(const RiemannRow& row, const Flags& flags, int j, int k);

  const Model& model_;
  const Tiling& tiling_;
  const Table& sound_speed2_;
  SpeedKernel speeds_;
  FluxKernel solver_;
  FluxKernel hll_;
  int upcoming_per_pack_ = 0;
  int entropy_row_ = 0;
  std::array<Ring, 3> fluxes_;
  Field scratch_;  ///< two speeds, the normal field and the orbital speed
  Field spare_;
};

}  // namespace halfmoon::fluid
