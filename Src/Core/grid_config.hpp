// The settings that the grid, the fluid and the radiation have in common.
#pragma once

#include <array>
#include <vector>

#include "Core/coordinates.hpp"

namespace halfmoon {

enum class BoundaryKind {
  outflow,
  periodic,
  reflective,
  axisymmetric,
  eqtsymmetric,
  polaraxis,
  userdef
};

/// People write π with four or five digits.
inline constexpr double angle_tolerance = 2e-4;

struct GridConfig {
  Geometry geometry = Geometry::cartesian;
  std::array<bool, 3> active{true, false, false};
  /// Cell edges of the whole domain. An inactive direction has one cell.
  std::array<std::vector<double>, 3> edges{{{0, 1}, {0, 1}, {0, 1}}};
  std::array<BoundaryKind, 6> boundaries{};  ///< in the order of `Side`
  /// The `reflective` sides along which viscous gas slides without stress.
  std::array<bool, 6> free_slip{};
  /// The `reflective` and `outflow` sides beyond which a disk goes on, and light is free.
  std::array<bool, 6> disk_sides{};
  int ghosts = 2;
  /// Ranks along each direction; 0 leaves the choice to the program.
  std::array<int, 3> ranks{0, 0, 0};

  int cells(int axis) const { return static_cast<int>(edges[axis].size()) - 1; }
  BoundaryKind boundary(Side side) const { return boundaries[static_cast<int>(side)]; }
  bool is_free_slip(Side side) const { return free_slip[static_cast<int>(side)]; }
  bool continues_disk(Side side) const { return disk_sides[static_cast<int>(side)]; }
};

inline std::vector<double> midpoints_of(const std::vector<double>& edges) {
  std::vector<double> midpoints(edges.size() - 1);
  for (std::size_t n = 0; n < midpoints.size(); ++n) midpoints[n] = (edges[n] + edges[n + 1]) / 2;
  return midpoints;
}

enum class Reconstruction { flat, linear, weno3, limo3, parabolic };

/// `by_variable` is PLUTO's DEFAULT: MC for density and tracers, minmod for pressure, and van Leer
/// for the rest.
enum class Limiter { by_variable, flat, minmod, van_albada, ospre, umist, van_leer, mc };

enum class TimeStepping { euler, rk2, rk3 };

struct SchemeConfig {
  Reconstruction reconstruction = Reconstruction::linear;
  Limiter limiter = Limiter::by_variable;
  TimeStepping time_stepping = TimeStepping::rk2;
  double cfl = 0.4;  ///< against the mean over directions of speed / width, as in PLUTO
};

}  // namespace halfmoon
