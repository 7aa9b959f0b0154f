// Riemann solvers of the Harten-Lax-van Leer family with at most one wave inside the fan. Each
// solver is a type whose `flux` takes the equations and a Riemann problem.
#pragma once

#include "Fluid/Riemann/equations.hpp"

namespace halfmoon::fluid {

/// F = a_L F_L + a_R F_R - d (U_R - U_L).
struct FluxWeights {
  Pack left;
  Pack right;
  Pack diffusion;
};

HALFMOON_INLINE FluxWeights hll_weights(Pack slowest, Pack fastest) {
  const Pack leftward = max(-slowest, Pack(0.0));
  const Pack rightward = max(fastest, Pack(0.0));
  const Pack scale = inverse(leftward + rightward);
  return {rightward * scale, leftward * scale, leftward * rightward * scale};
}

template <class Eq>
HALFMOON_INLINE Conserved weighted_flux(const Eq& eq, const RiemannProblem& face, FluxWeights by) {
  const Region left = eq.region(face.left, face.bn);
  const Region right = eq.region(face.right, face.bn);
  return each(
      [&](Pack flux_left, Pack flux_right, Pack of_left, Pack of_right) {
        return by.left * flux_left + by.right * flux_right - by.diffusion * (of_right - of_left);
      },
      Eq::flux(left, face.bn), Eq::flux(right, face.bn), Eq::conserved(left), Eq::conserved(right));
}

/// Rusanov (1961).
struct Tvdlf {
  template <class Eq>
  HALFMOON_INLINE static Conserved flux(const Eq& eq, const RiemannProblem& face) {
    return weighted_flux(eq, face, {0.5, 0.5, 0.5 * max(-face.slowest, face.fastest)});
  }
};

/// Harten, Lax & van Leer (1983).
struct Hll {
  template <class Eq>
  HALFMOON_INLINE static Conserved flux(const Eq& eq, const RiemannProblem& face) {
    return weighted_flux(eq, face, hll_weights(face.slowest, face.fastest));
  }
};

/// The contact wave, across which normal velocity and total pressure are continuous.
struct Contact {
  Pack speed;
  Pack pressure;
  Pack left_mass;  ///< ρ(S - u): the mass that the left outer wave sweeps up per time; negative
  Pack right_mass;
};

/// Miyoshi & Kusano (2005), eqs. 38 and 41.
HALFMOON_INLINE Contact contact_between(const Region& left, const Region& right,
                                        const RiemannProblem& face) {
  const Pack left_mass = left.rho * (face.slowest - left.u);
  const Pack right_mass = right.rho * (face.fastest - right.u);
  const Pack scale = inverse(right_mass - left_mass);
  const Pack left_share = -left_mass * scale;
  const Pack right_share = right_mass * scale;
  // Written about the means, so that mirror images meet at exactly zero speed.
  const Pack lean = 0.5 * (right_mass + left_mass) * scale;
  const Pack du = right.u - left.u;
  const Pack dp = right.pressure - left.pressure;
  return {0.5 * (left.u + right.u) + (lean * du - dp * scale),
          right_share * left.pressure + left_share * right.pressure - left_share * right_mass * du,
          left_mass, right_mass};
}

/// The energy behind an outer wave of speed `wave` (Miyoshi & Kusano 2005, eq. 48), given the rest
/// of that region and 1/(wave - contact speed).
template <class Eq>
HALFMOON_INLINE Pack energy_behind(const Region& outer, const Region& star, Pack bn, Pack wave,
                                   Pack inverse_gap) {
  Pack work = star.pressure * star.u - outer.pressure * outer.u;
  if constexpr (Eq::magnetic) work += bn * (Eq::v_dot_b(outer, bn) - Eq::v_dot_b(star, bn));
  return ((wave - outer.u) * outer.energy + work) * inverse_gap;
}

/// Toro, Spruce & Speares (1994), and in MHD Li (2005). Isothermal gas has no contact, and only
/// its shear waves are restored.
struct Hllc {
  template <class Eq>
  HALFMOON_INLINE static Conserved flux(const Eq& eq, const RiemannProblem& face) {
    if constexpr (Eq::thermal) {
      return with_contact(eq, face);
    } else {
      const Conserved f = Hll::flux(eq, face);
      const Mask from_left = f.mass > Pack(0.0);
      return {f.mass, f.mu, f.mass * select(from_left, face.left.v, face.right.v),
              f.mass * select(from_left, face.left.w, face.right.w)};
    }
  }

 private:
  template <class Eq>
  HALFMOON_INLINE static Conserved with_contact(const Eq& eq, const RiemannProblem& face) {
    const Region left = eq.region(face.left, face.bn);
    const Region right = eq.region(face.right, face.bn);
    const Contact contact = contact_between(left, right, face);

    const Mask from_left = contact.speed >= Pack(0.0);
    const Region outer = either(from_left, left, right);
    const Pack wave = select(from_left, face.slowest, face.fastest);
    const Pack mass = select(from_left, contact.left_mass, contact.right_mass);
    const Pack inverse_gap = inverse(wave - contact.speed);

    Region star{mass * inverse_gap, contact.speed, outer.v, outer.w,
                outer.bv,           outer.bw,      0.0,     contact.pressure};
    const Mask is_outer = face.slowest * face.fastest >= Pack(0.0);
    if constexpr (Eq::magnetic) {
      return either(is_outer, Eq::flux(outer, face.bn),
                    across_mean_field<Eq>(face, left, right, outer, star, wave, inverse_gap));
    } else {
      star.energy = energy_behind<Eq>(outer, star, face.bn, wave, inverse_gap);
      return Eq::flux(either(is_outer, outer, star), face.bn);
    }
  }

  /// Both star regions have the field, and the v·B, of the HLL mean state.
  template <class Eq>
  HALFMOON_INLINE static Conserved across_mean_field(const RiemannProblem& face, const Region& left,
                                                     const Region& right, const Region& outer,
                                                     Region& star, Pack wave, Pack inverse_gap) {
    const Pack bn = face.bn;
    const Pack inverse_width = inverse(face.fastest - face.slowest);
    const Conserved mean = each(
        [&](Pack flux_left, Pack flux_right, Pack of_left, Pack of_right) {
          return (face.fastest * of_right - face.slowest * of_left - (flux_right - flux_left)) *
                 inverse_width;
        },
        Eq::flux(left, bn), Eq::flux(right, bn), Eq::conserved(left), Eq::conserved(right));
    const Pack volume = inverse(mean.mass);
    star.bv = mean.bv;
    star.bw = mean.bw;
    star.v = mean.mv * volume;
    star.w = mean.mw * volume;

    const Pack swept = outer.rho * (wave - outer.u);
    const Conserved behind{star.rho,
                           star.rho * star.u,
                           (swept * outer.v - bn * (star.bv - outer.bv)) * inverse_gap,
                           (swept * outer.w - bn * (star.bw - outer.bw)) * inverse_gap,
                           energy_behind<Eq>(outer, star, bn, wave, inverse_gap),
                           star.bv,
                           star.bw};
    return each([&](Pack f, Pack after, Pack before) { return f + wave * (after - before); },
                Eq::flux(outer, bn), behind, Eq::conserved(outer));
  }
};

}  // namespace halfmoon::fluid
