// Face values from cell averages. A scheme is a type with a `reach` and a function `faces`, which
// takes the 2 reach + 1 values around a pack of cells.
#pragma once

#include <array>

#include "Core/grid_config.hpp"
#include "Grid/limiters.hpp"
#include "Grid/stencil.hpp"

namespace halfmoon::reconstruction {

struct Faces {
  Pack lower;
  Pack upper;
};

template <int Reach>
using Values = std::array<Pack, 2 * Reach + 1>;

/// The values around the pack at `cell`, whose neighbours lie `stride` doubles away.
template <int Reach>
HALFMOON_INLINE Values<Reach> gather(const double* cell, std::ptrdiff_t stride) {
  Values<Reach> values;
#pragma GCC unroll 5
  for (int n = -Reach; n <= Reach; ++n) values[n + Reach] = load(cell + n * stride);
  return values;
}

/// The weights of the pack of cells that starts at `i`.
struct Weights {
  const StencilRow& row;
  int i;

  HALFMOON_INLINE Pack operator[](int weight) const { return load(row.at(weight, i)); }
  HALFMOON_INLINE Pack backward(const Values<1>& v) const {
    return (v[1] - v[0]) * (*this)[StencilRow::backward];
  }
  HALFMOON_INLINE Pack forward(const Values<1>& v) const {
    return (v[2] - v[1]) * (*this)[StencilRow::forward];
  }
  HALFMOON_INLINE Faces extrapolate(Pack mean, Pack lower_slope, Pack upper_slope) const {
    return {mean - lower_slope * (*this)[StencilRow::to_lower],
            mean + upper_slope * (*this)[StencilRow::to_upper]};
  }
};

struct Flat {
  static constexpr int reach = 0;
  HALFMOON_INLINE static Faces faces(const Values<0>& v, const Weights& /*weights*/) {
    return {v[0], v[0]};
  }
};

template <class SlopeLimiter>
struct Linear {
  static constexpr int reach = 1;
  HALFMOON_INLINE static Faces faces(const Values<1>& v, const Weights& weights) {
    const Pack slope = SlopeLimiter::slope(weights.backward(v), weights.forward(v));
    // On uneven or curved grids a limited slope could still carry a face past the next cell.
    return {v[1] - limiter::nearer_zero(slope * weights[StencilRow::to_lower], v[1] - v[0]),
            v[1] + limiter::nearer_zero(slope * weights[StencilRow::to_upper], v[2] - v[1])};
  }
};

/// `Linear` where the cells are equal and the grid is flat, so that the weights are known.
template <class SlopeLimiter>
struct EvenLinear {
  static constexpr int reach = 1;
  HALFMOON_INLINE static Faces faces(const Values<1>& v, const Weights& /*weights*/) {
    const Pack slope = SlopeLimiter::slope(v[1] - v[0], v[2] - v[1]);
    return {v[1] - 0.5 * slope, v[1] + 0.5 * slope};
  }
};

/// The cheapest scheme that does the same as a given one on an even, flat grid.
template <class SlopeLimiter>
EvenLinear<SlopeLimiter> on_even_grid(Linear<SlopeLimiter> /*scheme*/) {
  return {};
}
template <class Scheme>
Scheme on_even_grid(Scheme scheme) {
  return scheme;
}

/// The third-order schemes take differences below this fraction of the cell's value as smooth, so
/// that they keep their order at extrema. Being relative, it does not depend on the units.
inline constexpr double smooth_fraction = 0.01;

/// Third-order WENO with the weights of Yamaleev & Carpenter (2009).
struct Weno3 {
  static constexpr int reach = 1;
  HALFMOON_INLINE static Faces faces(const Values<1>& v, const Weights& weights) {
    const Pack backward = weights.backward(v);
    const Pack forward = weights.forward(v);
    const Pack smooth = smooth_fraction * abs(v[1]);
    const Pack scale = inverse(max(max(abs(backward), abs(forward)), smooth) + tiny);
    const Pack epsilon = square(smooth * scale) + 1e-30;
    const Pack rough_backward = square(backward * scale) + epsilon;
    const Pack rough_forward = square(forward * scale) + epsilon;
    const Pack tau = square((forward - backward) * scale);
    // 1 + τ/roughness, times the product of both roughnesses.
    const Pack of_backward = (rough_backward + tau) * rough_forward;
    const Pack of_forward = (rough_forward + tau) * rough_backward;
    return weights.extrapolate(v[1], slope(backward, of_backward, forward, of_forward),
                               slope(forward, of_forward, backward, of_backward));
  }

