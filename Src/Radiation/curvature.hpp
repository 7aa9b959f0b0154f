// What straight rays do to moments in curved coordinates.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

/// Photons that move along `from` turn towards `to` at this rate per length, which is
/// ∂ ln(scale factor of `from`)/∂(length along `to`): 1/r, 1/R or cot θ / r.
/// Adds the terms of -∇·P that this causes.
template <class T>
HALFMOON_INLINE void add_turning(Moments<T>& change, const Tensor<T>& d, T energy, int from, int to,
                                 T rate) {
  change.flux[to] += rate * energy * d(from, from);
  change.flux[from] -= rate * energy * d(from, to);
}

/// The photon density at cosine 0 relative to its mean over a sector whose mean cosine is given:
/// 1 when isotropic, large when about to cross, and 0 for a beam that is narrow against its
/// distance from the edge. The two limits keep the rate finite, and above zero, at the edge itself.
template <class T>
HALFMOON_INLINE T crowding_at_edge(T cosine, T variance) {
  const T per_cosine = inverse(max(cosine, T(0.03)));
  const T breadth = clamp(3.0 * (variance + 3e-4) * square(per_cosine), T(0.0), T(1.0));
  return (1.0 - cosine) * per_cosine * square(breadth);
}

template <class T>
HALFMOON_INLINE T cosine_along(const ReducedFlux<T>& reduced, const Sector& sector, int axis) {
  return max(sector.sign[axis] * reduced.f[axis], T(0.0));
}

/// The crowding of the edge at which the cosine along `to` is 0.
template <class T>
HALFMOON_INLINE T crowding_of(const ReducedFlux<T>& reduced, const Tensor<T>& d,
                              const Sector& sector, int to) {
  const T cosine = cosine_along(reduced, sector, to);
  return crowding_at_edge(cosine, d(to, to) - square(cosine));
}

/// The moments that leave a sector through that edge as rays turn from `from` towards `to`. `swept`
/// is the angle of the turn times the edge's crowding. Exact for an isotropic field.
template <class T>
HALFMOON_INLINE Moments<T> crossing_when_swept(T energy, const ReducedFlux<T>& reduced,
                                               const Tensor<T>& d, const Sector& sector, int from,
                                               int to, T swept) {
  const int other = 3 - from - to;
  const T cosine = cosine_along(reduced, sector, to);
  const T turning = d(from, from) * inverse(max(d(from, from) + d(other, other), T(tiny)));
  const T share = turning * swept;

  // On the edge, photons are more tangential than on average. Weighted by their rate of turning,
  // isotropic ones have mean cosines of 8/(3π) along `from` and 4/(3π) along the other axis.
  const auto carried = [&](int axis, double isotropic_ratio) HALFMOON_LAMBDA {
    const double excess = sector.sign[axis] == 0 ? 0.0 : 2 * (isotropic_ratio - 1);
    return reduced.f[axis] * (1.0 + excess * min(cosine, T(0.5)));
  };
  Moments<T> leaving;
  leaving.energy = share * energy;
  // A closure may let the flux overshoot the edge; that part goes along.
  leaving.flux[to] = leaving.energy * (reduced.f[to] - sector.sign[to] * cosine);
  leaving.flux[from] = leaving.energy * carried(from, 16 / (3 * std::numbers::pi));
  leaving.flux[other] = leaving.energy * carried(other, 8 / (3 * std::numbers::pi));
  return leaving;
}

/// The same for an explicit step that turns the rays by `angle`. It must not drain the sector; an
/// isotropic one is refilled as fast, though.
template <class T>
HALFMOON_INLINE Moments<T> crossing(T energy, const ReducedFlux<T>& reduced, const Tensor<T>& d,
                                    const Sector& sector, int from, int to, T angle) {
  const T swept = min(angle * crowding_of(reduced, d, sector, to), max(angle, T(0.25)));
  return crossing_when_swept(energy, reduced, d, sector, from, to, swept);
}

/// 1 within 18° of a pole, and 0 from 34° on. There the light that rises from a disk is far from
/// round, and a mirror would send it back into the disk's shadow.
inline double nearness_to_pole(double cotangent) {
  return std::clamp(std::abs(cotangent) / 1.5 - 1, 0.0, 1.0);
}

/// Light that is round, the same on all sides of the radial direction, feels nothing of the pole.
/// What a poleward sector gains as the faces in θ shrink, it hands to its twin as a mirror would.
/// No closure's terms in cot θ are exact enough for that. So this mirror takes their place, in both
/// sectors, if the poleward light spreads along φ within a factor of 3 as it does along θ.
template <class T>
HALFMOON_INLINE T roundness(const ReducedFlux<T>& reduced, const Tensor<T>& d,
                            const Sector& sector) {
  // A split leaves isotropic light a quarter of its variance.
  const double unsplit = sector.sign[2] == 0 ? 1 : 4;
  const T ratio = unsplit * (d(2, 2) - square(reduced.f[2])) * inverse(d(1, 1) + 1e-30);
  return clamp(min(6.0 * ratio + -1.0, 2.0 - ratio * (1.0 / 3)), T(0.0), T(1.0));
}

}  // namespace halfmoon::radiation
