// Packs in single precision, for work that only guides an iteration.
#pragma once

#include <cstring>

#include "Core/simd.hpp"

namespace halfmoon {

using Floats = xsimd::batch<float>;
inline constexpr int float_lanes = static_cast<int>(Floats::size);

HALFMOON_INLINE Floats load(const float* from) { return Floats::load_unaligned(from); }
HALFMOON_INLINE void store(float* to, Floats value) { value.store_unaligned(to); }

namespace detail {
using RawPack = double __attribute__((vector_size(sizeof(Pack))));
using RawNarrowPack = float __attribute__((vector_size(sizeof(Pack) / 2)));
}  // namespace detail

/// As many floats as a `Pack` has lanes.
HALFMOON_INLINE Pack load_widened(const float* from) {
  detail::RawNarrowPack narrow;
  std::memcpy(&narrow, from, sizeof narrow);
  return std::bit_cast<Pack>(__builtin_convertvector(narrow, detail::RawPack));
}

HALFMOON_INLINE void store_narrowed(float* to, Pack value) {
  const auto narrow =
      __builtin_convertvector(std::bit_cast<detail::RawPack>(value), detail::RawNarrowPack);
  std::memcpy(to, &narrow, sizeof narrow);
}

}  // namespace halfmoon
