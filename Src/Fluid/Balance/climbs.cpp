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

Climb<double> climb_to(const Model& model, int axis, Index cell) {
  const GridConfig& grid = model.mesh.config();
  const Position upper = point_of(model, cell);
  Position lower = point_of(model, shifted(cell, axis, -1));
  if (grid.boundary(side_of(axis, false)) == BoundaryKind::periodic && lower[axis] > upper[axis]) {
    const double period = grid.edges[axis].back() - grid.edges[axis].front();
    (axis == 0 ? lower.x1 : (axis == 1 ? lower.x2 : lower.x3)) -= period;
  }
  const Climb<double> climb = climb_between(grid.geometry, model.hooks.potential, lower, upper);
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
  const Index origin = mesh.block().begin;
  const double rotation = phi < 0 ? 0 : model.hooks.frame_rotation.value_or(0);
  for_each_cell(cells, [&](Index cell) {
    const Index global{cell[0] + origin[0], cell[1] + origin[1], cell[2] + origin[2]};
    const Position x = point_of(model, global);
    if (!model.layout.thermal) values_(0, cell) = square(model.hooks.sound_speed(x));
    frame_speed_(0, cell) = rotation * x.x1 * sine_at(geometry, x);
    for (int axis = 0; axis < 3; ++axis) {
      if (!is_balanced(model, axis) || cell[axis] == cells.begin[axis]) continue;
      const Climb<double> climb = climb_to(model, axis, global);
      values_(1 + 3 * axis, cell) = climb.rise;
      values_(2 + 3 * axis, cell) = climb.lower_spin;
      values_(3 + 3 * axis, cell) = climb.upper_spin;
    }
  });

  bool is_round = phi > 0;
  for (int n = 0; n < variables; ++n) is_round = is_round && values_.repeats_along(phi, n, cells);
  if (is_round) values_.make_constant_along(phi);
}

}  // namespace halfmoon::fluid
