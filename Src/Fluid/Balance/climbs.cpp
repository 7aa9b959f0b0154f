#include "Fluid/Balance/climbs.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {
namespace {

/// The cell of the whole domain that a ghost stands for. One that a hook fills stands for itself.
Index original_of(const GridConfig& grid, Index cell) {
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = grid.cells(axis);
    int& n = cell[axis];
    if (n >= 0 && n < cells) continue;
    const BoundaryKind kind = grid.boundary(side_of(axis, n >= 0));
    if (kind == BoundaryKind::periodic) {
      n = (n % cells + cells) % cells;
    } else if (is_mirror(kind)) {
      n = n < 0 ? -1 - n : 2 * cells - 1 - n;
    } else if (kind != BoundaryKind::userdef) {
      n = std::clamp(n, 0, cells - 1);
    }
  }
  return cell;
}

/// Hooks are asked for the midpoints of ghosts.
Position point_of(const Model& model, Index cell) {
  const GridConfig& grid = model.mesh.config();
  cell = original_of(grid, cell);
  bool at_midpoint = model.hooks.fluid_fields.values_at_midpoints;
  for (int axis = 0; axis < 3; ++axis)
    at_midpoint = at_midpoint || cell[axis] < 0 || cell[axis] >= grid.cells(axis);
  const auto along = [&](int axis) { return sampled_at(grid, axis, cell[axis], at_midpoint); };
  return {along(0), along(1), along(2)};
}

/// The points on the two sides of a cell's lower face.
std::pair<Position, Position> points_across(const Model& model, int axis, Index cell) {
  const GridConfig& grid = model.mesh.config();
  const Position upper = point_of(model, cell);
  Position lower = point_of(model, shifted(cell, axis, -1));
  if (grid.boundary(side_of(axis, false)) == BoundaryKind::periodic && lower[axis] > upper[axis]) {
    const double period = grid.edges[axis].back() - grid.edges[axis].front();
    (axis == 0 ? lower.x1 : (axis == 1 ? lower.x2 : lower.x3)) -= period;
  }
  return {lower, upper};
}

/// How far the initial state is from balance on a path of several steps, as a rise of the
/// potential.
double imbalance(const Model& model, Position from, Position to, int steps) {
  const FluidHooks& hooks = model.hooks;
  const Geometry geometry = model.mesh.geometry();
  struct Sample {
    Position x;
    double log_pressure;
    double temperature;
    double speed2;
  };
  const auto sample = [&](int step) -> Sample {
    const auto along = [&](int axis) {
      return std::lerp(from[axis], to[axis], 1.0 * step / steps);
    };
    const Position x{along(0), along(1), along(2)};
    const Gas gas = hooks.fluid_fields.initial_gas(x);
    const double temperature =
        model.layout.thermal ? gas.prs / gas.rho : square(hooks.sound_speed(x));
    const double frame = hooks.frame_rotation.value_or(0) * x.x1 * sine_at(geometry, x);
    return {x, std::log(gas.rho * temperature), temperature,
            square(gas.v[std::max(azimuthal_axis(geometry), 0)] + frame)};
  };
  const Sample first = sample(0);
  Sample lower = first;
  double drop = 0;
  for (int step = 1; step <= steps; ++step) {
    const Sample upper = sample(step);
    drop += climb_between(geometry, hooks.potential, lower.x, upper.x)
                .drop(lower.speed2, upper.speed2, 2 / (lower.temperature + upper.temperature));
    lower = upper;
  }
  return (first.log_pressure - lower.log_pressure - drop) *
         (first.temperature + lower.temperature) / 2;
}

