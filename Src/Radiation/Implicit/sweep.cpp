#include "Radiation/Implicit/sweep.hpp"

#include "Grid/communicator.hpp"
#include "Radiation/Implicit/wavefront.hpp"

namespace halfmoon::radiation {
namespace {

/// Small tasks fill the pipeline soon, but a task needs enough rows to fill the lanes. The same on
/// all ranks.
int groups_per_task(const Iterate& iterate) {
  constexpr int fewest_rows = 6 * line_doubles;
  const Box block = iterate.mesh.decomposition().block(0);
  const int across = block.extent(iterate.axis(1));
  const int rows = across * block.extent(iterate.axis(2));
  return std::max((fewest_rows + rows - 1) / rows, (line_doubles + across - 1) / across);
}

}  // namespace

// Each rank takes its tasks in the order of their stages. A task waits only for tasks of earlier
// stages, so the ranks cannot wait for each other in a circle, and sectors that start in different
// corners of the domain run at the same time.
Sweep::Sweep(Iterate& iterate, const OpenSides& open_sides)
    : iterate_(iterate),
      open_sides_(open_sides),
      streams_(make_streams(iterate)),
      seams_(iterate, streams_) {
  const int groups = iterate.layout.groups();
  const int batch = groups_per_task(iterate);
  for (int first = 0; first < groups; first += batch) {
    for (Stream& stream : streams_) {
      tasks_.push_back(
          {&stream, first, std::min(batch, groups - first), stream.stage + first / batch});
    }
  }
  // Alone, a rank does better to finish each group while its opacities are in cache.
  const bool is_alone = iterate.mesh.decomposition().blocks() == 1;
  std::ranges::stable_sort(tasks_, {}, [&](const Task& task) {
    return std::pair(is_alone ? task.first_group : 0, task.stage);
  });
}

void Sweep::run() {
  seams_.set_inflows();
  for (Stream& stream : streams_) {
    for (int c = 0; c < iterate_.components(); ++c) {
      if (stream.upstream[c].kind == Link::Kind::open) open_sides_.set_inflow(stream, c);
    }
  }
  for (const Task& task : tasks_) work_on(task);
  parallel::finish_sends();
}

void Sweep::work_on(const Task& task) {
  Stream& stream = *task.stream;
  const auto messages = [&](const std::array<Link, 3>& links) {
    std::vector<parallel::Message> all;
    for (int c = 0; c < 3; ++c) {
      if (links[c].kind != Link::Kind::rank) continue;
      all.push_back(
          {links[c].peer, links[c].tag, stream.flow[c].of_groups(task.first_group, task.groups)});
    }
    return all;
  };
  parallel::exchange({}, messages(stream.upstream));
  sweep_stream(iterate_, stream, open_sides_.reentry(), task.first_group, task.groups);
  for (const parallel::Message& message : messages(stream.downstream))
    parallel::start_send(message);
}

}  // namespace halfmoon::radiation
