// The M1 closure (Levermore 1984).
#pragma once

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct M1 {
  static constexpr int split_axes = 0;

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
    return {reduced.f, inverse_root, root, (root - 1.0) * (1.0 / 3.0), 3.0 * inverse(2.0 + root)};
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
    const T half_radicand = d.root * d.isotropic + (d.beamed - 1.0) * along * along;
    const T spread = sqrt(max(half_radicand + half_radicand, T(0.0)));
    return {(along - spread) * d.inverse_root, (along + spread) * d.inverse_root};
  }

  template <class T>
  HALFMOON_INLINE static void make_physical(Moments<T>& u, const Sector& /*all*/,
                                            const ClosureOptions& /*options*/) {
    limit_flux(u);
  }
};

}  // namespace halfmoon::radiation