/// Sound grows as ρ^(-1/2) on its way up, so in a tall disk even the scheme's truncation error ends
/// in shocks. An imbalance that fades on a finer path is such an error, and is given back here. A
/// real one, however small, does not fade.
double truncation_error(const Model& model, int axis, Index cell) {
  constexpr int fine_steps = 16;
  if (!model.hooks.fluid_fields.initial_gas) return 0;
  const auto [lower, upper] = points_across(model, axis, cell);
  try {
    const double coarse = imbalance(model, lower, upper, 1);
    return fine_steps * std::abs(imbalance(model, lower, upper, fine_steps)) < std::abs(coarse)
               ? coarse
               : 0;
  } catch (const Error&) {
    return 0;  // The initial state need not exist between the cells, or beyond them.
  }
}

Climb<double> climb_to(const Model& model, int axis, Index cell) {
  const auto [lower, upper] = points_across(model, axis, cell);
  const Climb<double> climb =
      climb_between(model.mesh.geometry(), model.hooks.potential, lower, upper);
  if (std::isfinite(climb.rise + climb.lower_spin + climb.upper_spin)) return climb;
  throw Error(fmt::format(
      "WELL_BALANCED needs a finite `potential` off the axis at ({:.6g}, {:.6g}, {:.6g}) and "
      "({:.6g}, {:.6g}, {:.6g}), which may lie in the ghost cells of a `userdef` side.",
      lower.x1, lower.x2, lower.x3, upper.x1, upper.x2, upper.x3));
}

}  // namespace

bool is_balanced(const Model& model, int axis) {
  return model.config.well_balanced && model.mesh.active(axis) &&
         axis != azimuthal_axis(model.mesh.geometry());
}

bool is_sealed(const GridConfig& grid, Side side) {
  return grid.boundary(side) != BoundaryKind::userdef &&
         grid.boundary(side) != BoundaryKind::periodic;
}

Climbs::Climbs(const Model& model) {
  const Mesh& mesh = model.mesh;
  const Geometry geometry = mesh.geometry();
  const int phi = azimuthal_axis(geometry);
  const int variables = 1 + 3 * (is_balanced(model, 2) ? 3 : (is_balanced(model, 1) ? 2 : 1));
  values_ = RowTable(mesh.shape(), variables);
  frame_speed_ = RowTable(mesh.shape(), 1, phi < 0 ? 2 : phi);

  const Box cells = mesh.shape().with_ghosts();
  const auto in_domain = [origin = mesh.block().begin](Index cell) {
    return Index{cell[0] + origin[0], cell[1] + origin[1], cell[2] + origin[2]};
  };
  const auto has_lower_face = [&](int axis, Index cell) {
    return is_balanced(model, axis) && cell[axis] > cells.begin[axis];
  };

  // In a curved grid, the first meridian stands for all.
  RowTable errors = phi < 0 ? RowTable(mesh.shape(), 3) : RowTable(mesh.shape(), 3, phi);
  for_each_cell(errors.shape().with_ghosts(), [&](Index ring) {
    Index cell = in_domain(ring);
    if (phi > 0) cell[phi] = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (has_lower_face(axis, ring)) errors(axis, ring) = truncation_error(model, axis, cell);
    }
  });

  const double rotation = phi < 0 ? 0 : model.hooks.frame_rotation.value_or(0);
  for_each_cell(cells, [&](Index cell) {
    const Position x = point_of(model, in_domain(cell));
    if (!model.layout.thermal) values_(0, cell) = square(model.hooks.sound_speed(x));
    frame_speed_(0, cell) = rotation * x.x1 * sine_at(geometry, x);
    for (int axis = 0; axis < 3; ++axis) {
      if (!has_lower_face(axis, cell)) continue;
      const Climb<double> climb = climb_to(model, axis, in_domain(cell));
      values_(1 + 3 * axis, cell) = climb.rise + errors(axis, cell);
      values_(2 + 3 * axis, cell) = climb.lower_spin;
      values_(3 + 3 * axis, cell) = climb.upper_spin;
    }
  });

  bool is_round = phi > 0;
  for (int n = 0; n < variables; ++n) is_round = is_round && values_.repeats_along(phi, n, cells);
  if (is_round) values_.make_constant_along(phi);
}

}  // namespace halfmoon::fluid
