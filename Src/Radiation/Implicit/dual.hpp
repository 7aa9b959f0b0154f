// Packs that carry their derivatives, so that Newton's method needs no formulas of its own.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::radiation {

/// A value and its derivatives with respect to `N` unknowns (forward automatic differentiation).
template <int N>
struct Dual {
  Dual() = default;
  HALFMOON_INLINE Dual(Pack constant) : value(constant) {  // NOLINT(*-explicit-*)
    unrolled<N>([&](auto n) HALFMOON_LAMBDA { slope[n] = Pack(0.0); });
  }
  HALFMOON_INLINE Dual(double constant) : Dual(Pack(constant)) {}  // NOLINT(*-explicit-*)

  /// Unknown number `which` itself.
  HALFMOON_INLINE static Dual unknown(Pack value, int which) {
    return of(value, [&](int n) HALFMOON_LAMBDA { return Pack(n == which ? 1.0 : 0.0); });
  }

  template <class Slope>
  HALFMOON_INLINE static Dual of(Pack value, Slope slope) {
    Dual result;
    result.value = value;
    unrolled<N>([&](auto n) HALFMOON_LAMBDA { result.slope[n] = slope(n); });
    return result;
  }

  /// f of this number, given f and f′ at its value.
  HALFMOON_INLINE Dual chained(Pack function, Pack derivative) const {
    return of(function, [&](int n) HALFMOON_LAMBDA { return derivative * slope[n]; });
  }

  Pack value;
  std::array<Pack, N> slope;

  using D = const Dual&;
  HALFMOON_INLINE friend Dual operator+(D a, D b) {
    return of(a.value + b.value, [&](int n) HALFMOON_LAMBDA { return a.slope[n] + b.slope[n]; });
  }
  HALFMOON_INLINE friend Dual operator-(D a, D b) {
    return of(a.value - b.value, [&](int n) HALFMOON_LAMBDA { return a.slope[n] - b.slope[n]; });
  }
  HALFMOON_INLINE friend Dual operator*(D a, D b) {
    return of(a.value * b.value,
              [&](int n) HALFMOON_LAMBDA { return a.value * b.slope[n] + a.slope[n] * b.value; });
  }
  HALFMOON_INLINE Dual& operator+=(D b) { return *this = *this + b; }
  HALFMOON_INLINE Dual& operator-=(D b) { return *this = *this - b; }

  // Constants have no slopes to work on.
  HALFMOON_INLINE friend Dual operator*(Pack a, D b) { return b.chained(a * b.value, a); }
  HALFMOON_INLINE friend Dual operator*(double a, D b) { return Pack(a) * b; }
  HALFMOON_INLINE friend Dual operator*(D a, double b) { return Pack(b) * a; }
  HALFMOON_INLINE friend Dual operator+(Pack a, D b) { return b.chained(a + b.value, Pack(1.0)); }
  HALFMOON_INLINE friend Dual operator+(double a, D b) { return Pack(a) + b; }
  HALFMOON_INLINE friend Dual operator+(D a, double b) { return Pack(b) + a; }
  HALFMOON_INLINE friend Dual operator-(double a, D b) {
    return b.chained(a - b.value, Pack(-1.0));
  }

  HALFMOON_INLINE friend Mask operator>(D a, D b) { return a.value > b.value; }
  HALFMOON_INLINE friend Mask operator<(D a, D b) { return a.value < b.value; }
  HALFMOON_INLINE friend Dual select(Mask take_first, D a, D b) {
    return of(halfmoon::select(take_first, a.value, b.value), [&](int n) HALFMOON_LAMBDA {
      return halfmoon::select(take_first, a.slope[n], b.slope[n]);
    });
  }
  HALFMOON_INLINE friend Dual min(D a, D b) { return select(a < b, a, b); }
  HALFMOON_INLINE friend Dual max(D a, D b) { return select(a > b, a, b); }
  HALFMOON_INLINE friend Dual clamp(D x, D low, D high) { return min(max(x, low), high); }
  HALFMOON_INLINE friend Dual inverse(D x) {
    const Pack result = halfmoon::inverse(x.value);
    return x.chained(result, -result * result);
  }
  HALFMOON_INLINE friend Dual inverse_sqrt(D x) {
    const Pack result = halfmoon::inverse_sqrt(x.value);
    return x.chained(result, -0.5 * result * (result * result));
  }
  HALFMOON_INLINE friend Dual positive_sqrt(Dual x) {
    x = max(x, Dual(1e-200));
    return x * inverse_sqrt(x);
  }
  HALFMOON_INLINE friend Dual sqrt(D x) { return positive_sqrt(x); }
};

}  // namespace halfmoon::radiation
