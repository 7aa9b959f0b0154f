// The quadrant closure. Doc/radiation-quadrants.md derives it.
#pragma once

#include <numbers>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct Quadrant {
  static constexpr int split_axes = 2;

  /// The covariance of the photons' directions over its trace, 1 - f². It depends only on the mean
  /// cosines a and b along the split axes, and is exact at isotropy, where both are 1/2.
  template <class T>
  HALFMOON_INLINE static Tensor<T> spread(const Triple<T>& f, const Sector& sector) {
    const Vector& s = sector.sign;
    const auto cosine = [&](int a) HALFMOON_LAMBDA { return max(s[a] * f[a], T(0.0)); };
    const auto split = [&](int a)
                           HALFMOON_LAMBDA { return (2.0 / 3.0) * cosine(a) * (1.0 - cosine(a)); };
    const T rest = 1.0 - split(0) - split(1) - split(2);
    constexpr double coupling = 8 * (2 / (3 * std::numbers::pi) - 0.25);
    return make_tensor<T>(
        [&](int a) HALFMOON_LAMBDA { return split(a) + (1 - s[a] * s[a]) * rest; },
        [&](int a, int b)
            HALFMOON_LAMBDA { return (coupling * s[a] * s[b]) * cosine(a) * cosine(b); });
  }

  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const ReducedFlux<T>& reduced, const Sector& sector) {
    const Triple<T>& f = reduced.f;
    Tensor<T> shape = spread(f, sector);
    const T trace = 1.0 - reduced.squared;
    const auto component = [&](int a, int b)
                               HALFMOON_LAMBDA { return f[a] * f[b] + trace * shape(a, b); };
    return make_tensor<T>([&](int a) HALFMOON_LAMBDA { return component(a, a); }, component);
  }

  /// f₀ - h ± √(h² + k Σ₀₀), where h is minus half the rate at which the covariance Σ₀₀ follows the
  /// flux. With k = 1 these are the outer eigenvalues along the unsplit axis; along a split one the
  /// waves couple, and k = 2 bounds them.
  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const ReducedFlux<T>& reduced, const Sector& sector,
                                          const ClosureOptions& /*options*/) {
    const double s = sector.sign[0];
    const Triple<T>& f = reduced.f;
    Tensor<T> shape = spread(f, sector);
    const T trace = 1.0 - reduced.squared;
    const T drift =
        dot(f, {shape(0, 0), shape(0, 1), shape(0, 2)}) - trace * (s / 3 - (2 * s * s / 3) * f[0]);
    const T width = sqrt(square(drift) + (1 + s * s) * trace * shape(0, 0));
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
