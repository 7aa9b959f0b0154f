// Positions, directions and sides, as problem files see them.
#pragma once

#include <array>

namespace halfmoon {

/// Cartesian (x, y, z), cylindrical (R, z, φ), polar (R, φ, z) or spherical (r, θ, φ).
enum class Geometry { cartesian, cylindrical, polar, spherical };

/// Three components along the grid's own unit vectors, whatever the number of dimensions.
using Vector = std::array<double, 3>;

struct Position {
  double x1 = 0;
  double x2 = 0;
  double x3 = 0;

  double operator[](int axis) const { return axis == 0 ? x1 : (axis == 1 ? x2 : x3); }
};

enum class Side { x1_beg, x1_end, x2_beg, x2_end, x3_beg, x3_end };

inline constexpr std::array all_sides{Side::x1_beg, Side::x1_end, Side::x2_beg,
                                      Side::x2_end, Side::x3_beg, Side::x3_end};

constexpr int axis_of(Side side) { return static_cast<int>(side) / 2; }
constexpr bool is_upper(Side side) { return static_cast<int>(side) % 2 == 1; }
constexpr Side side_of(int axis, bool upper) {
  return static_cast<Side>(2 * axis + (upper ? 1 : 0));
}

/// The component that points along φ, or -1 in Cartesian grids.
constexpr int azimuthal_axis(Geometry geometry) {
  if (geometry == Geometry::cartesian) return -1;
  return geometry == Geometry::polar ? 1 : 2;
}

/// Whether `axis` is an angle, so that its scale factor contains x1.
constexpr bool is_angle(Geometry geometry, int axis) {
  return axis == azimuthal_axis(geometry) || (geometry == Geometry::spherical && axis == 1);
}

/// A ghost cell that a boundary hook is asked to fill.
struct Ghost {
  Side side = Side::x1_beg;
  Position x;       ///< the ghost cell's midpoint
  Position inside;  ///< the midpoint of the last cell inside the domain
  double time = 0;
};

}  // namespace halfmoon
