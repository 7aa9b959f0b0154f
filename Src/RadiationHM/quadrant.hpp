// The quadrant closure. Doc/radiation-quadrants.md derives it.
#pragma once

#include <numbers>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct Quadrant {
  static constexpr int split_axes = 2;

  template <class T>
  HALFMOON_INLINE static Tensor<T> covariance(const ReducedFlux<T>& reduced, const Sector& sector) {
    const Vector& s = sector.sign;
    const T g = 1.0 - reduced.squared;
    const auto cosine = [&](int a) HALFMOON_LAMBDA { return max(s[a] * reduced.f[a], T(0.0)); };
    const auto split = [&](int a)
                           HALFMOON_LAMBDA { return (2.0 / 3.0) * cosine(a) * (1.0 - cosine(a)); };
    const T rest = 1.0 - split(0) - split(1) - split(2);
    constexpr double coupling = 8 * (2 / (3 * std::numbers::pi) - 0.25);
    return make_tensor<T>([&](int a) HALFMOON_LAMBDA { return g * (s[a] == 0 ? rest : split(a)); },
                          [&](int a, int b) HALFMOON_LAMBDA {
                            return (coupling * s[a] * s[b]) * g * cosine(a) * cosine(b);
                          });
  }

  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const ReducedFlux<T>& reduced, const Sector& sector) {
    const Tensor<T> spread = covariance(reduced, sector);
    const Triple<T>& f = reduced.f;
    return make_tensor<T>([&](int a) HALFMOON_LAMBDA { return f[a] * f[a] + spread(a, a); },
                          [&](int a, int b) HALFMOON_LAMBDA { return f[a] * f[b] + spread(a, b); });
  }

  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const ReducedFlux<T>& reduced, const Sector& sector,
                                          const ClosureOptions& /*options*/) {
    const double s = sector.sign[0];
    const T width = 2.2 * sqrt(covariance(reduced, sector)(0, 0));
    return {max(reduced.f[0] - width - (s < 0 ? 0.02 : 0.0), T(s > 0 ? 0.0 : -1.0)),
            min(reduced.f[0] + width + (s > 0 ? 0.02 : 0.0), T(s < 0 ? 0.0 : 1.0))};
  }

  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& sector,
                                            const ClosureOptions& /*options*/) {
    confine_to_sector(u, sector);
    limit_flux(u);
  }
};

}  // namespace halfmoon::radiation
