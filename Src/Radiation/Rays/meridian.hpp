// The (r, θ) plane of a whole spherical grid, as straight lines see it.
#pragma once

#include <functional>
#include <vector>

#include "Core/simd.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon::radiation {

/// A value for each cell of the plane, with r fastest, and room for a pack to overhang.
using Plane = std::vector<double>;

class Meridian {
 public:
  /// A range of μ = cos θ: a row of the grid, its mirror image, or empty space.
  struct Zone {
    int row = -1;
    double middle = 0;
    double per_width = 0;  ///< negative where the rows count against μ
  };
  /// All zones by rising μ, and the edges between them.
  struct Zones {
    std::vector<Zone> zones;
    std::vector<double> edges;
  };

  explicit Meridian(const GridConfig& grid);

  int shells() const { return static_cast<int>(radii_.size()) - 1; }
  int rows() const { return static_cast<int>(cosines_.size()) - 1; }
  int cells() const { return shells() * rows(); }
  int index(int shell, int row) const { return row * shells() + shell; }
  Plane plane() const { return Plane(cells() + lanes); }

  /// The edges of the shells, in units of the outermost.
  const std::vector<double>& radii() const { return radii_; }
  double unit_length() const { return unit_length_; }
  /// π/2 − θ at the edges of the rows.
  double latitude(int edge) const { return std::asin(cosines_[edge]); }
  /// As they are, and upside down unless that is the same.
  const std::vector<Zones>& views() const { return views_; }

 private:
  double unit_length_;
  std::vector<double> radii_;
  std::vector<double> cosines_;
  std::vector<Zones> views_;
};

/// Where a pack of cells of this rank's block begins in a `Plane`.
inline int place_in_plane(const Mesh& mesh, Index first) {
  return (mesh.axis(1).offset + first[1]) * mesh.config().cells(0) + mesh.axis(0).offset + first[0];
}

/// The mean over φ of `value(first)`, which gives a pack of cells and is not negative. All ranks
/// get the whole plane, with the same bits however many they are. Collective.
Plane azimuthal_mean(const Mesh& mesh, const std::function<Pack(Index)>& value);

}  // namespace halfmoon::radiation
