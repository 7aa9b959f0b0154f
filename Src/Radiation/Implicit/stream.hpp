// The parts into which a sweep divides a rank's work, and how light passes between them.
#pragma once

#include <span>

#include "Radiation/Implicit/iterate.hpp"

namespace halfmoon::radiation {

/// The moments that flow through one side of a box of cells, group after group.
class SideFlow {
 public:
  SideFlow() = default;
  SideFlow(const Iterate& iterate, const Box& box, int component);

  /// Points at the energy, in the place of cell i = 0, for the cells in row (j, k) or in line with
  /// it. A side across x1 has one place a row, and so its pitch is 1.
  double* at(int group, int j, int k) { return &values_[offset(group, j, k)]; }
  const double* at(int group, int j, int k) const { return &values_[offset(group, j, k)]; }
  std::ptrdiff_t pitch() const { return pitch_; }
  /// A whole number of packs. What lies between the cells is 0.
  std::size_t size() const { return values_.size(); }
  std::span<double> all() { return values_; }
  std::span<double> of_groups(int first, int count) {
    return all().subspan(first * strides_[0], count * strides_[0]);
  }

  /// Of the pack of cells from `first` on. Across x1, only the first lane counts.
  Moments<Pack> get(int group, Index first) const;
  void set(int group, Index first, Moments<Pack> flow);

 private:
  std::ptrdiff_t offset(int group, int j, int k) const {
    return origin_ + group * strides_[0] + j * strides_[1] + k * strides_[2];
  }

  int components_ = 0;
  std::ptrdiff_t pitch_ = 1;
  std::ptrdiff_t origin_ = 0;
  std::array<std::ptrdiff_t, 3> strides_{};
  std::vector<double> values_;
};

/// What lies across one side of a stream.
struct Link {
  enum class Kind {
    none,  ///< the axis is inactive
    open,  ///< a side of the domain that lets light out
    rank,  ///< the same stream on the next rank, which is swept in turn
    seam,  ///< a mirror, a periodic side or the equator, whose light lags by one sweep
  };

  Kind kind = Kind::none;
  int peer = 0;
  int tag = 0;
  int stream = -1;  ///< across a seam, if it is on this rank
};

/// One sector on this rank. In spherical grids each hemisphere has its own, since poleward light
/// must be swept before the equatorward light that it feeds.
struct Stream {
  int sector = 0;
  Box box;
  Bending bending;
  /// Pipeline stages before this stream can start. It rises along every path that light takes.
  int stage = 0;
  // For each component:
  std::array<Link, 3> upstream;
  std::array<Link, 3> downstream;
  std::array<SideFlow, 3> flow;  ///< holds the inflow before the sweep, and the outflow after it
};

std::vector<Stream> make_streams(const Iterate& iterate);

/// The layer of a stream's cells at the side through which light enters or leaves.
Box entry_cells(const Iterate& iterate, const Stream& stream, int component);
Box exit_cells(const Iterate& iterate, const Stream& stream, int component);

/// Calls `visit(group, first)` for each group and each pack of such a layer.
template <class Visit>
void for_each_side_pack(const Iterate& iterate, const Box& layer, Visit visit) {
  for (int g = 0; g < iterate.layout.groups(); ++g) {
    for_each_row(layer, [&](int j, int k) {
      for (int i = layer.begin[0]; i < layer.end[0]; i += lanes) visit(g, Index{i, j, k});
    });
  }
}

}  // namespace halfmoon::radiation
