// What reconstruction needs to know of uneven and curved grids (Mignone 2014, JCP 270, 784).
#pragma once

#include "Grid/mesh.hpp"

namespace halfmoon {

/// The weights of a row of cells. Along x2 and x3 all cells of a row share them.
struct StencilRow {
  enum Weight {
    backward,  ///< width over the distance to the centroid below: 1 on an even Cartesian grid
    forward,
    to_lower,  ///< distance from the centroid to the lower face, over the width: there 1/2
    to_upper,
    lower_cubic,  ///< four weights of cells -2 to 1 for the value at the lower face
    upper_cubic = lower_cubic + 4,
    count = upper_cubic + 4
  };

  const double* values;
  std::ptrdiff_t pitch;
  int index_mask;

  /// Points at the pack that starts at cell `i` of the row.
  const double* at(int weight, int i) const { return values + weight * pitch + (i & index_mask); }
};

/// Ghost cells take the weights of the cells whose images they are, so that the states on the two
/// sides of a wall or of a periodic seam match exactly and nothing leaks.
class Stencils {
 public:
  explicit Stencils(const Mesh& mesh);

  /// For reconstruction along `axis` in row (j, k), which may be a ghost row.
  StencilRow row(int axis, int j, int k) const {
    const Field& weights = weights_[axis];
    if (axis == 0) return {weights.row(0), weights.pitch(), ~0};
    return {weights.row(0, axis == 1 ? j : k), weights.pitch(), 0};
  }

 private:
  std::array<Field, 3> weights_;
};

}  // namespace halfmoon
