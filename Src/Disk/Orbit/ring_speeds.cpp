#include "Disk/Orbit/ring_speeds.hpp"

#include "Grid/boundaries.hpp"

namespace halfmoon::orbit {

RingSpeeds::RingSpeeds(const Mesh& mesh, Matter& matter, bool of_ghosts)
    : mesh_(mesh),
      matter_(matter),
      orbit_(matter.surroundings().orbit.value()),
      of_ghosts_(of_ghosts),
      rings_(orbit_.speed.shape().with_ghosts()),
      means_(mesh, orbit_.axis, of_ghosts),
      residuals_(means_.table()) {}

void RingSpeeds::average() {
  const Field& gas = matter_.gas();
  const int velocity = GasLayout::velocity + orbit_.axis;
  if (!of_ghosts_) {
    means_.find_means([&](Index first) { return load(gas, velocity, first); }, orbit_.speed);
    for (const int axis : {0, 3 - orbit_.axis}) fill_ghosts(axis);
    return;
  }
  // As an increment, so that a ring without residual velocity keeps its speed to the last bit.
  means_.find_means(
      [&](Index first) {
        return load(gas, velocity, first) - load(orbit_.of_cells(first[1], first[2]) + first[0]);
      },
      residuals_);
  for_each_cell(rings_, [&](Index ring) { orbit_.speed(0, ring) += residuals_(0, ring); });
}

/// The fluid looks at one layer of them.
void RingSpeeds::fill_ghosts(int axis) {
  if (!mesh_.active(axis)) return;
  const int cells = mesh_.axis(axis).cells;
  std::array<std::vector<double>, 2> outgoing;
  std::array<std::vector<double>, 2> incoming;
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  for (const int upper : {0, 1}) {
    const int last = upper * (cells - 1);
    for_each_cell(rings_.with(axis, last, last + 1),
                  [&](Index ring) { outgoing[upper].push_back(orbit_.speed(0, ring)); });
  }
  for (const int upper : {0, 1}) {
    const Side side = side_of(axis, upper == 1);
    const std::optional<int> peer = mesh_.neighbour(side);
    incoming[upper] = outgoing[peer ? 1 - upper : upper];
    if (!peer) {
      const double sign =
          vector_signs(mesh_.geometry(), side, mesh_.config().boundary(side))[orbit_.axis];
      for (double& speed : incoming[upper]) speed *= sign;
    } else if (*peer != parallel::rank()) {
      sends.push_back({*peer, upper, outgoing[upper]});
      receives.push_back({*peer, 1 - upper, incoming[upper]});
    }
  }
  parallel::exchange(sends, receives);
  for (const int upper : {0, 1}) {
    const int ghost = upper == 1 ? cells : -1;
    auto speed = incoming[upper].begin();
    for_each_cell(rings_.with(axis, ghost, ghost + 1),
                  [&](Index ring) { orbit_.speed(0, ring) = *speed++; });
  }
}

std::size_t RingSpeeds::place_in_whole(Index ring) const {
  const int other = 3 - orbit_.axis;
  const auto index = [&](int axis) {
    return mesh_.axis(axis).offset + ring[axis] - rings_.begin[axis];
  };
  const std::size_t width = mesh_.config().cells(0) - 2 * rings_.begin[0];
  return index(0) + width * index(other);
}

std::span<double> RingSpeeds::whole() {
  Box own = rings_;
  std::size_t size = 1;
  for (const int axis : {0, 3 - orbit_.axis}) {
    const Axis& x = mesh_.axis(axis);
    size *= mesh_.config().cells(axis) - 2 * rings_.begin[axis];
    if (x.offset > 0) own.begin[axis] = 0;
    if (x.offset + x.cells < mesh_.config().cells(axis)) own.end[axis] = x.cells;
  }
  whole_.assign(size, 0);
  if (mesh_.axis(orbit_.axis).offset == 0)
    for_each_cell(own, [&](Index ring) { whole_[place_in_whole(ring)] = orbit_.speed(0, ring); });
  parallel::sum_in_place(whole_);
  return whole_;
}

void RingSpeeds::take_whole() {
  for_each_cell(rings_, [&](Index ring) { orbit_.speed(0, ring) = whole_[place_in_whole(ring)]; });
}

}  // namespace halfmoon::orbit
