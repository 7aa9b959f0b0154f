// Moving values between the lanes of packs.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon {

/// Lane n of the result is lane `from(n)` of `a` followed by `b`.
template <auto from>
HALFMOON_INLINE Pack shuffled(Pack a, Pack b) {
  using Raw = double __attribute__((vector_size(sizeof(Pack))));
  return [&]<int... n>(std::integer_sequence<int, n...>) HALFMOON_LAMBDA {
#ifdef __clang__
    return std::bit_cast<Pack>(
        __builtin_shufflevector(std::bit_cast<Raw>(a), std::bit_cast<Raw>(b), from(n)...));
#else
    using Places = std::int64_t __attribute__((vector_size(sizeof(Pack))));
    return std::bit_cast<Pack>(
        __builtin_shuffle(std::bit_cast<Raw>(a), std::bit_cast<Raw>(b), Places{from(n)...}));
#endif
  }
  (std::make_integer_sequence<int, lanes>{});
}

namespace lane_order {
constexpr int previous(int n) { return n > 0 ? n - 1 : 0; }
constexpr int one_on(int n) { return lanes - 1 + n; }
template <int Width>
constexpr int lower_blocks(int n) {
  return (n & Width) != 0 ? lanes + n - Width : n;
}
template <int Width>
constexpr int upper_blocks(int n) {
  return (n & Width) != 0 ? lanes + n : n + Width;
}
}  // namespace lane_order

/// Each lane gets the value of the one before it, and the first keeps its own.
HALFMOON_INLINE Pack from_previous_lane(Pack x) { return shuffled<lane_order::previous>(x, x); }

/// The same, but the first lane gets the last of the pack `before`.
HALFMOON_INLINE Pack following_on(Pack before, Pack x) {
  return shuffled<lane_order::one_on>(before, x);
}

/// Swaps rows and columns.
template <int Width = 1>
HALFMOON_INLINE void transpose(std::array<Pack, lanes>& rows) {
  if constexpr (Width < lanes) {
    unrolled<lanes>([&](auto r) HALFMOON_LAMBDA {
      if constexpr ((r & Width) == 0) {
        const Pack lower = shuffled<lane_order::lower_blocks<Width>>(rows[r], rows[r + Width]);
        rows[r + Width] = shuffled<lane_order::upper_blocks<Width>>(rows[r], rows[r + Width]);
        rows[r] = lower;
      }
    });
    transpose<2 * Width>(rows);
  }
}

}  // namespace halfmoon
