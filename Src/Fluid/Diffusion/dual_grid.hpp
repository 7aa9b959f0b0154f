// The grid whose corners are the cells' midpoints. Gradients on faces and currents on edges are
// taken on it.
#pragma once

#include "Grid/scaled_line.hpp"

namespace halfmoon::fluid {

/// Lines are indexed by the face between two midpoints. On an axis they are the means over both
/// sides of it, and so stay finite.
struct DualGrid {
  explicit DualGrid(const Mesh& its_mesh);

  /// 1 over the distance across a face along `axis`, for the row that starts at `face`. The way may
  /// also lie `on_face` along the other axes.
  ScaledLine inverse_distance(int axis, Index face, std::array<bool, 3> on_face) const;

  const Mesh& mesh;
  std::array<Line, 3> inverse_gap;  ///< in the coordinate; 0 if it is not active
  Line inverse_radius;
  Line inverse_sine;  ///< 1 unless the grid is spherical
};

}  // namespace halfmoon::fluid
