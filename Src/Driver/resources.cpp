#include "Driver/resources.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/config.hpp"
#include "Driver/machine.hpp"
#include "Driver/simulation.hpp"
#include "IO/log.hpp"

namespace halfmoon {
namespace {

/// The largest array that an output holds in memory: three floats, their proof copy and MPI's.
constexpr double output_bytes_per_cell = 36;
/// Each of the few large fields is rounded up to pages of 2 MiB, which at most doubles it.
constexpr double huge_page_padding = 16 << 20;
/// No rank can hold this many, and the exact count of their bytes might overflow.
constexpr double most_countable_cells = 1e12;

/// Blocks differ by at most one cell along each direction, and the last is never the smaller.
Shape largest_block(const GridConfig& grid, const Decomposition& decomposition, int ranks) {
  const Box block = decomposition.block(ranks - 1);
  Shape shape;
  for (int axis = 0; axis < 3; ++axis) {
    shape.cells[axis] = block.extent(axis);
    shape.ghosts[axis] = grid.active[axis] ? grid.ghosts : 0;
  }
  return shape;
}

/// A side's ghost cells lie in two message buffers, and in two states or more of the solvers. So
/// the buffers take at most this share of the solvers' memory.
double share_in_messages(const Shape& shape, const Decomposition& decomposition) {
  double share = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double ghosts = 2.0 * shape.ghosts[axis];
    if (decomposition.ranks()[axis] > 1) share += ghosts / (shape.cells[axis] + ghosts);
  }
  return share;
}

}  // namespace

double memory_per_rank(const Config& config, int ranks) {
  const Decomposition decomposition(config.grid, ranks);
  const Shape shape = largest_block(config.grid, decomposition, ranks);
  const double cells = 1.0 * shape.cells[0] * shape.cells[1] * shape.cells[2];
  if (cells > most_countable_cells) return cells * sizeof(double);
  const auto solvers = static_cast<double>(Simulation::memory_needed(config, shape));
  return solvers * (1 + share_in_messages(shape, decomposition)) +
         std::min(solvers, huge_page_padding) + output_bytes_per_cell * cells;
}

std::optional<std::string> memory_shortage(const Config& config, int ranks, int ranks_here) {
  const double needed = memory_per_rank(config, ranks);
  const double available = std::min(machine_memory() / ranks_here, process_limit());
  if (needed <= available) return {};
  const GridConfig& grid = config.grid;
  return fmt::format(
      "{} x {} x {} cells{} do not fit in memory: each of {} rank(s) needs {}, but this machine "
      "has {} for it. Use fewer cells or groups, or more machines",
      grid.cells(0), grid.cells(1), grid.cells(2),
      config.radiation.enabled ? fmt::format(" with {} group(s)", config.radiation.groups()) : "",
      ranks, size_text(needed), size_text(available));
}

std::string plan_text(const Config& config, int ranks) {
  const GridConfig& grid = config.grid;
  const Decomposition decomposition(grid, ranks);
  const Index& split = decomposition.ranks();
  const Index block = largest_block(grid, decomposition, ranks).cells;
  return fmt::format(
      "> Grid: {} x {} x {} cells, {} ghost layers\n"
      "> Decomposition: {} x {} x {} ranks, with blocks of up to {} x {} x {} cells\n"
      "> Memory per rank: {}",
      grid.cells(0), grid.cells(1), grid.cells(2), grid.ghosts, split[0], split[1], split[2],
      block[0], block[1], block[2], size_text(memory_per_rank(config, ranks)));
}

}  // namespace halfmoon
