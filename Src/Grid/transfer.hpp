// Moving cells between ranks and between a grid and a coarser copy of it.
#pragma once

#include <functional>
#include <optional>

#include "Grid/mesh.hpp"

namespace halfmoon {

/// A copy of one variable in some cells, addressed by their indices in the whole domain.
class Patch {
 public:
  explicit Patch(const Box& box) : box_(box), values_(box.size()) {}

  double& operator()(Index cell) { return values_[offset(cell)]; }
  double operator()(Index cell) const { return values_[offset(cell)]; }

 private:
  std::int64_t offset(Index cell) const {
    std::int64_t place = 0;
    for (const int axis : {2, 1, 0})
      place = place * box_.extent(axis) + cell[axis] - box_.begin[axis];
    return place;
  }

  Box box_;
  std::vector<double> values_;
};

/// Collective: each rank gets the cells `wanted(rank)`, from whichever ranks hold them.
Patch gather_patch(const Mesh& mesh, const Field& field, int variable,
                   const std::function<Box(int rank)>& wanted);

/// The grid with pairs of cells merged along each direction that keeps at least `fewest` cells, if
/// there is such a direction.
std::optional<GridConfig> coarsened(const GridConfig& grid, int fewest);

/// Copies between grids that share their lower cells along x2. From cell `first_image` on, cell j
/// is taken from its mirror image `cells` - 1 - j. Collective.
void mirror_field(const Mesh& from_mesh, const Field& from, const Mesh& to_mesh, Field& to,
                  int cells, int first_image);

/// Volume means, summed in a fixed order. Both functions are collective.
void restrict_field(const Mesh& fine_mesh, const Field& fine, const Mesh& coarse_mesh,
                    Field& coarse);
/// Linear within each coarse cell, with minmod slopes. Integrals are kept, and so are signs.
void prolong_field(const Mesh& coarse_mesh, const Field& coarse, const Mesh& fine_mesh,
                   Field& fine);

}  // namespace halfmoon
