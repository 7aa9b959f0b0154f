// The quantities that every closure is written in, over `double` or a pack of cells.
//
// Local structs of packs are not declared const in kernels: GCC 12 keeps const ones in memory.
#pragma once

#include <array>

#include "Core/triple.hpp"
#include "Radiation/layout.hpp"

namespace halfmoon::radiation {

/// Energy density and flux of one group and sector, both in units of energy density.
template <class T>
struct Moments {
  T energy;
  Triple<T> flux;
};

HALFMOON_INLINE Moments<Pack> load_moments(const double* energy, std::ptrdiff_t pitch) {
  return {load(energy), load_triple(energy + pitch, pitch)};
}

HALFMOON_INLINE void store_moments(double* energy, std::ptrdiff_t pitch, const Moments<Pack>& u) {
  store(energy, u.energy);
  store_triple(energy + pitch, pitch, u.flux);
}

/// u += factor v
template <class T>
HALFMOON_INLINE void add_scaled(Moments<T>& u, T factor, const Moments<T>& v) {
  u.energy += factor * v.energy;
  unrolled<3>([&](auto c) HALFMOON_LAMBDA { u.flux[c] += factor * v.flux[c]; });
}

/// F/E, shortened to length 1 where it is longer.
template <class T>
struct ReducedFlux {
  Triple<T> f;
  T squared;
};

/// Enforces |F| ≤ E, and returns what F/E then is.
template <class T>
HALFMOON_INLINE ReducedFlux<T> limit_flux(Moments<T>& u) {
  Triple<T> f = scaled(u.flux, inverse(max(u.energy, T(tiny))));
  T squared = dot(f, f);
  const auto too_long = squared > T(1.0);
  if (any(too_long)) [[unlikely]] {
    constexpr double huge = 1e100;  // whose square does not overflow
    unrolled<3>([&](auto c) HALFMOON_LAMBDA { f[c] = clamp(f[c], T(-huge), T(huge)); });
    f = scaled(f, select(too_long, inverse_sqrt(dot(f, f)), T(1.0)));
    unrolled<3>([&](auto c)
                    HALFMOON_LAMBDA { u.flux[c] = select(too_long, f[c] * u.energy, u.flux[c]); });
    squared = min(squared, T(1.0));
  }
  return {f, squared};
}

template <class T>
HALFMOON_INLINE ReducedFlux<T> reduced_flux(Moments<T> u) {
  return limit_flux(u);
}

/// Removes flux that points out of the sector.
template <class T>
HALFMOON_INLINE void confine_to_sector(Moments<T>& u, const Sector& sector) {
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    u.flux[c] = select(sector.sign[c] * u.flux[c] < T(0.0), T(0.0), u.flux[c]);
  });
}

/// A symmetric tensor. Kernels read few of its components, and the compiler drops the others.
template <class T>
struct Tensor {
  Triple<T> diagonal;
  Triple<T> off_diagonal;  ///< element n couples the two axes other than n

  HALFMOON_INLINE T operator()(int a, int b) const {
    return a == b ? diagonal[a] : off_diagonal[3 - a - b];
  }
};

/// Builds a tensor from `diagonal(a)` and `off_diagonal(a, b)`.
template <class T, class Diagonal, class OffDiagonal>
HALFMOON_INLINE Tensor<T> make_tensor(Diagonal diagonal, OffDiagonal off_diagonal) {
  return {{diagonal(0), diagonal(1), diagonal(2)},
          {off_diagonal(1, 2), off_diagonal(0, 2), off_diagonal(0, 1)}};
}

/// The least and the greatest signal speed along component 0, in units of ĉ.
template <class T>
struct Speeds {
  T least;
  T greatest;
};

/// A closure: how many axes split the sphere, and four formulas. `shape` finds what the tensor and
/// the speeds have in common, in a type of the closure's own. Each must treat the three components
/// alike, since kernels permute them to put the direction of a sweep first.
template <class C>
concept Closure = requires(ReducedFlux<Pack> f, Moments<Pack> u, Sector s, ClosureOptions options) {
  { C::split_axes } -> std::convertible_to<int>;
  { C::eddington(C::shape(f, s), s) } -> std::same_as<Tensor<Pack>>;
  { C::speeds(C::shape(f, s), s, options) } -> std::same_as<Speeds<Pack>>;
  C::make_physical(u, s, options);
};

template <class C, class T>
HALFMOON_INLINE Tensor<T> eddington_tensor(const ReducedFlux<T>& reduced, const Sector& sector) {
  auto shape = C::shape(reduced, sector);
  return C::eddington(shape, sector);
}

}  // namespace halfmoon::radiation
