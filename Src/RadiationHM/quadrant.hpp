// The quadrant closure. Doc/radiation-quadrants.md derives it.
#pragma once

#include <numbers>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct Quadrant {
  static constexpr int split_axes = 2;

  /// D = f fᵀ + trace × spread.
  template <class T>
  struct Shape {
    Triple<T> f;
    T trace;           ///< 1 - f²
    Tensor<T> spread;  ///< the covariance of the photons' directions over its trace
  };

  /// The spread depends only on the mean cosines a and b along the split axes, and is exact at
  /// isotropy, where both are 1/2.
  template <class T>
  HALFMOON_INLINE static Shape<T> shape(const ReducedFlux<T>& reduced, const Sector& sector) {
    const Vector& s = sector.sign;
    const auto cosine = [&](int a) HALFMOON_LAMBDA { return max(s[a] * reduced.f[a], T(0.0)); };
    const auto split = [&](int a)
                           HALFMOON_LAMBDA { return (2.0 / 3.0) * cosine(a) * (1.0 - cosine(a)); };
    const auto variance = [&](int a) HALFMOON_LAMBDA {
      return s[a] != 0 ? split(a) : 1.0 - (split((a + 1) % 3) + split((a + 2) % 3));
    };
    constexpr double coupling = 8 * (2 / (3 * std::numbers::pi) - 0.25);
    const auto covariance = [&](int a, int b) HALFMOON_LAMBDA {
      return (coupling * s[a] * s[b]) * cosine(a) * cosine(b);
    };
    return {reduced.f, 1.0 - reduced.squared, make_tensor<T>(variance, covariance)};
  }

  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const Shape<T>& d, const Sector& /*sector*/) {
    const auto component = [&](int a, int b) HALFMOON_LAMBDA {
      return d.f[a] * d.f[b] + d.trace * d.spread(a, b);
    };
    return make_tensor<T>([&](int a) HALFMOON_LAMBDA { return component(a, a); }, component);
  }

  /// f₀ - h ± √(h² + k Σ₀₀), where h is minus half the rate at which the covariance Σ₀₀ follows the
  /// flux. With k = 1 these are the outer eigenvalues along the unsplit axis; along a split one the
  /// waves couple, and k = 2 bounds them.
  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const Shape<T>& d, const Sector& sector,
                                          const ClosureOptions& /*options*/) {
    const double s = sector.sign[0];
    const Triple<T>& f = d.f;
    const T drift = dot(f, {d.spread(0, 0), d.spread(0, 1), d.spread(0, 2)}) -
                    d.trace * (s / 3 - (2 * s * s / 3) * f[0]);
    const T width = sqrt(square(drift) + (1 + s * s) * d.trace * d.spread(0, 0));
    return {max(f[0] - drift - width, T(s > 0 ? 0.0 : -1.0)),
            min(f[0] - drift + width, T(s < 0 ? 0.0 : 1.0))};
  }

  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& sector,
                                            const ClosureOptions& /*options*/) {
    confine_to_sector(u, sector);
    limit_flux(u);
  }
};

}  // namespace halfmoon::radiation
