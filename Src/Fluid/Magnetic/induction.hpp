#pragma once

#include "Fluid/Magnetic/polar_axis.hpp"
#include "Fluid/Magnetic/staggered.hpp"
#include "Fluid/Riemann/face_fluxes.hpp"

namespace halfmoon::fluid {

/// Constrained transport (Evans & Hawley 1988). A component along an inactive direction is the
/// field on a face that coincides with the cell, and is advanced by the same curl.
class Induction {
 public:
  Induction(const Model& model, const Tiling& tiling);

  void prepare(const Field& state) { polar_axis_.prepare(state); }
  /// Finds E on the lower edges of row (j, k), as far as they belong to the tile.
  void find_emf(const FaceStates& states, const FaceFluxes& fluxes, const StageFields& stage,
                const Box& tile, int j, int k);
  /// Advances the faces that complete the finished row of cells, (j, k). That row may lie just
  /// below the tile, since its upper faces are then the tile's first. Any `diffusion` has further
  /// rates for them.
  void advance_faces(const StageFields& stage, const Box& tile, const Field* diffusion, int j,
                     int k);
  /// The centred field that the fluxes through the cells' own faces would give, which is the one
  /// whose energy they carry. Any `gains` have further rates for it.
  ConstRows field_from_fluxes(const CellFluxes& fluxes, ConstRows gains, const StageFields& stage,
                              int j, int k);
  void advance();

 private:
  void find_component(int c, const FaceStates& states, const FaceFluxes& fluxes, Span span);

  const Model& model_;
  const Tiling& tiling_;
  Curl on_faces_;
  Curl at_centres_;
  PolarAxis polar_axis_;
  Ring centres_;
  Ring edges_;
  Field zero_;
  Field scratch_;  ///< the field from the fluxes, and E on two faces
};

}  // namespace halfmoon::fluid
