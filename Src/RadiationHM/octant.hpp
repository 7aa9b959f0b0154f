// The octant closure. Doc/radiation-quadrants.md derives it.
#pragma once

#include <numbers>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

/// The mean cosines a, b, c of an octant's light lie between two surfaces. Where g = 1 - f² is 0,
/// the light is one beam. Where t = a + b + c - 1 is 0, it is three beams along the axes. The
/// tensor is known on both, and the closure goes from one to the other as g/t grows.
struct Octant {
  static constexpr int split_axes = 3;

  /// The covariance of the directions is that of three beams, a (1 - a) on the diagonal and -a b
  /// off it, times g and a factor.
  template <class T>
  struct Shape {
    Triple<T> f;
    Triple<T> cosine;
    T g;
    T on_diagonal;   ///< 1/(g + t)
    T off_diagonal;  ///< 1/(g + k t)
  };

  /// Cosines whose sum is below 1, which no light has, are taken as three beams.
  template <class T>
  HALFMOON_INLINE static Shape<T> shape(const ReducedFlux<T>& reduced, const Sector& sector) {
    constexpr double k = 4 / (3 * std::numbers::pi - 8);  // exact for isotropic light
    // Both g and t vanish for a beam along an axis. Below this, they are round-off.
    constexpr double resolved = 1e-14;
    const auto along = [&](int a)
                           HALFMOON_LAMBDA { return max(sector.sign[a] * reduced.f[a], T(0.0)); };
    Triple<T> cosine{along(0), along(1), along(2)};
    const T g = 1.0 - reduced.squared;
    const T t = max(cosine[0] + cosine[1] + cosine[2] - 1.0, T(0.0));
    return {reduced.f, cosine, g, inverse(max(g + t, T(resolved))),
            inverse(max(g + k * t, T(resolved)))};
  }

  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const Shape<T>& d, const Sector& /*sector*/) {
    return make_tensor<T>(
        [&](int a) HALFMOON_LAMBDA { return square(d.f[a]) + d.g * spread(d, a); },
        [&](int a, int b)
            HALFMOON_LAMBDA { return d.f[a] * d.f[b] * (1.0 - d.g * d.off_diagonal); });
  }

  /// No wave runs against the sector. The fastest is below a + h + √(h² + 2.5 C₀₀), where h stands
  /// for half the rate at which the variance C₀₀ follows the flux.
  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const Shape<T>& d, const Sector& sector,
                                          const ClosureOptions& /*options*/) {
    const T a = d.cosine[0];
    const T across = square(d.cosine[1]) + square(d.cosine[2]);
    const T through_g = a * (across * d.off_diagonal - spread(d, 0));
    const T h = d.g * d.on_diagonal * (0.5 - a) + max(through_g, T(0.0));
    const T width = sqrt(square(h) + 2.5 * d.g * spread(d, 0));
    const T fastest = sector.sign[0] * min(a + h + width, T(1.0));
    return {min(fastest, T(0.0)), max(fastest, T(0.0))};
  }

  /// Cosines whose sum is below 1 rise alike, to the nearest flux that light can have.
  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& sector,
                                            const ClosureOptions& /*options*/) {
    confine_to_sector(u, sector);
    limit_flux(u);
    const Vector& s = sector.sign;
    const T lack = max(u.energy - (s[0] * u.flux[0] + s[1] * u.flux[1] + s[2] * u.flux[2]), T(0.0));
    unrolled<3>([&](auto c) HALFMOON_LAMBDA { u.flux[c] += (s[c] / 3) * lack; });
  }

 private:
  /// The variance of a cosine, over g.
  template <class T>
  HALFMOON_INLINE static T spread(const Shape<T>& d, int axis) {
    return d.on_diagonal * d.cosine[axis] * max(1.0 - d.cosine[axis], T(0.0));
  }
};

}  // namespace halfmoon::radiation
