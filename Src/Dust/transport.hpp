// The fluxes of a fluid without pressure. No wave runs against the flow, so a face simply passes on
// what the cells on both sides send towards it (Bouchut, Jin & Li 2003).
#pragma once

#include "Dust/forces.hpp"
#include "Dust/mixing.hpp"
#include "Dust/outflow.hpp"

namespace halfmoon::dust {

/// Its fluxes are times `Axis::area`. In a curved grid, that of the momentum along φ is the
/// inertial frame's and has its lever arm, and that of the energy includes the potential.
class Transport {
 public:
  Transport(const Model& model, const Tiling& tiling, const Mixing& mixing, const Forces& forces);

  void advance();
  /// Finds what the cells of row (j, k) send out, and so the fluxes through their lower faces.
  void visit(const SharedStage& stage, int j, int k, const Upcoming& upcoming);
  /// Around the row that the last visit has completed, from the first fluid on.
  CellFluxes finished() const;

 private:
  struct Direction {
    int axis;
    ReconstructionKernel reconstruct;  ///< null if the outflow kernel does that itself
    /// Through which a cell sends dust down and up. Ghosts send none through a closed side.
    std::array<Line, 2> areas;
    Line levers;
    Field faces;   ///< a row: the lower and upper states, if `reconstruct`
    Field mixing;  ///< a row: the speeds of `Mixing`
    Ring sent_up;
    Ring fluxes;
  };

  Direction direction_along(int axis) const;
  OutflowRow::Direction prepare(Direction& along, const SharedStage& stage, int j, int k) const;
  void reflect_at_walls(const Direction& along, Rows flux, int j, int k) const;

  const Model& model_;
  const Tiling& tiling_;
  const Mixing& mixing_;
  const Forces& forces_;
  Stencils stencils_;
  Span span_;  ///< a row with a ghost on each side, in whole packs
  int flux_rows_;
  OutflowKernel kernel_;
  std::vector<Direction> directions_;
};

}  // namespace halfmoon::dust
