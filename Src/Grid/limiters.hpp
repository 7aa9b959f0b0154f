// Slope limiters: one slope from the backward and forward differences a and b.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::limiter {

/// ab/(a + b)² where a and b agree in sign, and zero at an extremum. The smooth limiters are
/// written in terms of it, because the product ab itself underflows for very faint fields.
template <class T>
HALFMOON_INLINE T evenness(T a, T b) {
  const T scale = inverse(a + b);
  const T product = (a * scale) * (b * scale);
  return select(product > T(0.0), product, T(0.0));
}

HALFMOON_INLINE Pack nearer_zero(Pack a, Pack b) {
#ifdef __AVX512DQ__
  return _mm512_maskz_range_pd(0xff, a, b, 0b0110);
#else
  return select(abs(a) <= abs(b), a, b);
#endif
}

struct Minmod {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return clamp(T(0.0), min(a, b), max(a, b));
  }
};

/// The harmonic mean, 2ab/(a + b) (van Leer 1974).
struct VanLeer {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    const T sum = a + b;
    return evenness(a, b) * (sum + sum);
  }
};

/// Monotonised central (van Leer 1977).
struct Mc {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return Minmod::slope(0.5 * (a + b), 2.0 * Minmod::slope(a, b));
  }
};

/// ab(a + b)/(a² + b²): van Albada, van Leer & Roberts (1982).
struct VanAlbada {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    const T even = evenness(a, b);
    return even * inverse(1.0 - 2.0 * even) * (a + b);
  }
};

/// 1.5 ab(a + b)/(a² + ab + b²): Waterson & Deconinck (1995).
struct Ospre {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    const T even = evenness(a, b);
    return 1.5 * even * inverse(1.0 - even) * (a + b);
  }
};

/// Lien & Leschziner (1994).
struct Umist {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    const T biased = Minmod::slope(0.25 * a + 0.75 * b, 0.75 * a + 0.25 * b);
    return Minmod::slope(biased, 2.0 * Minmod::slope(a, b));
  }
};

}  // namespace halfmoon::limiter
