#include "Grid/transfer.hpp"

#include <deque>

#include "Grid/communicator.hpp"
#include "Grid/limiters.hpp"

namespace halfmoon {
namespace {

Index moved(Index cell, const Index& by, int sign) {
  for (int axis = 0; axis < 3; ++axis) cell[axis] += sign * by[axis];
  return cell;
}

/// Fine cells to a coarse one, along each axis. The last coarse cell may hold only one.
Index ratios(const Mesh& fine, const Mesh& coarse) {
  Index ratio{};
  for (int axis = 0; axis < 3; ++axis) {
    ratio[axis] = fine.config().cells(axis) == coarse.config().cells(axis) ? 1 : 2;
  }
  return ratio;
}

Index parent(Index cell, const Index& ratio) {
  for (int axis = 0; axis < 3; ++axis) cell[axis] /= ratio[axis];
  return cell;
}

Box children(Box box, const Index& ratio, const Mesh& fine) {
  for (int axis = 0; axis < 3; ++axis)
    box = box.with(axis, box.begin[axis] * ratio[axis], box.end[axis] * ratio[axis]);
  return overlap(box, fine.domain());
}

/// ±1/4 for equal cells, and otherwise less for the larger, so that a slope adds no volume
/// integral.
double offset_in_parent(const Axis& fine, int cell) {
  const int side = cell % 2 == 0 ? -1 : 1;
  const int local = cell - fine.offset;
  return 0.25 * side * std::min(fine.volume[local - side] * fine.inverse_volume[local], 1.0);
}

}  // namespace

Patch gather_patch(const Mesh& mesh, const Field& field, int variable,
                   const std::function<Box(int rank)>& wanted) {
  const int me = parallel::rank();
  const Box mine = wanted(me);
  const auto held_by = [&](int rank) { return overlap(mine, mesh.decomposition().block(rank)); };
  const auto local = [&, first = mesh.block().begin](Index cell) {
    return field(variable, moved(cell, first, -1));
  };

  std::deque<std::vector<double>> buffers;
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  const int team_end = mesh.team_start() + mesh.decomposition().blocks();
  for (int rank = mesh.team_start(); rank < team_end; ++rank) {
    if (rank == me) continue;
    std::vector<double>& outgoing = buffers.emplace_back();
    for_each_cell(overlap(wanted(rank), mesh.block()),
                  [&](Index cell) { outgoing.push_back(local(cell)); });
    sends.push_back({rank, 0, outgoing});
    receives.push_back({rank, 0, buffers.emplace_back(held_by(rank).size())});
  }
  parallel::exchange(sends, receives);

  Patch patch(mine);
  for_each_cell(held_by(me), [&](Index cell) { patch(cell) = local(cell); });
  for (const parallel::Message& message : receives) {
    auto value = message.data.begin();
    for_each_cell(held_by(message.peer), [&](Index cell) { patch(cell) = *value++; });
  }
  return patch;
}

std::optional<GridConfig> coarsened(const GridConfig& grid, int fewest) {
  const bool has_pole = std::ranges::count(grid.boundaries, BoundaryKind::polaraxis) > 0;
  GridConfig coarse = grid;
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = grid.cells(axis);
    const bool must_stay_even = has_pole && axis == azimuthal_axis(grid.geometry);
    if (cells < 2 * fewest || (must_stay_even && cells % 4 != 0)) continue;
    coarse.edges[axis].clear();
    for (int n = 0; n < cells; n += 2) coarse.edges[axis].push_back(grid.edges[axis][n]);
    coarse.edges[axis].push_back(grid.edges[axis][cells]);
  }
  if (coarse.edges == grid.edges) return std::nullopt;
  return coarse;
}

void mirror_field(const Mesh& from_mesh, const Field& from, const Mesh& to_mesh, Field& to,
                  int cells, int first_image) {
  const auto source = [&](int j) { return j < first_image ? j : cells - 1 - j; };
  const auto wanted = [&](int rank) {
    const Box block = to_mesh.decomposition().block(rank);
    Box box = block.with(1, cells, 0);
    for (int j = block.begin[1]; j < block.end[1]; ++j)
      box = box.with(1, std::min(box.begin[1], source(j)), std::max(box.end[1], source(j) + 1));
    return box;
  };
  const Index first = to_mesh.block().begin;
  for (int v = 0; v < to.variables(); ++v) {
    const Patch values = gather_patch(from_mesh, from, v, wanted);
    for_each_cell(to_mesh.block(), [&](Index cell) {
      to(v, moved(cell, first, -1)) = values({cell[0], source(cell[1]), cell[2]});
    });
  }
}

void restrict_field(const Mesh& fine_mesh, const Field& fine, const Mesh& coarse_mesh,
                    Field& coarse) {
  const Index ratio = ratios(fine_mesh, coarse_mesh);
  const auto wanted = [&](int rank) {
    return children(coarse_mesh.decomposition().block(rank), ratio, fine_mesh);
  };
  Field volume(fine_mesh.shape(), 1);
  for_each_cell(fine_mesh.interior(),
                [&](Index cell) { volume(0, cell) = fine_mesh.volume(cell); });
  const Patch volumes = gather_patch(fine_mesh, volume, 0, wanted);

  const Index first = coarse_mesh.block().begin;
  for (int v = 0; v < fine.variables(); ++v) {
    const Patch values = gather_patch(fine_mesh, fine, v, wanted);
    for_each_cell(coarse_mesh.block(), [&](Index cell) {
      double sum = 0;
      for_each_cell(children({cell, moved(cell, {1, 1, 1}, 1)}, ratio, fine_mesh),
                    [&](Index child) { sum += volumes(child) * values(child); });
      const Index local = moved(cell, first, -1);
      coarse(v, local) = sum / coarse_mesh.volume(local);
    });
  }
}

void prolong_field(const Mesh& coarse_mesh, const Field& coarse, const Mesh& fine_mesh,
                   Field& fine) {
  const Index ratio = ratios(fine_mesh, coarse_mesh);
  const Box domain = coarse_mesh.domain();
  const auto wanted = [&](int rank) {
    const Box block = fine_mesh.decomposition().block(rank);
    const Index last = parent(moved(block.end, {1, 1, 1}, -1), ratio);
    return overlap(grown(coarse_mesh, {parent(block.begin, ratio), moved(last, {1, 1, 1}, 1)}, 1),
                   domain);
  };
  const Index first = fine_mesh.block().begin;
  for (int v = 0; v < fine.variables(); ++v) {
    const Patch values = gather_patch(coarse_mesh, coarse, v, wanted);
    for_each_cell(fine_mesh.block(), [&](Index cell) {
      const Index holder = parent(cell, ratio);
      const double mean = values(holder);
      double value = mean;
      for (int axis = 0; axis < 3; ++axis) {
        if (ratio[axis] == 1 || holder[axis] == 0 || holder[axis] + 1 == domain.end[axis]) continue;
        value += offset_in_parent(fine_mesh.axis(axis), cell[axis]) *
                 limiter::Minmod::slope(mean - values(shifted(holder, axis, -1)),
                                        values(shifted(holder, axis, 1)) - mean);
      }
      fine(v, moved(cell, first, -1)) = value;
    });
  }
}

}  // namespace halfmoon
