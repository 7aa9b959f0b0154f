// The fluxes of a fluid without pressure. No wave runs against the flow, so a face simply passes on
// what the cells on both sides send towards it (Bouchut, Jin & Li 2003).
#pragma once

#include "Dust/forces.hpp"
#include "Dust/mixing.hpp"
#include "Grid/reconstruction_rows.hpp"

namespace halfmoon::dust {

class Transport {
 public:
  Transport(const Model& model, const Tiling& tiling, const Mixing& mixing, const Forces& forces);

  void advance();
  /// Finds what the cells of row (j, k) send out, and then the fluxes through those of their lower
  /// faces that `tile` needs.
  void visit(const SharedStage& stage, const Box& tile, int j, int k);
  /// Of the row that the last visit has completed.
  CellFluxes finished(int fluid) const;

 private:
  /// What crosses the faces along one axis. A face state holds the velocity there, and the mass
  /// flux out of the cell in place of its density.
  struct Direction {
    int axis;
    ReconstructionKernel of_density;
    ReconstructionKernel of_velocity;
    Line lower_weight;  ///< the face's area over the cell's volume
    Line upper_weight;
    Field lower;
    Ring upper;
    Ring fluxes;
    Field mixing;  ///< the speeds of `Mixing`
  };
  struct Exits;

  Direction direction_along(int axis) const;
  void reconstruct(Direction& along, ConstRows cells, const Field& like, int fluid, int j, int k);
  Exits exits(Direction& along, int fluid, int j, int k) const;
  template <int Directions>
  void send_out(ConstRows cells, double dt, int fluid, int j, int k);
  void close_sides(Direction& along, int fluid, int j, int k) const;
  void find_fluxes(Direction& along, int fluid, int j, int k) const;

  const Model& model_;
  const Tiling& tiling_;
  const Mixing& mixing_;
  const Forces& forces_;
  Stencils stencils_;
  Span span_;  ///< a row with a ghost on each side, in whole packs
  int flux_rows_;
  std::vector<Direction> directions_;
};

}  // namespace halfmoon::dust
