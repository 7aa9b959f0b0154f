#include "Grid/mesh.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

/// ∫ J dx over a cell, in forms that keep their digits in very thin cells.
double cell_volume(Measure measure, double centre, double width) {
  switch (measure) {
    case Measure::cylindrical_radius:
      return std::abs(centre) * width;
    case Measure::spherical_radius:
      return (centre * centre + width * width / 12) * width;
    case Measure::colatitude:
      return 2 * std::abs(std::sin(centre) * std::sin(width / 2));
    default:
      return width;
  }
}

Axis make_axis(const GridConfig& grid, int direction, const Box& block) {
  const Measure measure = measure_of(grid.geometry, direction);
  Axis axis;
  axis.active = grid.active[direction];
  axis.cells = block.extent(direction);
  axis.offset = block.begin[direction];
  const auto line = [&](auto value_at) { return Line(axis.cells, value_at); };
  const auto edge = [&](int i) { return extended_edge(grid.edges[direction], axis.offset + i); };

  axis.edge = line(edge);
  axis.centre = line([&](int i) { return (edge(i) + edge(i + 1)) / 2; });
  axis.width = line([&](int i) { return edge(i + 1) - edge(i); });
  axis.inverse_width = line([&](int i) { return 1 / axis.width[i]; });
  axis.area = line([&](int i) { return jacobian(measure, edge(i)); });
  axis.volume = line([&](int i) { return cell_volume(measure, axis.centre[i], axis.width[i]); });
  axis.inverse_volume = line([&](int i) { return inverse_or_zero(axis.volume[i]); });
  axis.centroid = line([&](int i) {
    const bool weighted = axis.active && axis.centre[i] != 0;
    return weighted ? cell_centroid(measure, axis.centre[i], axis.width[i]) : axis.centre[i];
  });
  axis.spreading = line([&](int i) {
    return axis.active ? (jacobian(measure, edge(i + 1)) - axis.area[i]) * axis.inverse_volume[i]
                       : 0;
  });
  return axis;
}

}  // namespace

Measure measure_of(Geometry geometry, int axis) {
  if (geometry == Geometry::spherical && axis == 0) return Measure::spherical_radius;
  if (geometry == Geometry::spherical && axis == 1) return Measure::colatitude;
  if (geometry != Geometry::cartesian && axis == 0) return Measure::cylindrical_radius;
  return Measure::plain;
}

double cell_centroid(Measure measure, double centre, double width) {
  const double half = width / 2;
  switch (measure) {
    case Measure::cylindrical_radius:
      return centre + width * width / (12 * centre);
    case Measure::spherical_radius:
      return centre + 2 * centre * width * width / (12 * centre * centre + width * width);
    case Measure::colatitude:
      return centre + (1 - half / std::tan(half)) / std::tan(centre);
    default:
      return centre;
  }
}

double jacobian(Measure measure, double x) {
  switch (measure) {
    case Measure::cylindrical_radius:
      return std::abs(x);
    case Measure::spherical_radius:
      return x * x;
    case Measure::colatitude:
      return std::abs(std::sin(x));
    default:
      return 1;
  }
}

double extended_edge(const std::vector<double>& edges, int n) {
  const int last = static_cast<int>(edges.size()) - 1;
  if (n < 0) return edges[0] + n * (edges[1] - edges[0]);
  if (n > last) return edges[last] + (n - last) * (edges[last] - edges[last - 1]);
  return edges[n];
}

Mesh::Mesh(const GridConfig& grid) : Mesh(grid, parallel::size()) {}

