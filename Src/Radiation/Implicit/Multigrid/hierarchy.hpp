// Which cells the levels of the multigrid merge, and which rank holds them.
#pragma once

#include <vector>

#include "Grid/mesh.hpp"

namespace halfmoon::radiation {

/// One axis of one level, for the whole domain.
struct LevelAxis {
  /// In units that make those of different axes comparable.
  std::vector<double> widths;
  /// The first cell of each rank along the axis, and then the number of cells. On coarse levels,
  /// some ranks have none.
  std::vector<int> starts;
  /// For each cell and one more: its first cell on the level above. A cell has one or two.
  std::vector<int> first_child;

  int cells() const { return static_cast<int>(widths.size()); }
  /// From the middle of the cell before to that of this one, wrapping round.
  double gap_below(int n) const { return (widths[n > 0 ? n - 1 : cells() - 1] + widths[n]) / 2; }
};

using LevelGrid = std::array<LevelAxis, 3>;

/// From the mesh down to a single cell. The cells do not depend on the ranks, and a grid that is
/// its own mirror image stays so.
std::vector<LevelGrid> hierarchy_of(const Mesh& mesh);

}  // namespace halfmoon::radiation
