// The half-moment closure of Melon Fuksman et al. (2025), Sect. 2.5 and App. C.
#pragma once

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct HalfMoment {
  static constexpr int split_axes = 1;
  static constexpr bool has_flux_fixes = true;

  /// The Eddington factor of Dubroca & Klar (2002), ξ = (1 + 6f - √α)/6, α = 1 + 12f(1 - f).
  template <class T>
  struct Shape {
    Triple<T> n;  ///< the direction of the flux
    T f;
    T inverse_f;
    T slope;      ///< dξ/df
    T isotropic;  ///< (1 - ξ)/2
    T beamed;     ///< (3ξ - 1)/2
  };

  template <class T>
  HALFMOON_INLINE static Shape<T> shape(const ReducedFlux<T>& reduced, const Sector& /*half*/) {
    // Where there is no flux it has no direction, and the formulas below tend to finite limits.
    const T squared = max(reduced.squared, T(1e-24));
    const T inverse_f = inverse_sqrt(squared);
    const T f = squared * inverse_f;
    const T alpha = 1.0 + 12.0 * (f - squared);
    const T inverse_root = inverse_sqrt(alpha);
    const T xi = f + (1.0 - alpha * inverse_root) * (1.0 / 6.0);
    const T slope = 1.0 - (1.0 - 2.0 * f) * inverse_root;
    return {scaled(reduced.f, inverse_f), f, inverse_f, slope, 0.5 - 0.5 * xi, 1.5 * xi - 0.5};
  }

  /// Below f = 1/2, the components that couple the splitting axis to another are zero.
  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const Shape<T>& d, const Sector& half) {
    const Triple<T>& n = d.n;
    return make_tensor<T>([&](int a)
                              HALFMOON_LAMBDA { return d.isotropic + d.beamed * n[a] * n[a]; },
                          [&](int a, int b) HALFMOON_LAMBDA {
                            const double least = half.sign[a] + half.sign[b] != 0 ? 0.0 : -1.0;
                            return max(d.beamed, T(least)) * n[a] * n[b];
                          });
  }

  /// The paper's λ₁, λ₂, λ₃. For an oblique flux λ₁ is not the slowest wave, so the range can be
  /// widened on that side by 1.7 (1 - f) |μ| √(1 - μ²).
  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const Shape<T>& d, const Sector& /*half*/,
                                          const ClosureOptions& options) {
    const T mu = d.n[0];
    const T mu2 = mu * mu;
    const T contact = d.beamed * d.inverse_f;
    const T beta1 = 0.5 * d.slope;
    const T beta0 = d.isotropic + (d.f - contact) * beta1;
    const T head_on = beta1 * beta1 - d.f * d.slope + (d.isotropic + d.beamed);  // β₀ + β₂
    const T spread = positive_sqrt(beta0 + (head_on - beta0) * mu2);
    T least = min(beta1 * mu - spread, contact * mu);
    T greatest = max(beta1 * mu + spread, contact * mu);
    if (options.widened_speeds) {
      const T sine = positive_sqrt(square(d.n[1]) + square(d.n[2]));
      const T widening = 1.7 * (1.0 - d.f) * mu * sine;
      least = least - max(widening, T(0.0));
      greatest = greatest - min(widening, T(0.0));
    }
    return {max(least, T(-1.0)), min(greatest, T(1.0))};
  }

  /// The minimum-flux condition is f⊥² + (7/2)² f∥² ≥ 1. Fix v1 stretches the flux until it holds;
  /// v2 resets f∥ to its isotropic value. Without a fix, as in the paper, even the sign of f∥ is
  /// free: cutting that alone holds back light that leaves a disk.
  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& half,
                                            const ClosureOptions& options) {
    if (options.flux_fix != FluxFix::none) {
      confine_to_sector(u, half);
      ReducedFlux<T> reduced = reduced_flux(u);
      const T parallel = dot(reduced.f, {T(half.sign[0]), T(half.sign[1]), T(half.sign[2])});
      const T measure = reduced.squared + (3.5 * 3.5 - 1.0) * parallel * parallel;
      // A beam across the splitting axis lies on the limit itself; round-off must not trip it.
      const auto too_weak = measure < T(1.0 - 1e-12);
      const T stretch = inverse_sqrt(max(measure, T(tiny)));
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        const T reset = half.sign[c] == 0 ? u.flux[c] : half.isotropic_flux(c) * u.energy;
        const T fixed = options.flux_fix == FluxFix::v1 ? u.flux[c] * stretch : reset;
        u.flux[c] = select(too_weak, fixed, u.flux[c]);
      });
    }
    limit_flux(u);
  }
};

}  // namespace halfmoon::radiation