Mesh::Mesh(const GridConfig& grid, int blocks)
    : config_(grid), decomposition_(grid, blocks), team_start_(parallel::rank() / blocks * blocks) {
  const Box mine = decomposition_.block(parallel::rank());
  for (int d = 0; d < 3; ++d) {
    axes_[d] = make_axis(grid, d, mine);
    shape_.cells[d] = mine.extent(d);
    shape_.ghosts[d] = grid.active[d] ? grid.ghosts : 0;
    for (const bool upper : {false, true}) {
      const Side side = side_of(d, upper);
      const int ranks = decomposition_.ranks()[d];
      Index place = decomposition_.place_of(parallel::rank());
      place[d] += upper ? 1 : -1;
      const bool inside = place[d] >= 0 && place[d] < ranks;
      if (!grid.active[d] || (!inside && grid.boundary(side) != BoundaryKind::periodic)) continue;
      place[d] = (place[d] + ranks) % ranks;
      neighbours_[static_cast<int>(side)] = team_start_ + decomposition_.rank_at(place);
    }
  }

  const bool spherical = grid.geometry == Geometry::spherical;
  const Axis& x1 = axes_[0];
  const Axis& x2 = axes_[1];
  for (int d = 0; d < 3; ++d) {
    const bool angle = is_angle(grid.geometry, d);
    arc_midpoint_[d] =
        Line(x1.cells, [&](int i) { return angle ? inverse_or_zero(std::abs(x1.centre[i])) : 1; });
    arc_mean_[d] = Line(x1.cells, [&](int i) {
      return angle ? std::abs(x1.spreading[i]) / (spherical ? 2 : 1) : 1;
    });
  }
  sine_mean_ =
      Line(x2.cells, [&](int j) { return spherical ? x2.width[j] * x2.inverse_volume[j] : 1; });
  sine_midpoint_ = Line(x2.cells, [&](int j) {
    return spherical ? inverse_or_zero(std::abs(std::sin(x2.centre[j]))) : 1;
  });
}

int Mesh::dimensions() const { return static_cast<int>(std::ranges::count(config_.active, true)); }

Box Mesh::block() const {
  Box box;
  for (int d = 0; d < 3; ++d) box = box.with(d, axes_[d].offset, axes_[d].offset + axes_[d].cells);
  return box;
}

Position Mesh::centre(Index cell) const {
  return {axes_[0].centre[cell[0]], axes_[1].centre[cell[1]], axes_[2].centre[cell[2]]};
}

Position Mesh::centroid(Index cell) const {
  return {axes_[0].centroid[cell[0]], axes_[1].centroid[cell[1]], axes_[2].centroid[cell[2]]};
}

double Mesh::volume(Index cell) const {
  double volume = 1;
  for (int d = 0; d < 3; ++d) volume *= active(d) ? axes_[d].volume[cell[d]] : 1;
  return volume;
}

double Mesh::length(int axis, Index cell) const {
  const double sine = axis == 2 ? sine_midpoint_[cell[1]] : 1;
  return axes_[axis].width[cell[axis]] / (arc_midpoint_[axis][cell[0]] * sine);
}

std::string Mesh::describe(Index cell) const {
  const Position x = centre(cell);
  return fmt::format("cell ({}, {}, {}) at ({:.6g}, {:.6g}, {:.6g}) on rank {}",
                     cell[0] + axes_[0].offset, cell[1] + axes_[1].offset,
                     cell[2] + axes_[2].offset, x.x1, x.x2, x.x3, parallel::rank());
}

Line seamless_widths(const Mesh& mesh, int axis) {
  const GridConfig& grid = mesh.config();
  const Axis& own = mesh.axis(axis);
  if (grid.boundary(side_of(axis, false)) != BoundaryKind::periodic) return own.width;
  const int cells = grid.cells(axis);
  return {own.cells, [&](int i) {
            const int n = ((own.offset + i) % cells + cells) % cells;
            return grid.edges[axis][n + 1] - grid.edges[axis][n];
          }};
}

std::vector<Position> smoothing_points(const Mesh& mesh, Index cell) {
  std::vector<Position> points;
  for_each_cell(grown(mesh, {{0, 0, 0}, {1, 1, 1}}, 2), [&](Index point) {
    const auto along = [&](int d) {
      return mesh.axis(d).centre[cell[d]] + point[d] * mesh.axis(d).width[cell[d]] / 5;
    };
    points.push_back({along(0), along(1), along(2)});
  });
  return points;
}

}  // namespace halfmoon
