// RING_AVERAGE (Zhang et al. 2019). Near a pole, chunks of cells along φ act as one, so that the
// narrow cells there do not set the step. From ring to ring outwards, a chunk has half the cells.
#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Each conserved variable gets a smooth profile in each chunk, and keeps its sum there. So do the
/// faces that lie along φ. The faces between a chunk's cells then follow from ∇·B = 0.
class RingAverage {
 public:
  explicit RingAverage(const Model& model);

  /// Averages a new state, and adds the rows that may have become unphysical to the `suspects`.
  /// Chunks with a cell that is flagged as flat get no slopes.
  void apply(Field& state, const Flags& flags, std::vector<Index>& suspects);
  /// Scales the signal speeds on the lower faces of a row, as if the cells were a chunk wide.
  void slow_signals(int axis, int j, double* speeds) const;

 private:
  /// A pack of places along x1, followed once round the axis.
  struct Circle {
    Index first;
    Mask live;
    int chunk;
  };

  int chunk_of(int ring) const;
  template <class Visit>
  void for_each_circle(int face_axis, Visit visit) const;
  template <class Visit>
  void for_each_place(const Circle& circle, Visit visit) const;
  void find_flat_chunks(const Circle& circle, const Flags& flags);
  void average(const Circle& circle, Field& state, int variable, bool obeys_flags);
  void to_conserved(const Circle& circle, Field& state) const;
  void close_faces(const Circle& circle, Field& state) const;
  void to_primitive(const Circle& circle, Field& state);

  const Model& model_;
  int phi_;
  int normal_;      ///< the direction that ends on the axis
  int cells_;       ///< along φ
  Line per_chunk_;  ///< along `normal_`
  std::vector<Pack, CacheLineAllocator<Pack>> means_;
  std::vector<Pack, CacheLineAllocator<Pack>> kept_slopes_;  ///< 1 or 0, for each chunk
};

}  // namespace halfmoon::fluid
