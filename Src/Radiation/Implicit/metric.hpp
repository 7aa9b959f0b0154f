// Volumes and faces of cells, row by row, and what a face lets through.
#pragma once

#include "Grid/scaled_line.hpp"

namespace halfmoon::radiation {

/// The faces on one side of a row of cells.
struct FaceLine {
  ScaledLine area;    ///< 0 along an inactive axis
  ScaledLine length;  ///< of the cell, across the face
  ScaledLine share;   ///< of the cell in the distance to its neighbour's middle
};

class Metric {
 public:
  explicit Metric(const Mesh& mesh);

  ScaledLine volume(int j, int k) const;
  /// `sign` is +1 for the upper faces and -1 for the lower ones.
  FaceLine face(int axis, int sign, int j, int k) const;

 private:
  double extent(int axis, int n) const;

  const Mesh& mesh_;
  std::array<Line, 3> widths_;
  std::array<Line, 3> areas_;    ///< along x1
  std::array<Line, 3> lengths_;  ///< along x1
  std::array<Line, 2> shares_;   ///< of the lower and upper faces along x1
  Line ones_;
};

/// A face passes on `transmitted` × the flux of the cell's own light, and `replaced` × that of
/// isotropic light with the source function on the face. Their sum is 1.
struct Transmission {
  Pack transmitted;
  Pack replaced;
};

/// 1/(1 + 3τ/4), which gives the exact flux of diffusion at any depth τ of the cell. The opacity is
/// the harmonic mean of the two cells', so that an opaque wall shines freely into a vacuum.
HALFMOON_INLINE Transmission transmission(Pack own, Pack beyond, Pack length) {
  const Pack sum = own + beyond + tiny;
  const Pack depth = 1.5 * length * own * beyond;
  const Pack scale = inverse(sum + depth);
  return {sum * scale, depth * scale};
}

/// A radial beam thins out on its way from the middle of a cell to its outer face, and isotropic
/// light, whose `cosine` is 1/2, does not. Returns the light on the face over that in the cell.
HALFMOON_INLINE Pack dilution(Pack cosine, Pack volume, Pack area, Pack length) {
  const Pack beamed = square(max(2.0 * cosine - 1.0, Pack(0.0)));
  return 1.0 - beamed * (1.0 - volume * inverse(area * length));
}

/// The harmonic mean, by distance. Unlike the plain one, it stays near a faint cell's own value.
HALFMOON_INLINE Pack source_on_face(Pack own, Pack beyond, Pack share) {
  return own * beyond * inverse(beyond + share * (own - beyond) + tiny);
}

}  // namespace halfmoon::radiation
