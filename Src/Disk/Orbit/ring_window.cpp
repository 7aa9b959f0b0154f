#include "Disk/Orbit/ring_window.hpp"

#include "Grid/rings.hpp"

namespace halfmoon::orbit {

RingWindow::RingWindow(const Mesh& mesh, int axis)
    : mesh_(mesh),
      axis_(axis),
      cells_(mesh.axis(axis).cells),
      peers_(ranks_along(mesh, axis)),
      outgoing_(peers_.size()),
      incoming_(peers_.size()) {}

template <class Visit>
void RingWindow::for_each_shared(int reader, int holder, Visit visit) const {
  const Box reading = mesh_.decomposition().block(reader);
  const Box holding = mesh_.decomposition().block(holder);
  const int ring = mesh_.config().cells(axis_);
  for (int slot = 0; slot < behind_ + ahead_; ++slot) {
    const int wanted = (slot < behind_ ? reading.begin : reading.end)[axis_] + slot - behind_;
    const int row = (wanted % ring + ring) % ring - holding.begin[axis_];
    if (row >= 0 && row < holding.extent(axis_)) visit(slot, row);
  }
}

void RingWindow::open(const Field& field, int behind, int ahead) {
  field_ = &field;
  if (peers_.size() == 1) return;
  behind_ = behind;
  ahead_ = ahead;
  if (halo_.variables() == 0 || halo_.shape().cells[axis_] < behind + ahead) {
    Shape shape = field.shape();
    shape.cells[axis_] = behind + ahead;
    shape.ghosts[axis_] = 0;
    halo_ = Field(shape, field.variables());
  }

  // With the row of the last cells' upper faces.
  const int other = 3 - axis_;
  const int layers = mesh_.axis(other).cells + (mesh_.active(other) ? 1 : 0);
  const std::ptrdiff_t length = field.variables() * field.pitch() - line_doubles;
  const int me = parallel::rank();
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  for (std::size_t n = 0; n < peers_.size(); ++n) {
    std::vector<double>& outgoing = outgoing_[n];
    outgoing.clear();
    for_each_shared(peers_[n], me, [&](int /*slot*/, int along) {
      for (int across = 0; across < layers; ++across) {
        const double* first = row_of(field, along, across);
        outgoing.insert(outgoing.end(), first, first + length);
      }
    });
    std::size_t expected = 0;
    for_each_shared(me, peers_[n], [&](int, int) { expected += layers * length; });
    incoming_[n].resize(expected);
    if (peers_[n] == me) {
      std::swap(incoming_[n], outgoing);
      continue;
    }
    if (!outgoing.empty()) sends.push_back({peers_[n], 0, outgoing});
    if (expected > 0) receives.push_back({peers_[n], 0, incoming_[n]});
  }
  parallel::exchange(sends, receives);

  for (std::size_t n = 0; n < peers_.size(); ++n) {
    const double* cursor = incoming_[n].data();
    for_each_shared(me, peers_[n], [&](int slot, int /*along*/) {
      for (int across = 0; across < layers; ++across, cursor += length)
        std::copy_n(cursor, length, row_of(halo_, slot, across));
    });
  }
}

}  // namespace halfmoon::orbit
