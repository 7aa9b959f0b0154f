#include "Core/grid_placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace halfmoon {
namespace {

using std::numbers::pi;

struct Landmark {
  double angle;
  const char* name;
};

constexpr Landmark equator{pi / 2, "the equator, π/2"};
constexpr Landmark south_pole{pi, "the pole, π"};
constexpr std::array parts_of_circle{Landmark{2 * pi, "the full circle, 2π"},
                                     Landmark{pi, "half the circle, π"},
                                     Landmark{2 * pi / 3, "a third of the circle, 2π/3"},
                                     Landmark{pi / 2, "a quarter of the circle, π/2"}};

double position_of(const GridConfig& grid, Side side) {
  const std::vector<double>& edges = grid.edges[axis_of(side)];
  return is_upper(side) ? edges.back() : edges.front();
}

bool is_colatitude(const GridConfig& grid, int axis) {
  return grid.geometry == Geometry::spherical && axis == 1;
}

/// Whether `angle` looks like the landmark cut off after two or three decimals. In a grid that
/// spans little more than the gap, the gap is meant.
bool narrowly_misses(double angle, const Landmark& landmark, double span) {
  const double gap = std::abs(angle - landmark.angle);
  return gap > angle_tolerance && gap < std::min(0.01, span / 10);
}

void warn_of_miss(const Entry& line, const char* what, double angle, const Landmark& landmark) {
  line.warn(fmt::format("{} {:.7g}, which misses {}, by {:.2g}; if that is meant, make it {}", what,
                        angle, landmark.name, std::abs(angle - landmark.angle), landmark.angle));
}

void check_colatitudes(const Entry& line, double left, double right) {
  if (left < 0 || right > pi + angle_tolerance) {
    line.refuse(fmt::format("θ is in radians and must lie between 0 and π = {}", pi));
    return;
  }
  const double span = right - left;
  if (narrowly_misses(left, equator, span)) warn_of_miss(line, "θ begins at", left, equator);
  if (narrowly_misses(right, equator, span)) warn_of_miss(line, "θ ends at", right, equator);
  // A grid that leaves out the north pole too means to leave out this one.
  const bool is_cut_out = left > 0 && left < 0.02;
  if (!is_cut_out && narrowly_misses(right, south_pole, span)) {
    warn_of_miss(line, "θ ends at", right, south_pole);
  }
}

void check_azimuths(const Entry& line, double span) {
  if (span > 2 * pi * 1.001) {
    line.refuse(fmt::format("φ is in radians and can span at most 2π = {}", 2 * pi));
    return;
  }
  for (const Landmark& part : parts_of_circle) {
    if (narrowly_misses(span, part, span)) warn_of_miss(line, "φ spans", span, part);
  }
}

/// The origin of a spherical grid counts as a point of the axis.
bool lies_on_axis(const GridConfig& grid, Side side) {
  const double x = position_of(grid, side);
  if (is_colatitude(grid, axis_of(side))) return (is_upper(side) ? pi - x : x) < angle_tolerance;
  return grid.geometry != Geometry::cartesian && side == Side::x1_beg && x == 0;
}

void check_polar_axis(const Entry& line, Side side, const GridConfig& grid) {
  const bool can_cross = grid.geometry == Geometry::polar || is_colatitude(grid, axis_of(side));
  if (!can_cross || !lies_on_axis(grid, side)) {
    line.refuse(
        fmt::format("this needs the side R = 0 of a POLAR grid, or θ = 0 or π of a SPHERICAL one, "
                    "but lies at x{} = {:.7g}",
                    axis_of(side) + 1, position_of(grid, side)));
    return;
  }
  const int phi = azimuthal_axis(grid.geometry);
  if (!grid.active[phi]) return;
  const std::vector<double>& edges = grid.edges[phi];
  const int half = grid.cells(phi) / 2;
  bool opposed = grid.cells(phi) % 2 == 0;
  for (int k = 0; k <= half; ++k) {
    opposed = opposed && std::abs(edges[k + half] - edges[k] - pi) < angle_tolerance;
  }
  if (!opposed) {
    line.refuse("each cell needs one opposite it: φ must span 2π in an even number");
  } else if (grid.boundary(side_of(phi, false)) != BoundaryKind::periodic) {
    line.warn("gas can cross the axis but not go round it, since φ is not periodic");
  }
}

void check_period(const Entry& line, int axis, const GridConfig& grid) {
  const std::vector<double>& edges = grid.edges[axis];
  if (axis == 0) {
    line.warn("the two ends of a radius differ in area, so nothing will be conserved");
  } else if (is_colatitude(grid, axis)) {
    const double first = std::sin(edges.front());
    const double last = std::sin(edges.back());
    if (std::abs(first - last) < 0.1 * std::max(first, last) + angle_tolerance) return;
    line.warn("the two ends of θ differ in area by over a tenth, so nothing will be conserved");
  }
}

}  // namespace

void check_range(const Entry& line, int axis, const GridConfig& grid) {
  if (!grid.active[axis] || grid.geometry == Geometry::cartesian) return;
  const double left = grid.edges[axis].front();
  const double right = grid.edges[axis].back();
  if (axis == 0 && left < 0) line.refuse("a radius cannot be negative");
  if (is_colatitude(grid, axis)) check_colatitudes(line, left, right);
  if (axis == azimuthal_axis(grid.geometry)) check_azimuths(line, right - left);
}

void check_side(const Entry& line, Side side, const GridConfig& grid) {
  using enum BoundaryKind;
  const BoundaryKind kind = grid.boundary(side);
  if (kind == polaraxis) check_polar_axis(line, side, grid);
  const bool can_end_disk = grid.geometry != Geometry::cartesian && !lies_on_axis(grid, side) &&
                            axis_of(side) != azimuthal_axis(grid.geometry);
  if (grid.continues_disk(side) && !can_end_disk)
    line.refuse("a disk ends at a radius or a height of a curved grid, away from the axis");
  if (grid.geometry == Geometry::cartesian) return;

  const int axis = axis_of(side);
  const double x = position_of(grid, side);
  const double span = grid.edges[axis].back() - grid.edges[axis].front();
  if (kind == periodic && !is_upper(side)) check_period(line, axis, grid);
  if (kind == axisymmetric && !lies_on_axis(grid, side)) {
    line.warn(fmt::format(
        "this side lies at x{} = {:.7g}, off the axis, so it is a wall that reverses the φ "
        "components",
        axis + 1, x));
  }
  // `check_range` has spoken of a narrow miss.
  if (kind == eqtsymmetric && is_colatitude(grid, axis) &&
      std::abs(x - equator.angle) > angle_tolerance && !narrowly_misses(x, equator, span)) {
    line.warn(
        fmt::format("this side lies at θ = {:.7g}, off the equator, so it is a conical wall", x));
  }
}

}  // namespace halfmoon
