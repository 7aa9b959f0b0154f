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

using Nodes = std::array<std::int64_t, Pack::size>;

/// Each lane's node and the next one. Loading them in pairs takes a fraction of the time of two
/// gather instructions.
HALFMOON_INLINE Segment segment_at(const double* column, const Nodes& nodes) {
#ifdef __AVX__
  const auto two_pairs = [&](int lane) {
    return _mm256_loadu2_m128d(column + nodes[lane + 2], column + nodes[lane]);
  };
#endif
#if defined(__AVX512F__)
  const auto pairs = [&](int lane) {
    return _mm512_maskz_insertf64x4(0xff, _mm512_castpd256_pd512(two_pairs(lane)),
                                    two_pairs(lane + 4), 1);
  };
  const Pack start = _mm512_maskz_unpacklo_pd(0xff, pairs(0), pairs(1));
  const Pack end = _mm512_maskz_unpackhi_pd(0xff, pairs(0), pairs(1));
#elif defined(__AVX__)
  const Pack start = _mm256_unpacklo_pd(two_pairs(0), two_pairs(1));
  const Pack end = _mm256_unpackhi_pd(two_pairs(0), two_pairs(1));
#else
  const auto offsets = xsimd::batch<std::int64_t>::load_unaligned(nodes.data());
  const Pack start = Pack::gather(column, offsets);
  const Pack end = Pack::gather(column + 1, offsets);
#endif
  return {start, end - start};
}

/// `Table` gives the `least` and `greatest` node and the nodes' `mantissa_bits`.
template <class Table>
class TableCursor {
 public:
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
      ((std::bit_cast<Offsets>(node) - first) >> shift).store_unaligned(nodes_.data());
    }
    fraction_ = (inside - node_) * inverse_width_;
    return moved;
  }

  HALFMOON_INLINE Segment segment(const double* column) const { return segment_at(column, nodes_); }

  HALFMOON_INLINE Sloped along(const Segment& segment) const {
    return {segment.start + fraction_ * segment.rise, segment.rise * inverse_width_};
  }

 private:
  using Offsets = xsimd::batch<std::int64_t>;
  static constexpr int shift = 52 - Table::mantissa_bits;

  Pack node_ = Pack(0.0);
  Pack inverse_width_ = Pack(0.0);
  Pack fraction_ = Pack(0.0);
  Nodes nodes_{};
};

}  // namespace halfmoon::radiation
