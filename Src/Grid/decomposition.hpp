#pragma once

#include "Core/grid_config.hpp"
#include "Grid/box.hpp"

namespace halfmoon {

/// Splits the domain into one Cartesian block a rank. Ranks count x1 fastest, and after the last
/// block they start again.
class Decomposition {
 public:
  /// Honours `grid.ranks` and otherwise takes the split with the least work on the largest block.
  /// Throws if the grid cannot be split among that many ranks.
  Decomposition(const GridConfig& grid, int ranks);

  static bool fits(const GridConfig& grid, int ranks);

  const Index& ranks() const { return ranks_; }
  int blocks() const { return ranks_[0] * ranks_[1] * ranks_[2]; }
  Index place_of(int rank) const;
  int rank_at(const Index& place) const;
  /// A rank's cells in the indices of the whole domain.
  Box block(int rank) const;

 private:
  Index cells_;
  Index ranks_;
};

}  // namespace halfmoon
