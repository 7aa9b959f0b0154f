#include "Radiation/smaller_grid.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon::radiation {
namespace {

/// A rank can afford a block of this many cells, however small its own is.
constexpr std::int64_t affordable_cells = 20000;

constexpr const char* too_many_ranks =
    "a coarser or half grid does not suit this many ranks and was left out, so the result equals "
    "that on fewer ranks to the tolerance only";

}  // namespace

std::optional<Mesh> mesh_beside(const GridState& state, GridConfig grid,
                                std::vector<std::string>& lines) {
  grid.ranks = {0, 0, 0};
  const int ranks = parallel::size();
  int blocks = ranks;
  while (ranks % blocks != 0 || !Decomposition::fits(grid, blocks)) --blocks;
  Mesh mesh(grid, blocks);
  const std::int64_t limit =
      std::max(state.mesh().decomposition().block(0).size(), affordable_cells);
  if (blocks == ranks ||
      (mesh.decomposition().block(0).size() <= limit && !state.model().is_adapted()))
    return mesh;
  lines.emplace_back(too_many_ranks);
  return std::nullopt;
}

}  // namespace halfmoon::radiation
