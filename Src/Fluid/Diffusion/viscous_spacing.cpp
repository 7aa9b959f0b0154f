#include "Fluid/Diffusion/viscous_spacing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {
namespace {

/// Whether the side is nearer to an axis or the origin than its cells are wide.
bool is_near_singularity(const GridConfig& grid, Side side) {
  const int axis = axis_of(side);
  const Measure measure = measure_of(grid.geometry, axis);
  if (!grid.active[axis] || measure == Measure::plain) return false;
  const std::vector<double>& edges = grid.edges[axis];
  if (!is_upper(side)) return edges[0] < edges[1] - edges[0];
  return measure == Measure::colatitude &&
         std::numbers::pi - edges.back() < edges.back() - edges.end()[-2];
}

/// Whether the ghosts behind a side are no smooth continuation of the flow. A mirror is none where
/// it is curved, nor where gas can cross the axis or the origin.
bool hides_flow(const GridConfig& grid, Side side) {
  const int axis = axis_of(side);
  const Measure measure = measure_of(grid.geometry, axis);
  if (measure == Measure::plain) return false;
  if (grid.is_free_slip(side)) return true;
  const double edge = is_upper(side) ? grid.edges[axis].back() : grid.edges[axis].front();
  const bool has_area = jacobian(measure, edge) > (axis == 0 ? 0 : angle_tolerance);
  const auto goes_round = [&](int d) {
    return d > axis && grid.active[d] && is_angle(grid.geometry, d);
  };
  return !has_area && (goes_round(1) || goes_round(2)) &&
         grid.boundary(side) != BoundaryKind::polaraxis;
}

/// Cells wider than a right angle cannot tell a sine from a cosine.
bool is_resolved_angle(const GridConfig& grid, int axis) {
  const auto too_wide = [](double left, double right) {
    return right - left > std::numbers::pi / 2 + angle_tolerance;
  };
  return grid.active[axis] && is_angle(grid.geometry, axis) &&
         std::ranges::adjacent_find(grid.edges[axis], too_wide) == grid.edges[axis].end();
}

/// Beyond the ends of a stretched periodic grid, the ghosts lie as the cells of the other end do,
/// so that both ends get the same flux.
Line periodic_midpoints(const Axis& x, const std::vector<double>& edges) {
  const double first = edges[1] - edges[0];
  const double last = edges.back() - edges.end()[-2];
  if (std::abs(last / first - 1) < 1e-10) return x.centre;
  return {x.cells, [&](int n) {
            if (x.offset + n == -1) return edges.front() - last / 2;
            return x.offset + n == std::ssize(edges) - 1 ? edges.back() + first / 2 : x.centre[n];
          }};
}

Line positions_of_values(const Mesh& mesh, int axis) {
  const GridConfig& grid = mesh.config();
  const Axis& x = mesh.axis(axis);
  if (grid.boundary(side_of(axis, false)) == BoundaryKind::periodic) {
    return periodic_midpoints(x, grid.edges[axis]);
  }
  if (!needs_rigid_weights(grid)) return x.centre;
  // A mirror shows the cell inside, and a boundary hook is asked for the ghost's midpoint.
  const auto ghost = [&](bool upper, int n) {
    if (!is_mirror(grid.boundary(side_of(axis, upper)))) return x.centre[n];
    return upper ? 2 * x.edge[n] - x.centroid[n - 1] : 2 * x.edge[n + 1] - x.centroid[n + 1];
  };
  return {x.cells, [&](int n) {
            if (n == -1 && x.offset == 0) return ghost(false, n);
            return n == x.cells && x.offset + n == grid.cells(axis) ? ghost(true, n)
                                                                    : x.centroid[n];
          }};
}

/// The weight of the cell at the angle `own` in a derivative at 0 that also uses the cell at
/// `other`, and that is exact for the sine and the cosine.
double harmonic_weight(double own, double other) {
  return std::tan(other / 2) / (std::sin(own) * (std::tan(other / 2) - std::tan(own / 2)));
}

}  // namespace

bool needs_rigid_weights(const GridConfig& grid) {
  return std::ranges::any_of(all_sides, [&](Side side) {
    return grid.is_free_slip(side) || is_near_singularity(grid, side);
  });
}

