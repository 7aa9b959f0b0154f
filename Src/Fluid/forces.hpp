#pragma once

#include "Fluid/divergence.hpp"
#include "Fluid/model.hpp"
#include "Grid/table.hpp"

namespace halfmoon::fluid {

/// What pushes the gas other than through its faces: the curvature of the grid, the frame's
/// rotation and body forces.
class Forces {
 public:
  Forces(const Model& model, const Divergence& divergence, const Table& sound_speed2);

  /// Tabulates the potential, if it moves, and returns whether even its static part has changed.
  /// Collective; a hook's failure is deferred.
  bool prepare(double time);
  void add(const StageFields& stage, const CellFluxes& fluxes, int j, int k, Rows rates);

 private:
  void add_curvature(ConstRows cells, int j, int k, Rows rates) const;
  void add_potential(const Table& potential, ConstRows cells, const CellFluxes& fluxes, int j,
                     int k, Rows rates) const;
  void add_point_masses(ConstRows cells, const CellFluxes& fluxes, int j, int k, Rows rates);
  const double* orbital_speed(int axis, int j, int k) const;
  void add_curved_rotation(const CellFluxes& fluxes, int j, int k, Rows rates);
  void add_cartesian_rotation(ConstRows cells, int j, Rows rates) const;
  void add_acceleration(const StageFields& stage, const CellFluxes& fluxes, int j, int k,
                        Rows rates) const;

  const Model& model_;
  const Divergence& divergence_;
  const Table& sound_speed2_;
  int cells_;
  double rotation_;
  Table static_potential_;
  Table potential_now_;  ///< if a part moves: the sum, but with WELL_BALANCED that part alone
  Line edge_squared_;    ///< of x1
  Line centre_squared_;
  Line edge_sine_;  ///< of x2 in spherical grids, otherwise 1
  Line centre_sine_;
  Field scratch_;
};

}  // namespace halfmoon::fluid