 private:
  HALFMOON_INLINE static Pack slope(Pack near, Pack near_weight, Pack far, Pack far_weight) {
    return near + (far - near) * (far_weight * inverse(2.0 * near_weight + far_weight));
  }
};

/// The compact third-order limiter of Čada & Torrilhon (2009).
struct LimO3 {
  static constexpr int reach = 1;
  HALFMOON_INLINE static Faces faces(const Values<1>& v, const Weights& weights) {
    const Pack backward = weights.backward(v);
    const Pack forward = weights.forward(v);
    const Mask smooth = max(abs(backward), abs(forward)) < smooth_fraction * abs(v[1]);
    return weights.extrapolate(v[1], slope(backward, forward, smooth),
                               slope(forward, backward, smooth));
  }

 private:
  /// `near` is the difference across the face in question.
  HALFMOON_INLINE static Pack slope(Pack near, Pack far, Mask smooth) {
    const Pack sign = copysign(Pack(1.0), near);
    const Pack along = sign * far;
    const Pack parabola = (2.0 * abs(near) + along) * (1.0 / 3.0);
    const Pack bound = max(-0.5 * along, 2.0 * along);
    const Pack limited = clamp(parabola, Pack(0.0), min(bound, 1.6 * abs(near)));
    return sign * select(smooth, parabola, limited);
  }
};

/// The piecewise parabolic method (Colella & Woodward 1984). Where the curvature is smooth the
/// limiter is lifted, so that resolved extrema are not clipped (cf. Colella & Sekora 2008).
struct Parabolic {
  static constexpr int reach = 2;
  HALFMOON_INLINE static Faces faces(const Values<2>& v, const Weights& weights) {
    const Values<2> d = excess_of(v);
    const int low = StencilRow::lower_cubic;
    const int up = StencilRow::upper_cubic;
    const Pack lower = weights[low] * d[0] + weights[low + 1] * d[1] + weights[low + 3] * d[3];
    const Pack upper = weights[up] * d[1] + weights[up + 2] * d[3] + weights[up + 3] * d[4];
    const Faces offsets = limited(d, lower, upper);
    return {v[2] + offsets.lower, v[2] + offsets.upper};
  }

  /// The faces' values less the cell's, where the cells are equal and the grid is flat.
  HALFMOON_INLINE static Faces even_offsets(const Values<2>& v) {
    const Values<2> d = excess_of(v);
    return limited(d, (7.0 * d[1] - (d[0] + d[3])) * (1.0 / 12),
                   (7.0 * d[3] - (d[4] + d[1])) * (1.0 / 12));
  }

 private:
  HALFMOON_INLINE static Values<2> excess_of(const Values<2>& v) {
    return {v[0] - v[2], v[1] - v[2], Pack(0.0), v[3] - v[2], v[4] - v[2]};
  }

  HALFMOON_INLINE static Faces limited(const Values<2>& d, Pack lower, Pack upper) {
    using limiter::Minmod;
    const Pack bounded_lower = Minmod::slope(lower, d[1]);
    const Pack bounded_upper = Minmod::slope(upper, d[3]);
    const Pack monotone_lower = Minmod::slope(bounded_lower, -2.0 * bounded_upper);
    const Pack monotone_upper = Minmod::slope(bounded_upper, -2.0 * bounded_lower);

    const Pack trust = smoothness(d[0] - 2.0 * d[1], d[1] + d[3], d[4] - 2.0 * d[3]);
    return {monotone_lower + trust * (lower - monotone_lower),
            monotone_upper + trust * (upper - monotone_upper)};
  }

  /// 1 where three second differences agree within a quarter, 0 where they differ twofold.
  HALFMOON_INLINE static Pack smoothness(Pack below, Pack here, Pack above) {
    const Pack least = abs(limiter::Minmod::slope(here, limiter::Minmod::slope(below, above)));
    const Pack most = max(abs(here), max(abs(below), abs(above)));
    return clamp(4.0 * (least * inverse(most + tiny)) - 2.0, Pack(0.0), Pack(1.0));
  }
};

/// Returns `visitor(Scheme{})` for the scheme that the settings name. `Limiter::by_variable` gives
/// van Leer: a caller with density or pressure chooses their limiters itself.
template <class Visitor>
decltype(auto) visit(Reconstruction method, Limiter slope_limiter, Visitor&& visitor) {
  if (method == Reconstruction::flat) return visitor(Flat{});
  if (method == Reconstruction::weno3) return visitor(Weno3{});
  if (method == Reconstruction::limo3) return visitor(LimO3{});
  if (method == Reconstruction::parabolic) return visitor(Parabolic{});
  switch (slope_limiter) {
    case Limiter::flat:
      return visitor(Flat{});
    case Limiter::minmod:
      return visitor(Linear<limiter::Minmod>{});
    case Limiter::van_albada:
      return visitor(Linear<limiter::VanAlbada>{});
    case Limiter::ospre:
      return visitor(Linear<limiter::Ospre>{});
    case Limiter::umist:
      return visitor(Linear<limiter::Umist>{});
    case Limiter::mc:
      return visitor(Linear<limiter::Mc>{});
    default:
      return visitor(Linear<limiter::VanLeer>{});
  }
}

}  // namespace halfmoon::reconstruction
