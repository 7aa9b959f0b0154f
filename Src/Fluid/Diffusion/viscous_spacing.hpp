// The weights with which the viscous stress differences and interpolates the velocity.
//
// Plain weights take each value to lie at its cell's midpoint, and an angle to be a straight line.
// Next to an axis or the origin, neither error shrinks with the cells, and uniform flow is heated.
// Rigid weights put the values at the centroids and are exact for sines and cosines, so that no
// rigid motion has any strain.
#pragma once

#include <vector>

#include "Grid/mesh.hpp"

namespace halfmoon::fluid {

/// Whether the grid comes near an axis or the origin, or has a wall that is free of stress.
bool needs_rigid_weights(const GridConfig& grid);

/// The weights along one direction.
struct ViscousSpacing {
  ViscousSpacing() = default;
  ViscousSpacing(const Mesh& mesh, int axis);

  Line position;     ///< of the cells' values
  Line across_face;  ///< of the difference between the cells on its two sides
  Line upper_share;  ///< of the cell above, when interpolating to a face
  Line across_cell;  ///< of the difference between a cell's neighbours; plain weights only

  // The rest is for rigid weights only.
  Line grip;  ///< 0 on a face that passes no tangential stress, otherwise 1
  /// The derivative in a cell is the sum, over two other cells, of a weight times their excess.
  std::array<Line, 2> neighbour_weights;
  /// By cell, how far those two lie from it. Only θ has other offsets than -1 and 1.
  std::vector<std::array<int, 2>> neighbour_offsets;
};

/// A boundary hook is asked for its ghosts' midpoints, which near a pole lie well off the line of
/// the centroids. In such rows, a `userdef` face along r takes the derivatives along the angles
/// from the cell inside alone.
struct PolarRows {
  PolarRows() = default;
  PolarRows(const Mesh& mesh, const ViscousSpacing& radial);

  std::vector<bool> contains;  ///< by row along x2
  Line upper_share;            ///< for those derivatives, on the faces along x1
  Line inverse_radius;         ///< at which they hold
};

}  // namespace halfmoon::fluid
