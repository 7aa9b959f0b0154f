// Riemann solvers for one group and sector: two face states in, one flux out, along component 0.
#pragma once

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

template <class T>
struct FaceState {
  Moments<T> u;
  Moments<T> flux;  ///< (F, P) along the face's normal
  Speeds<T> speeds;
};

template <class C, class T>
HALFMOON_INLINE FaceState<T> face_state(Moments<T> u, const Sector& sector,
                                        const ClosureOptions& options) {
  ReducedFlux<T> reduced = limit_flux(u);
  auto shape = C::shape(reduced, sector);
  Tensor<T> d = C::eddington(shape, sector);
  return {u,
          {u.flux[0], scaled<T>({d(0, 0), d(0, 1), d(0, 2)}, u.energy)},
          C::speeds(shape, sector, options)};
}

/// The speeds that bound both states' waves and the face itself.
template <class T>
HALFMOON_INLINE Speeds<T> fan(const FaceState<T>& left, const FaceState<T>& right) {
  return {min(min(left.speeds.least, right.speeds.least), T(0.0)),
          max(max(left.speeds.greatest, right.speeds.greatest), T(0.0))};
}

template <class T>
HALFMOON_INLINE T fastest(const Speeds<T>& fan) {
  return max(fan.greatest, -fan.least);
}

/// 1/θ, where θ = min(1, 4/(3τλ)) scales the dissipation so that it stays below the physical
/// diffusion in cells of optical depth τ.
template <class T>
HALFMOON_INLINE T opaque_damping(T depth, T speed) {
  return max(0.75 * depth * speed, T(1.0));
}

/// F_c + θ (F_HLL - F_c), with the centred flux F_c = (F_L + F_R)/2.
template <class T>
HALFMOON_INLINE Moments<T> damped_hll(const FaceState<T>& left, const FaceState<T>& right,
                                      const Speeds<T>& s, T damping) {
  const T scale = inverse(max((s.greatest - s.least) * damping, T(tiny)));
  const T upwind = 0.5 * (s.greatest + s.least) * scale;
  const T left_share = 0.5 + upwind;
  const T right_share = 0.5 - upwind;
  const T viscosity = s.greatest * s.least * scale;
  const auto mix = [&](T flux_left, T flux_right, T jump) HALFMOON_LAMBDA {
    return left_share * flux_left + right_share * flux_right + viscosity * jump;
  };
  Moments<T> flux;
  flux.energy = mix(left.flux.energy, right.flux.energy, right.u.energy - left.u.energy);
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    flux.flux[c] = mix(left.flux.flux[c], right.flux.flux[c], right.u.flux[c] - left.u.flux[c]);
  });
  return flux;
}

struct Hll {
  template <class T>
  HALFMOON_INLINE static Moments<T> flux(const FaceState<T>& left, const FaceState<T>& right,
                                         const Speeds<T>& s, T damping) {
    return damped_hll(left, right, s, damping);
  }
};

/// HLL with a symmetric fan.
struct LaxFriedrichs {
  template <class T>
  HALFMOON_INLINE static Moments<T> flux(const FaceState<T>& left, const FaceState<T>& right,
                                         const Speeds<T>& s, T damping) {
    return damped_hll(left, right, Speeds<T>{-fastest(s), fastest(s)}, damping);
  }
};

/// For M1 only (Melon Fuksman & Mignone 2019). M1 radiation behaves as an ultrarelativistic gas,
/// F = (E + Π) β and P = F βᵀ + Π I, whose contact wave keeps Π and the normal β.
struct Hllc {
  template <class T>
  HALFMOON_INLINE static Moments<T> flux(const FaceState<T>& left, const FaceState<T>& right,
                                         const Speeds<T>& s, T damping) {
    // The jump conditions across the outer waves, in units of the energy to keep squares in range.
    const T unit = max(left.u.energy + right.u.energy, T(tiny));
    const T per_unit = inverse(unit);
    const auto invariants = [&](const FaceState<T>& side, T speed) HALFMOON_LAMBDA {
      return std::array<T, 2>{(speed * side.u.energy - side.flux.energy) * per_unit,
                              (speed * side.u.flux[0] - side.flux.flux[0]) * per_unit};
    };
    const auto [a_left, b_left] = invariants(left, s.least);
    const auto [a_right, b_right] = invariants(right, s.greatest);

    // Π = (Aβ - B)/(1 - Sβ) on both sides gives a quadratic for β; the smaller root is physical.
    const T quadratic = a_right * s.least - a_left * s.greatest;
    const T linear = a_left - a_right + b_left * s.greatest - b_right * s.least;
    const T constant = b_right - b_left;
    const T root = sqrt(max(linear * linear - 4.0 * quadratic * constant, T(0.0)));
    const T contact = 2.0 * constant / max(root - linear, T(tiny));

    const auto from_left = contact >= T(0.0);
    const auto upwind = [&](T a, T b) HALFMOON_LAMBDA { return select(from_left, a, b); };
    const T speed = upwind(s.least, s.greatest);
    const T a = upwind(a_left, a_right) * unit;
    const T pressure = (a * contact - upwind(b_left, b_right) * unit) / (1.0 - speed * contact);
    const T ratio = contact / (speed - contact);

    Moments<T> star;
    star.energy = (a + pressure * speed) * ratio;
    star.flux[0] = star.energy * contact + pressure;
    for (const int c : {1, 2}) {
      star.flux[c] = ratio * upwind(s.least * left.u.flux[c] - left.flux.flux[c],
                                    s.greatest * right.u.flux[c] - right.flux.flux[c]);
    }

    // HLL serves where the face is opaque or outside the fan, and where beams leave a vacuum.
    const auto resolved = (damping <= T(1.0)) & (s.least < min(contact, T(0.0))) &
                          (s.greatest > max(contact, T(0.0))) & (pressure > T(0.0));
    Moments<T> flux = damped_hll(left, right, s, damping);
    flux.energy = select(resolved, star.energy, flux.energy);
    for (const int c : {0, 1, 2}) flux.flux[c] = select(resolved, star.flux[c], flux.flux[c]);
    return flux;
  }
};

}  // namespace halfmoon::radiation
