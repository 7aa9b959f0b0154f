#include "Radiation/ghosts.hpp"

#include "Grid/failures.hpp"

namespace halfmoon::radiation {

Image mirror_image(const Layout& layout, int variable, const Vector& signs) {
  const int group = variable / layout.per_group();
  if (variable == layout.extinction(group)) return {variable, 1};
  const int moment = (variable - layout.energy(group)) % Layout::moments;
  int sector = (variable - layout.energy(group)) / Layout::moments;
  for (int axis = 0; axis < 3; ++axis) {
    if (signs[axis] < 0) sector = layout.twin(sector, axis);
  }
  return {layout.energy(group, sector) + moment, moment == 0 ? 1 : signs[moment - 1]};
}

RadiationGhost apply_boundary_hook(RadiationField& field, const Mesh& mesh, Side side, Index cell,
                                   double time) {
  Index inside = cell;
  inside[axis_of(side)] = is_upper(side) ? mesh.axis(axis_of(side)).cells - 1 : 0;
  try {
    RadiationGhost ghost = field.model().hooks.radiation_boundary(
        {side, mesh.centre(cell), mesh.centre(inside), time});
    field.set_ghost(cell, side, ghost);
    return ghost;
  } catch (const Error& error) {
    throw Error("radiation_boundary, " + mesh.describe(cell) + ": " + error.what());
  }
}

Ghosts::Ghosts(const Model& model, const Mesh& mesh)
    : model_(model),
      mesh_(mesh),
      boundaries_(mesh, std::vector<int>(model.layout.variables(), centred),
                  [&](int variable, Side side, BoundaryKind kind) {
                    return mirror_image(model.layout, variable,
                                        vector_signs(mesh.geometry(), side, kind));
                  }) {}

bool Ghosts::has_hooks() const {
  return std::ranges::any_of(all_sides, [&](Side side) {
    return mesh_.active(axis_of(side)) && mesh_.config().boundary(side) == BoundaryKind::userdef;
  });
}

void Ghosts::fill(RadiationField field, int stage, double time) {
  const auto& hooks = model_.hooks.radiation_fields;
  if (hooks.begin_stage) hooks.begin_stage(stage);
  if (hooks.before_boundaries) hooks.before_boundaries(field, time);
  boundaries_.fill(field.state(), [&](Side side, const Box& ghosts) {
    if (mesh_.config().boundary(side) != BoundaryKind::userdef) return;
    parallel::attempt([&] { ask_problem(field, side, ghosts, time); });
  });
}

void Ghosts::ask_problem(RadiationField& field, Side side, const Box& ghosts, double time) const {
  if (model_.hooks.radiation_fields.boundary) {
    model_.hooks.radiation_fields.boundary(field, side, ghosts, time);
    return;
  }
  // The sweeps along one direction never read the ghost cells of another.
  const int axis = axis_of(side);
  for_each_cell(mesh_.interior().with(axis, ghosts.begin[axis], ghosts.end[axis]),
                [&](Index cell) { apply_boundary_hook(field, mesh_, side, cell, time); });
}

}  // namespace halfmoon::radiation
