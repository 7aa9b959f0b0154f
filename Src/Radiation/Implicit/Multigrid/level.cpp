#include "Radiation/Implicit/Multigrid/level.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon::radiation {
namespace {

constexpr std::ptrdiff_t line_floats = 16;

/// One cache line more than the cells take holds the upper ghost, and the lower one of the next
/// row.
std::ptrdiff_t pitch_for(int cells) {
  return (1 + (cells + line_floats - 1) / line_floats) * line_floats;
}

}  // namespace

Level::Level(const Mesh& mesh, LevelGrid grid, int variables)
    : grid_(std::move(grid)), active_(mesh.config().active) {
  const Index place = mesh.decomposition().place_of(parallel::rank());
  Shape shape;
  for (int axis = 0; axis < 3; ++axis) {
    offset_[axis] = grid_[axis].starts[place[axis]];
    cells_[axis] = grid_[axis].starts[place[axis] + 1] - offset_[axis];
    shape.ghosts[axis] = active_[axis] ? 1 : 0;
    if (active_[axis]) plan_transfers(mesh, axis);
  }
  shape.cells = cells_;
  pitch_ = pitch_for(cells_[0]);
  strides_ = {1, variables * pitch_, variables * pitch_ * shape.with_ghosts().extent(1)};
  origin_ = line_floats + shape.ghosts[1] * strides_[1] + shape.ghosts[2] * strides_[2];
  values_.resize(floats_for(shape, variables));
}

std::size_t Level::floats_for(const Shape& shape, int variables) {
  const auto layers = [&](int axis) {
    return shape.cells[axis] + (shape.ghosts[axis] > 0 ? 2 : 0);
  };
  return 2 * line_floats + pitch_for(shape.cells[0]) * variables * layers(1) * layers(2);
}

/// Every rank along the axis wants the cell before its first and the one after its last, even if it
/// has none of its own.
void Level::plan_transfers(const Mesh& mesh, int axis) {
  const std::vector<int>& starts = grid_[axis].starts;
  const int cells = grid_[axis].cells();
  const bool is_periodic = mesh.config().boundary(side_of(axis, false)) == BoundaryKind::periodic;
  const Index mine = mesh.decomposition().place_of(parallel::rank());
  const auto rank_at = [&](int place) {
    return mesh.team_start() +
           mesh.decomposition().rank_at(shifted(mine, axis, place - mine[axis]));
  };
  for (int taker = 0; taker + 1 < std::ssize(starts); ++taker) {
    for (const int upper : {0, 1}) {
      const int ghost = upper == 1 ? starts[taker + 1] : starts[taker] - 1;
      const int cell = (ghost + cells) % cells;
      if (cell != ghost && !is_periodic) continue;
      const auto giver =
          static_cast<int>(std::ranges::upper_bound(starts, cell) - starts.begin()) - 1;
      const int from = cell - starts[giver];
      const int to = ghost - starts[taker];
      if (giver == mine[axis] && taker == mine[axis]) {
        copies_[axis].push_back({from, to});
      } else if (giver == mine[axis]) {
        sends_[axis].push_back({rank_at(taker), 2 * axis + upper, from, {}});
      } else if (taker == mine[axis]) {
        receives_[axis].push_back({rank_at(giver), 2 * axis + upper, to, {}});
      }
    }
  }
}

/// Calls `visit(values, length)` for the pieces of a layer, with the ghosts of the axes before.
template <class Visit>
void Level::for_each_run(int axis, int layer, int first, int count, Visit visit) {
  Box box = interior().with(axis, layer, layer + 1);
  for (int before = 0; before < axis; ++before) {
    if (active_[before]) box = box.with(before, -1, cells_[before] + 1);
  }
  for_each_row(box, [&](int j, int k) {
    for (int v = first; v < first + count; ++v) visit(row(v, j, k) + box.begin[0], box.extent(0));
  });
}

void Level::fill_ghosts(int first, int count) {
  for (int axis = 0; axis < 3; ++axis) {
    for (const auto& [from, to] : copies_[axis]) {
      const std::ptrdiff_t shift = (to - from) * strides_[axis];
      for_each_run(axis, from, first, count,
                   [&](float* values, int length) { std::copy_n(values, length, values + shift); });
    }
    std::vector<parallel::Message> sends;
    std::vector<parallel::Message> receives;
    for (Transfer& send : sends_[axis]) {
      send.buffer.clear();
      for_each_run(axis, send.layer, first, count, [&](const float* values, int length) {
        send.buffer.insert(send.buffer.end(), values, values + length);
      });
      sends.push_back({send.peer, send.tag, send.buffer});
    }
    for (Transfer& receive : receives_[axis]) {
      std::size_t size = 0;
      for_each_run(axis, receive.layer, first, count, [&](float*, int length) { size += length; });
      receive.buffer.resize(size);
      receives.push_back({receive.peer, receive.tag, receive.buffer});
    }
    parallel::exchange(sends, receives);
    for (const Transfer& receive : receives_[axis]) {
      const double* next = receive.buffer.data();
      for_each_run(axis, receive.layer, first, count, [&](float* values, int length) {
        for (int i = 0; i < length; ++i) values[i] = static_cast<float>(*next++);
      });
    }
  }
}

}  // namespace halfmoon::radiation
