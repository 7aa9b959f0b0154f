// What WELL_BALANCED counts as balance between two neighbouring cells. The fluid keeps such gas at
// rest, and the hydrostatic start solves for it.
#pragma once

#include <cmath>
#include <functional>

#include "Grid/mesh.hpp"

namespace halfmoon {

/// The work against gravity and the centrifugal force from one cell's point to the next one's.
template <class T>
struct Climb {
  T rise;        ///< of the potential
  T lower_spin;  ///< ∫ v_φ² d ln R is the sum of these two times their cells' v_φ²
  T upper_spin;

  /// The fall of ln p in balance: ∫ (dΦ - v_φ² d ln R)/(p/ρ), with the inertial frame's v_φ.
  T drop(T lower_speed2, T upper_speed2, T inverse_temperature) const {
    return (rise - (lower_spin * lower_speed2 + upper_spin * upper_speed2)) * inverse_temperature;
  }
};

/// sin θ in a spherical grid, and otherwise 1.
inline double sine_at(Geometry geometry, Position x) {
  return geometry == Geometry::spherical ? std::sin(x.x2) : 1;
}

/// Along r the trapezoids are in r v_φ² and 1/r, so that Keplerian rotation cancels exactly.
inline Climb<double> climb_between(Geometry geometry,
                                   const std::function<double(Position)>& potential, Position lower,
                                   Position upper) {
  const double rise = potential(upper) - potential(lower);
  if (geometry == Geometry::cartesian) return {rise, 0, 0};
  const double outward = (1 / lower.x1 - 1 / upper.x1) / 2;
  const double upright = std::log(sine_at(geometry, upper) / sine_at(geometry, lower)) / 2;
  return {rise, outward * lower.x1 + upright, outward * upper.x1 + upright};
}

/// Where along an axis the value of cell `n` of the whole domain was sampled.
inline double sampled_at(const GridConfig& grid, int axis, int n, bool at_midpoint) {
  const double lower = extended_edge(grid.edges[axis], n);
  const double upper = extended_edge(grid.edges[axis], n + 1);
  if (at_midpoint || !grid.active[axis]) return (lower + upper) / 2;
  return cell_centroid(measure_of(grid.geometry, axis), (lower + upper) / 2, upper - lower);
}

}  // namespace halfmoon
