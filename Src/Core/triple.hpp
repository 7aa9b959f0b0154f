// Vectors of three components, over `double` or a pack of cells.
#pragma once

#include <array>

#include "Core/simd.hpp"

namespace halfmoon {

template <class T>
using Triple = std::array<T, 3>;

template <class T>
HALFMOON_INLINE T dot(const Triple<T>& a, const Triple<T>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class T>
HALFMOON_INLINE Triple<T> scaled(const Triple<T>& a, T factor) {
  return {a[0] * factor, a[1] * factor, a[2] * factor};
}

HALFMOON_INLINE Triple<Pack> load_triple(const double* first, std::ptrdiff_t pitch) {
  return {load(first), load(first + pitch), load(first + 2 * pitch)};
}

HALFMOON_INLINE void store_triple(double* first, std::ptrdiff_t pitch, const Triple<Pack>& value) {
  unrolled<3>([&](auto c) HALFMOON_LAMBDA { store(first + c * pitch, value[c]); });
}

}  // namespace halfmoon
