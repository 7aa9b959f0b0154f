// The grid as visualisation programs want it: in Cartesian space, where a grid of two directions
// is a plane. The meridional plane of a spherical grid becomes the (x, y) plane.
#pragma once

#include <cmath>
#include <numbers>

#include "Grid/mesh.hpp"

namespace halfmoon {

enum class Point { centre, node };

/// The grid coordinates of a cell's centre or lower corner, moved onto that plane or line.
inline Vector grid_point(const Mesh& mesh, Index cell, Point point) {
  Vector x{};
  for (int d = 0; d < 3; ++d) {
    const Axis& axis = mesh.axis(d);
    if (axis.active) x[d] = point == Point::centre ? axis.centre[cell[d]] : axis.edge[cell[d]];
  }
  if (!mesh.active(1) && mesh.geometry() == Geometry::spherical) x[1] = std::numbers::pi / 2;
  return x;
}

/// The Cartesian components of a vector `v` at the grid coordinates `x`.
inline Vector cartesian_vector(const Mesh& mesh, const Vector& x, const Vector& v) {
  const auto turned = [](double angle, double radial, double azimuthal, double z) {
    return Vector{radial * std::cos(angle) - azimuthal * std::sin(angle),
                  radial * std::sin(angle) + azimuthal * std::cos(angle), z};
  };
  if (mesh.geometry() == Geometry::polar) return turned(x[1], v[0], v[1], v[2]);
  if (mesh.geometry() != Geometry::spherical || mesh.dimensions() == 1) return v;
  const double outward = v[0] * std::sin(x[1]) + v[1] * std::cos(x[1]);
  const double upward = v[0] * std::cos(x[1]) - v[1] * std::sin(x[1]);
  return mesh.active(2) ? turned(x[2], outward, v[2], upward) : Vector{outward, upward, 0};
}

inline Vector cartesian_point(const Mesh& mesh, Index cell, Point point) {
  const Vector x = grid_point(mesh, cell, point);
  if (mesh.geometry() == Geometry::polar) return cartesian_vector(mesh, x, {x[0], 0, x[2]});
  return mesh.geometry() == Geometry::spherical ? cartesian_vector(mesh, x, {x[0], 0, 0}) : x;
}

}  // namespace halfmoon
