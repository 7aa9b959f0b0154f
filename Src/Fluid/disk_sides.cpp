#include "Fluid/disk_sides.hpp"

#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {
namespace {

/// The cell that a ghost of a wall or of an outflow has been copied from.
Index source_of(const Mesh& mesh, Side side, Index ghost) {
  const int axis = axis_of(side);
  const int last = is_upper(side) ? mesh.axis(axis).cells - 1 : 0;
  const int beyond = ghost[axis] - last - (is_upper(side) ? 1 : -1);
  ghost[axis] = is_mirror(mesh.config().boundary(side)) ? last - beyond : last;
  return ghost;
}

}  // namespace

void continue_disk(const Model& model, Field& state, Side side, const Box& ghosts) {
  const Mesh& mesh = model.mesh;
  const int axis = axis_of(side);
  const int along_orbit = Layout::velocity + azimuthal_axis(mesh.geometry());
  const double rotation = model.hooks.frame_rotation.value_or(0);
  const bool is_open = !is_mirror(mesh.config().boundary(side));
  const std::vector<int> fluids = model.layout.densities();
  const auto radius = [&](Index cell) {
    return std::abs(mesh.axis(0).centre[cell[0]] / mesh.sine_midpoint()[cell[1]]);
  };
  for_each_cell(ghosts, [&](Index ghost) {
    const double inside = radius(source_of(mesh, side, ghost));
    const double here = radius(ghost);
    for (const int first : fluids) {
      double& speed = state(first + along_orbit, ghost);
      speed = (speed + rotation * inside) * std::sqrt(inside / here) - rotation * here;
      double& normal = state(first + Layout::velocity + axis, ghost);
      if (is_open && (normal > 0) != is_upper(side)) normal = -normal;
    }
  });
}

void copy_residual_velocity(const Model& model, Field& state, Side side, const Box& ghosts) {
  const Orbit& orbit = model.surroundings->orbit.value();
  const Mesh& mesh = model.mesh;
  const double sign = vector_signs(mesh.geometry(), side, mesh.config().boundary(side))[orbit.axis];
  for_each_cell(ghosts, [&](Index ghost) {
    double& speed = state(Layout::velocity + orbit.axis, ghost);
    speed = orbit.speed(0, ghost) + (speed - sign * orbit.speed(0, source_of(mesh, side, ghost)));
  });
}

}  // namespace halfmoon::fluid
