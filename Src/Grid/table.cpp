#include "Grid/table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"

namespace halfmoon {

Position mirrored_into_domain(const GridConfig& grid, Position x) {
  const auto along = [&](int axis) {
    const double begin = grid.edges[axis].front();
    const double end = grid.edges[axis].back();
    if (x[axis] < begin && is_mirror(grid.boundary(side_of(axis, false)))) {
      return 2 * begin - x[axis];
    }
    if (x[axis] > end && is_mirror(grid.boundary(side_of(axis, true)))) return 2 * end - x[axis];
    return x[axis];
  };
  return {along(0), along(1), along(2)};
}

template <class Visit>
void Table::for_each_point(Visit visit) const {
  for (int location = centred; location < 3; ++location) {
    const int variable = variable_[location + 1];
    if (variable < 0) continue;
    for_each_cell(location == centred ? cells_ : faces_of(cells_, location),
                  [&](Index point) { visit(location, variable, point); });
  }
}

Table::Table(const Mesh& mesh, const Function& function, bool on_faces, int margin)
    : mesh_(&mesh), cells_(grown(mesh, mesh.interior(), margin)) {
  int variables = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (on_faces && mesh.active(axis)) variable_[axis + 1] = variables++;
  }
  values_ = RowTable(mesh.shape(), variables);
  set_to_sum({}, function);
}

void Table::set_to_sum(const Table& base, const Function& function) {
  const bool has_ghosts = cells_.begin[0] < 0;
  for_each_point([&](int location, int variable, Index point) {
    const Position x = face_position(*mesh_, location, point);
    values_(variable, point) = (base ? base.row(location, point[1], point[2])[point[0]] : 0) +
                               function(has_ghosts ? mirrored_into_domain(mesh_->config(), x) : x);
  });
}

void Table::require_at_least(double least, const std::string& hook) const {
  for_each_point([&](int location, int variable, Index point) {
    const double value = values_(variable, point);
    if (std::isfinite(value) && value >= least) return;
    const Position x = face_position(*mesh_, location, point);
    throw Error(fmt::format("The `{}` hook has no valid value at ({:.6g}, {:.6g}, {:.6g}): {}.",
                            hook, x.x1, x.x2, x.x3, value));
  });
}

void Table::drop_repeats() {
  for (const int axis : {1, 2}) {
    if (!mesh_->active(axis)) continue;
    bool repeats = true;
    for (int location = centred; location < 3; ++location) {
      const int variable = variable_[location + 1];
      const Box points = location == centred ? cells_ : faces_of(cells_, location);
      repeats = repeats && (variable < 0 || values_.repeats_along(axis, variable, points));
    }
    if (repeats) values_.make_constant_along(axis);
  }
}

}  // namespace halfmoon
