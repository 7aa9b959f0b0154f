#include "Grid/rings.hpp"

namespace halfmoon {

std::vector<int> ranks_along(const Mesh& mesh, int axis) {
  const Decomposition& blocks = mesh.decomposition();
  std::vector<int> ranks;
  Index place = blocks.place_of(parallel::rank());
  for (place[axis] = 0; place[axis] < blocks.ranks()[axis]; ++place[axis])
    ranks.push_back(blocks.rank_at(place));
  return ranks;
}

Rings::Rings(const Mesh& mesh, int axis, bool with_ghosts)
    : mesh_(mesh),
      axis_(axis),
      cells_((with_ghosts ? mesh.shape().with_ghosts() : mesh.interior())
                 .with(axis, 0, mesh.axis(axis).cells)),
      shifts_(table()),
      sums_(table()) {
  const std::vector<double>& edges = mesh.config().edges[axis];
  const Axis& along = mesh.axis(axis);
  shares_ =
      Line(along.cells, [&](int n) { return along.width[n] / (edges.back() - edges.front()); });
}

void Rings::combine_ranks(RowTable& values, double (*combine)(double, double)) const {
  std::vector<int> peers = ranks_along(mesh_, axis_);
  std::erase(peers, parallel::rank());
  if (peers.empty()) return;
  const Box rings = cells_.with(axis_, 0, 1);
  std::vector<double> mine;
  for_each_cell(rings, [&](Index ring) { mine.push_back(values(0, ring)); });
  std::vector<std::vector<double>> theirs(peers.size(), mine);
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  for (std::size_t n = 0; n < peers.size(); ++n) {
    sends.push_back({peers[n], 0, mine});
    receives.push_back({peers[n], 0, theirs[n]});
  }
  parallel::exchange(sends, receives);
  for (const std::vector<double>& part : theirs) {
    auto value = part.begin();
    for_each_cell(rings, [&](Index ring) { values(0, ring) = combine(values(0, ring), *value++); });
  }
}

// The shares add up to 1, so no partial sum exceeds the largest value by more than its rounding.
void Rings::share_bounds() {
  combine_ranks(shifts_, [](double a, double b) { return std::max(a, b); });
  for_each_cell(cells_.with(axis_, 0, 1),
                [&](Index ring) { shifts_(0, ring) = exact_sum_shift(shifts_(0, ring), 2); });
}

void Rings::share_sums(RowTable& means, int variable) {
  combine_ranks(sums_, [](double a, double b) { return a + b; });
  for_each_cell(cells_.with(axis_, 0, 1),
                [&](Index ring) { means(variable, ring) = sums_(0, ring); });
}

}  // namespace halfmoon
