// Look-ups for a pack of values in a table whose nodes are the doubles with a short mantissa.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>

#include "Core/simd.hpp"

namespace halfmoon::radiation {

/// A value and its derivative.
struct Sloped {
  Pack value;
  Pack slope;
};

/// A column between the two nodes around a value.
struct Segment {
  Pack start;
  Pack rise;
};

/// `Table` gives the `least` and `greatest` node and the nodes' `mantissa_bits`.
template <class Table>
class TableCursor {
 public:
  explicit TableCursor(std::int64_t node_stride) : stride_(node_stride) {}

  HALFMOON_INLINE void forget() { node_ = Pack(0.0); }

  /// Returns whether any lane has moved to another segment.
  HALFMOON_INLINE bool move_to(Pack x) {
    // Written so that a NaN, as padding may hold, also lands inside the table.
    const Pack inside =
        select(x > Pack(Table::least), min(x, Pack(Table::greatest)), Pack(Table::least));
    const Pack node = inside & Pack(std::bit_cast<double>(-(std::int64_t{1} << shift)));
    const bool moved = any(node != node_);
    if (moved) {
      node_ = node;
      const Pack octave = inside & Pack(std::numeric_limits<double>::infinity());
      inverse_width_ = (1 << Table::mantissa_bits) * inverse(octave);
      const Offsets first(std::bit_cast<std::int64_t>(Table::least));
      offsets_ = ((std::bit_cast<Offsets>(node) - first) >> shift) * Offsets(stride_);
    }
    fraction_ = (inside - node_) * inverse_width_;
    return moved;
  }

  HALFMOON_INLINE Segment segment(const double* column) const {
    const Pack start = gather(column);
    return {start, gather(column + stride_) - start};
  }

  HALFMOON_INLINE Sloped along(const Segment& segment) const {
    return {segment.start + fraction_ * segment.rise, segment.rise * inverse_width_};
  }

 private:
  using Offsets = xsimd::batch<std::int64_t>;
  static constexpr int shift = 52 - Table::mantissa_bits;

  HALFMOON_INLINE Pack gather(const double* column) const {
#ifdef __AVX512F__
    // xsimd 8 gathers lane by lane here.
    return _mm512_mask_i64gather_pd(_mm512_setzero_pd(), 0xff, offsets_, column, sizeof(double));
#else
    return Pack::gather(column, offsets_);
#endif
  }

  std::int64_t stride_;
  Pack node_ = Pack(0.0);
  Pack inverse_width_ = Pack(0.0);
  Pack fraction_ = Pack(0.0);
  Offsets offsets_ = Offsets(0);
};

}  // namespace halfmoon::radiation
