// The M1 closure (Levermore 1984).
#pragma once

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct M1 {
  static constexpr int split_axes = 0;
  static constexpr bool has_contact_wave = true;
  static constexpr bool has_velocity_terms = true;

  /// D = isotropic I + beamed f fᵀ, which is ξ = (5 - 2 root)/3 without a division by |f|.
  template <class T>
  struct Shape {
    Triple<T> f;
    T inverse_root;
    T root;  ///< √(4 - 3f²)
    T isotropic;
    T beamed;
  };

  template <class T>
  HALFMOON_INLINE static Shape<T> shape(const ReducedFlux<T>& reduced, const Sector& /*all*/) {
    const T radicand = 4.0 - 3.0 * reduced.squared;
    const T inverse_root = inverse_sqrt(radicand);
    const T root = radicand * inverse_root;
    const T isotropic = root * (1.0 / 3.0) - 1.0 / 3.0;
    return {reduced.f, inverse_root, root, isotropic, inverse(1.0 + isotropic)};
  }

  template <class T>
  HALFMOON_INLINE static Tensor<T> eddington(const Shape<T>& d, const Sector& /*all*/) {
    const Triple<T>& f = d.f;
    return make_tensor<T>([&](int a)
                              HALFMOON_LAMBDA { return d.isotropic + d.beamed * f[a] * f[a]; },
                          [&](int a, int b) HALFMOON_LAMBDA { return d.beamed * f[a] * f[b]; });
  }

  /// The outer eigenvalues (Skinner & Ostriker 2013, eq. 41a).
  template <class T>
  HALFMOON_INLINE static Speeds<T> speeds(const Shape<T>& d, const Sector& /*all*/,
                                          const ClosureOptions& /*options*/) {
    const T along = d.f[0];
    // The radicand is kept as a fraction, so that its root need not wait for `beamed`.
    const T below = 1.0 + d.isotropic;
    const T above = max((d.isotropic + d.isotropic) * (d.root * below - along * along), T(tiny));
    const T spread = (above * d.inverse_root) * inverse_sqrt(above * below);
    const T middle = along * d.inverse_root;
    return {middle - spread, middle + spread};
  }

  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& /*all*/,
                                            const ClosureOptions& /*options*/) {
    limit_flux(u);
  }
};

}  // namespace halfmoon::radiation
