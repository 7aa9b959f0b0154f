#include "Fluid/Diffusion/dual_grid.hpp"

#include <numbers>

namespace halfmoon::fluid {
namespace {

/// ∫ |r| dr and ∫ |sin θ| dθ.
double swept_by_radius(double r) { return r * std::abs(r) / 2; }
double swept_by_sine(double theta) {
  const double turns = std::floor(theta / std::numbers::pi);
  return 2 * turns - std::cos(theta - turns * std::numbers::pi);
}

Line inverse_mean(const Axis& x, double (*swept)(double)) {
  return {x.cells, [&](int n) {
            const double below = x.centre[std::max(n - 1, -Line::margin)];
            return (x.centre[n] - below) * inverse_or_zero(swept(x.centre[n]) - swept(below));
          }};
}

}  // namespace

DualGrid::DualGrid(const Mesh& its_mesh)
    : mesh(its_mesh),
      inverse_radius(inverse_mean(mesh.axis(0), swept_by_radius)),
      inverse_sine(mesh.geometry() == Geometry::spherical && mesh.active(1)
                       ? inverse_mean(mesh.axis(1), swept_by_sine)
                       : mesh.sine_midpoint()) {
  for (int axis = 0; axis < 3; ++axis) {
    const Line widths = seamless_widths(mesh, axis);
    inverse_gap[axis] = Line(mesh.axis(axis).cells, [&](int n) {
      return mesh.active(axis) ? 2 / (widths[std::max(n - 1, -Line::margin)] + widths[n]) : 0;
    });
  }
}

ScaledLine DualGrid::inverse_distance(int axis, Index face, std::array<bool, 3> on_face) const {
  if (axis == 0) return {inverse_gap[0].data() + face[0]};
  const bool is_radial = on_face[0] && is_angle(mesh.geometry(), axis);
  const double sine = axis == 2 ? (on_face[1] ? inverse_sine : mesh.sine_midpoint())[face[1]] : 1;
  return {(is_radial ? inverse_radius : mesh.arc_midpoint(axis)).data() + face[0],
          inverse_gap[axis][face[axis]] * sine};
}

}  // namespace halfmoon::fluid