ViscousSpacing::ViscousSpacing(const Mesh& mesh, int axis)
    : position(positions_of_values(mesh, axis)) {
  const GridConfig& grid = mesh.config();
  const Axis& x = mesh.axis(axis);
  const bool harmonic = needs_rigid_weights(grid) && is_resolved_angle(grid, axis);
  const auto inverse_distance = [&](int from, int to) {
    return x.active ? 1 / (position[to] - position[from]) : 0;
  };
  // Faces and cells beyond the block are only padding, and get the weights of the nearest within.
  const auto on_faces = [&](auto value) {
    return Line(x.cells, [&](int n) { return value(std::clamp(n, 0, x.cells)); });
  };
  const auto in_cells = [&](auto value) {
    return Line(x.cells, [&](int n) { return value(std::clamp(n, 0, x.cells - 1)); });
  };

  // The mean of a sine over two cells falls short by cos δ, where they are 2δ apart. With tan δ in
  // place of δ its derivative does too, and the two still cancel in the strain.
  across_face = on_faces([&](int n) {
    return harmonic ? 0.5 / std::tan((position[n] - position[n - 1]) / 2)
                    : inverse_distance(n - 1, n);
  });
  upper_share = on_faces([&](int n) {
    return harmonic ? 0.5 : (x.edge[n] - position[n - 1]) * inverse_distance(n - 1, n);
  });
  across_cell = in_cells([&](int n) { return inverse_distance(n - 1, n + 1); });

  const Side lower = side_of(axis, false);
  const Side upper = side_of(axis, true);
  const int cells = grid.cells(axis);
  grip = on_faces([&](int n) {
    const bool slips = (x.offset + n == 0 && grid.is_free_slip(lower)) ||
                       (x.offset + n == cells && grid.is_free_slip(upper));
    return slips ? 0.0 : 1.0;
  });

  // +1 or -1 for a cell whose derivative must look only that way.
  const auto inwards = [&](int n) {
    if (cells < 3) return 0;
    if (x.offset + n == 0 && hides_flow(grid, lower)) return 1;
    return x.offset + n == cells - 1 && hides_flow(grid, upper) ? -1 : 0;
  };
  for (int n = 0; n < x.cells; ++n) {
    const int way = harmonic ? inwards(n) : 0;
    neighbour_offsets.push_back(way == 0 ? std::array{-1, 1} : std::array{way, 2 * way});
  }
  for (const int which : {0, 1}) {
    neighbour_weights[which] = in_cells([&](int n) {
      const int own = neighbour_offsets[n][which];
      const int other = neighbour_offsets[n][1 - which];
      if (harmonic) {
        return harmonic_weight(position[n + own] - position[n], position[n + other] - position[n]);
      }
      if (inwards(n) == 0) return own * across_cell[n];
      return own == inwards(n) ? inverse_distance(n, n + own) : 0;
    });
  }
}

PolarRows::PolarRows(const Mesh& mesh, const ViscousSpacing& radial) {
  // Centroid and midpoint differ by Δθ²/12θ², relative to θ. In the other rows that is below Δθ.
  const Axis& theta = mesh.axis(1);
  const bool has_theta = mesh.geometry() == Geometry::spherical && theta.active;
  for (int j = 0; j < theta.cells; ++j) {
    contains.push_back(has_theta && std::pow(std::sin(theta.centre[j]), 2) < theta.width[j]);
  }

  const Axis& r = mesh.axis(0);
  const auto is_given = [&](bool upper, int face) {
    return r.offset + face == (upper ? mesh.config().cells(0) : 0) &&
           mesh.config().boundary(side_of(0, upper)) == BoundaryKind::userdef;
  };
  upper_share = Line(r.cells, [&](int i) {
    if (is_given(false, i)) return 1.0;
    return is_given(true, i) ? 0.0 : radial.upper_share[i];
  });
  inverse_radius = Line(r.cells, [&](int i) {
    if (is_given(false, i)) return 1 / radial.position[i];
    return inverse_or_zero(is_given(true, i) ? radial.position[i - 1] : r.edge[i]);
  });
}

}  // namespace halfmoon::fluid
