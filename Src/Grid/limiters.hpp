// Slope limiters: one slope from the backward and forward differences a and b.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::limiter {

/// The slope where a and b agree in sign, and zero at an extremum.
template <class T>
HALFMOON_INLINE T if_monotone(T a, T b, T slope) {
  return select(a * b > T(0.0), slope, T(0.0));
}

struct Minmod {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return clamp(T(0.0), min(a, b), max(a, b));
  }
};

/// The harmonic mean (van Leer 1974).
struct VanLeer {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    const T product = a * b;
    return select(product > T(0.0), (product + product) * inverse(a + b), T(0.0));
  }
};

/// Monotonised central (van Leer 1977).
struct Mc {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return Minmod::slope(0.5 * (a + b), 2.0 * Minmod::slope(a, b));
  }
};

/// van Albada, van Leer & Roberts (1982).
struct VanAlbada {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return if_monotone(a, b, a * b * inverse(a * a + b * b) * (a + b));
  }
};

/// Waterson & Deconinck (1995).
struct Ospre {
  template <class T>
  HALFMOON_INLINE static T slope(T a, T b) {
    return if_monotone(a, b, 1.5 * a * b * inverse(a * a + a * b + b * b) * (a + b));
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
