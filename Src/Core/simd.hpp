// The SIMD type, and the operations that let one formula serve both it and `double`.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

// GCC 12 takes the placeholder operands of its own AVX-512 intrinsics for uninitialised values.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

// Formulas must melt into the row loop that calls them, whatever the compiler's size heuristics.
#define HALFMOON_INLINE [[gnu::always_inline]] inline
#define HALFMOON_LAMBDA __attribute__((always_inline))

namespace halfmoon {

using Pack = xsimd::batch<double>;
using Mask = xsimd::batch_bool<double>;
inline constexpr int lanes = static_cast<int>(Pack::size);

/// Keeps a divisor away from zero. It is the edge of the number format, not a physical floor.
inline constexpr double tiny = 1e-300;

HALFMOON_INLINE Pack load(const double* from) { return Pack::load_unaligned(from); }
HALFMOON_INLINE void store(double* to, Pack value) { value.store_unaligned(to); }

/// Asks for the cache line at `address`, which need not be valid, in the second-level cache.
HALFMOON_INLINE void prefetch(const double* address) { __builtin_prefetch(address, 0, 2); }

/// The lanes of a pack that starts at index `first` and that lie below `end`.
HALFMOON_INLINE Mask lanes_below(int first, int end) {
  static constexpr double lane[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(lane) < Pack(static_cast<double>(end - first));
}

HALFMOON_INLINE Pack select(Mask take_first, Pack a, Pack b) {
  return xsimd::select(take_first, a, b);
}
HALFMOON_INLINE double select(bool take_first, double a, double b) { return take_first ? a : b; }
HALFMOON_INLINE bool any(Mask mask) { return xsimd::any(mask); }
HALFMOON_INLINE bool any(bool value) { return value; }
/// Whether all lanes are +0.
HALFMOON_INLINE bool has_no_bits(Pack x) {
  return xsimd::all(std::bit_cast<xsimd::batch<std::int32_t>>(x) == xsimd::batch<std::int32_t>(0));
}

// If either argument is NaN, `min` and `max` return the second. Formulas rely on that, both to keep
// a NaN and to replace one, and xsimd's own functions differ in it between versions and CPUs.
HALFMOON_INLINE double min(double a, double b) { return a < b ? a : b; }
HALFMOON_INLINE double max(double a, double b) { return a > b ? a : b; }
#if defined(__AVX512F__)
HALFMOON_INLINE Pack min(Pack a, Pack b) { return _mm512_maskz_min_pd(0xff, a, b); }
HALFMOON_INLINE Pack max(Pack a, Pack b) { return _mm512_maskz_max_pd(0xff, a, b); }
#elif defined(__AVX__)
HALFMOON_INLINE Pack min(Pack a, Pack b) { return _mm256_min_pd(a, b); }
HALFMOON_INLINE Pack max(Pack a, Pack b) { return _mm256_max_pd(a, b); }
#elif defined(__SSE2__)
HALFMOON_INLINE Pack min(Pack a, Pack b) { return _mm_min_pd(a, b); }
HALFMOON_INLINE Pack max(Pack a, Pack b) { return _mm_max_pd(a, b); }
#else
HALFMOON_INLINE Pack min(Pack a, Pack b) { return select(a < b, a, b); }
HALFMOON_INLINE Pack max(Pack a, Pack b) { return select(a > b, a, b); }
#endif
HALFMOON_INLINE Pack clamp(Pack x, Pack low, Pack high) { return min(max(x, low), high); }
HALFMOON_INLINE double clamp(double x, double low, double high) { return min(max(x, low), high); }
HALFMOON_INLINE Pack abs(Pack x) { return xsimd::abs(x); }
HALFMOON_INLINE double abs(double x) { return std::fabs(x); }
HALFMOON_INLINE Pack sqrt(Pack x) { return xsimd::sqrt(x); }
HALFMOON_INLINE double sqrt(double x) { return std::sqrt(x); }
HALFMOON_INLINE Pack copysign(Pack size, Pack sign) { return xsimd::copysign(size, sign); }
HALFMOON_INLINE double copysign(double size, double sign) { return std::copysign(size, sign); }

template <class T>
HALFMOON_INLINE T square(T x) {
  return x * x;
}

// inverse(x) = 1/x and inverse_sqrt(x) = 1/sqrt(x) to within two ulps, for finite non-zero x.
// positive_sqrt(x) is as close to sqrt(max(x, tiny)).
HALFMOON_INLINE double inverse(double x) { return 1.0 / x; }
HALFMOON_INLINE double inverse_sqrt(double x) { return 1.0 / std::sqrt(x); }
HALFMOON_INLINE double positive_sqrt(double x) { return std::sqrt(max(x, tiny)); }

#ifdef __AVX512F__
// The divider takes 16 to 31 cycles a pack; a 14-bit estimate and a cubic series take about 5.
HALFMOON_INLINE Pack inverse(Pack x) {
  const Pack estimate = _mm512_maskz_rcp14_pd(0xff, x);
  const Pack error = _mm512_fnmadd_pd(x, estimate, Pack(1.0));
  const Pack refined = xsimd::fma(estimate, error, estimate);
  return xsimd::fma(refined, error * error, refined);
}
HALFMOON_INLINE Pack inverse_sqrt(Pack x) {
  const Pack estimate = _mm512_maskz_rsqrt14_pd(0xff, x);
  const Pack error = _mm512_fnmadd_pd(x * estimate, estimate, Pack(1.0));
  const Pack series = xsimd::fma(xsimd::fma(error, Pack(0.3125), Pack(0.375)), error, Pack(0.5));
  return xsimd::fma(estimate * error, series, estimate);
}
HALFMOON_INLINE Pack positive_sqrt(Pack x) {
  x = max(x, Pack(tiny));
  return x * inverse_sqrt(x);
}
#else
HALFMOON_INLINE Pack inverse(Pack x) { return 1.0 / x; }
HALFMOON_INLINE Pack inverse_sqrt(Pack x) { return 1.0 / xsimd::sqrt(x); }
HALFMOON_INLINE Pack positive_sqrt(Pack x) { return xsimd::sqrt(max(x, Pack(tiny))); }
#endif

/// Calls `body(std::integral_constant<int, n>)` for n below N. Unrolled, so that small arrays of
/// packs stay in registers.
template <int N, class Body>
HALFMOON_INLINE void unrolled(Body&& body) {
  [&]<int... n>(std::integer_sequence<int, n...>) HALFMOON_LAMBDA {
    (body(std::integral_constant<int, n>{}), ...);
  }
  (std::make_integer_sequence<int, N>{});
}

/// The lanes of a pack, for the rare steps that go cell by cell.
using LaneValues = std::array<double, Pack::size>;

HALFMOON_INLINE LaneValues lanes_of(Pack x) {
  LaneValues values;
  store(values.data(), x);
  return values;
}

HALFMOON_INLINE double sum_of_lanes(Pack x) {
  const LaneValues values = lanes_of(x);
  return std::accumulate(values.begin(), values.end(), 0.0);
}

HALFMOON_INLINE double largest_lane(Pack x) {
  const LaneValues values = lanes_of(x);
  return *std::max_element(values.begin(), values.end());
}

}  // namespace halfmoon
