#include "Grid/decomposition.hpp"

#include <fmt/format.h>

#include <optional>

#include "Core/error.hpp"
#include "Grid/field.hpp"

namespace halfmoon {
namespace {

bool may_split(const GridConfig& grid, int axis, int parts) {
  if (grid.ranks[axis] != 0 && grid.ranks[axis] != parts) return false;
  if (parts == 1) return true;
  // A ghost cell across the polar axis copies the cell at φ + π, which must be on the same rank.
  const bool has_pole = std::ranges::count(grid.boundaries, BoundaryKind::polaraxis) > 0;
  if (has_pole && axis == azimuthal_axis(grid.geometry)) return false;
  return grid.active[axis] && grid.cells(axis) / parts >= grid.ghosts;
}

/// Cells that the largest block touches. A row costs about one more pack than its length, which
/// favours long rows.
double work(const GridConfig& grid, const Index& ranks) {
  double cells = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const int longest = (grid.cells(axis) + ranks[axis] - 1) / ranks[axis];
    const int halo = ranks[axis] > 1 ? grid.ghosts : 0;
    cells *= longest + halo + (axis == 0 ? line_doubles : 0);
  }
  return cells;
}

std::optional<Index> best_split(const GridConfig& grid, int ranks) {
  std::optional<Index> best;
  for (int n1 = 1; n1 <= ranks; ++n1) {
    if (ranks % n1 != 0 || !may_split(grid, 0, n1)) continue;
    for (int n2 = 1; n2 <= ranks / n1; ++n2) {
      const Index split{n1, n2, ranks / n1 / n2};
      if (n1 * n2 * split[2] != ranks) continue;
      if (!may_split(grid, 1, n2) || !may_split(grid, 2, split[2])) continue;
      if (!best || work(grid, split) < work(grid, *best)) best = split;
    }
  }
  return best;
}

Index required_split(const GridConfig& grid, int ranks) {
  if (const auto split = best_split(grid, ranks)) return *split;
  throw Error(fmt::format(
      "a grid of {} x {} x {} cells cannot be split among {} ranks: the ranks per direction must "
      "multiply to that number and agree with -dec and -no-x1par etc., each block needs at least "
      "{} cells along a split direction, and φ is not split next to a polaraxis boundary",
      grid.cells(0), grid.cells(1), grid.cells(2), ranks, grid.ghosts));
}

}  // namespace

Decomposition::Decomposition(const GridConfig& grid, int ranks)
    : cells_{grid.cells(0), grid.cells(1), grid.cells(2)}, ranks_(required_split(grid, ranks)) {}

bool Decomposition::fits(const GridConfig& grid, int ranks) {
  return best_split(grid, ranks).has_value();
}

Index Decomposition::place_of(int rank) const {
  return {rank % ranks_[0], rank / ranks_[0] % ranks_[1], rank / ranks_[0] / ranks_[1] % ranks_[2]};
}

int Decomposition::rank_at(const Index& place) const {
  return place[0] + ranks_[0] * (place[1] + ranks_[1] * place[2]);
}

Box Decomposition::block(int rank) const {
  const Index place = place_of(rank);
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t cells = cells_[axis];
    box.begin[axis] = static_cast<int>(cells * place[axis] / ranks_[axis]);
    box.end[axis] = static_cast<int>(cells * (place[axis] + 1) / ranks_[axis]);
  }
  return box;
}

}  // namespace halfmoon
