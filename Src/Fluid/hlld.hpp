// The HLLD Riemann solvers. Their regions obey the jump conditions, so the flux is simply that of
// the region in which the face lies.
#pragma once

#include "Fluid/hll.hpp"

namespace halfmoon::fluid {

struct Hlld {
  template <class Eq>
  HALFMOON_INLINE static Conserved flux(const Eq& eq, const RiemannProblem& face) {
    if constexpr (Eq::thermal) {
      return ideal(eq, face);
    } else {
      return isothermal(eq, face);
    }
  }

 private:
  /// The region behind a fast wave, with √ρ and the Alfvén speed there.
  struct Star {
    Region region;
    Pack root_density;
    Pack alfven_speed;
  };

  /// Miyoshi & Kusano (2005), eqs. 43 to 47, without the energy. `mass` is ρ(S - u) and `gap` is
  /// S - u*.
  HALFMOON_INLINE static Star behind_fast_wave(const Region& outer, Pack bn, Pack mass, Pack gap,
                                               Pack speed, Pack& inverse_gap) {
    const Pack inertia = mass * gap;
    const Pack inverse_root = inverse_sqrt(inertia);
    const Pack lead = inertia - bn * bn;
    // Where the fast wave does not outrun the Alfvén wave, it leaves the tangential field alone.
    const Pack compression =
        select(lead > 1e-4 * inertia, (speed - outer.u) * inverse(lead), Pack(0.0));
    const Pack amplification = 1.0 + mass * compression;
    const Pack deflection = bn * compression;
    const Pack root_density = abs(mass) * inverse_root;
    inverse_gap = mass * square(inverse_root);

    Region star = outer;
    star.rho = square(root_density);
    star.u = speed;
    star.v -= deflection * outer.bv;
    star.w -= deflection * outer.bw;
    star.bv *= amplification;
    star.bw *= amplification;
    return {star, root_density, abs(bn * gap) * inverse_root};
  }

  /// Sets the tangential components between the Alfvén waves (eqs. 59 to 62).
  HALFMOON_INLINE static void cross_alfven_waves(const Star& left, const Star& right, Pack sign,
                                                 Region& inner) {
    const Pack scale = inverse(left.root_density + right.root_density);
    const Pack of_left = left.root_density * scale;
    const Pack of_right = right.root_density * scale;
    const Pack push = sign * scale;
    const Pack twist = sign * left.root_density * of_right;
    const Region& l = left.region;
    const Region& r = right.region;
    inner.v = of_left * l.v + of_right * r.v + push * (r.bv - l.bv);
    inner.w = of_left * l.w + of_right * r.w + push * (r.bw - l.bw);
    inner.bv = of_right * l.bv + of_left * r.bv + twist * (r.v - l.v);
    inner.bw = of_right * l.bw + of_left * r.bw + twist * (r.w - l.w);
  }

  template <class Eq>
  HALFMOON_INLINE static Conserved ideal(const Eq& eq, const RiemannProblem& face) {
    const Pack bn = face.bn;
    const Region left = eq.region(face.left, bn);
    const Region right = eq.region(face.right, bn);
    const Contact contact = contact_between(left, right, face);
    Pack inverse_left_gap;
    Pack inverse_right_gap;
    const Star left_star = behind_fast_wave(
        left, bn, contact.left_mass, face.slowest - contact.speed, contact.speed, inverse_left_gap);
    const Star right_star =
        behind_fast_wave(right, bn, contact.right_mass, face.fastest - contact.speed, contact.speed,
                         inverse_right_gap);

    // Only the regions on the face's side of the contact need an energy.
    const Mask from_left = contact.speed >= Pack(0.0);
    const Region outer = either(from_left, left, right);
    Region star = either(from_left, left_star.region, right_star.region);
    star.pressure = contact.pressure;
    star.energy = energy_behind<Eq>(outer, star, bn, select(from_left, face.slowest, face.fastest),
                                    select(from_left, inverse_left_gap, inverse_right_gap));

    const Pack sign = copysign(Pack(1.0), bn);
    Region inner = star;
    cross_alfven_waves(left_star, right_star, sign, inner);
    inner.energy += select(from_left, -left_star.root_density, right_star.root_density) * sign *
                    (Eq::v_dot_b(star, bn) - Eq::v_dot_b(inner, bn));  // eq. 63

    const Mask is_inner =
        abs(contact.speed) < select(from_left, left_star.alfven_speed, right_star.alfven_speed);
    const Mask is_outer = face.slowest * face.fastest >= Pack(0.0);
    return Eq::flux(either(is_outer, outer, either(is_inner, inner, star)), bn);
  }

  /// Mignone (2007): density and normal momentum are those of HLL throughout the fan.
  template <class Eq>
  HALFMOON_INLINE static Conserved isothermal(const Eq& eq, const RiemannProblem& face) {
    const Pack bn = face.bn;
    const Region left = eq.region(face.left, bn);
    const Region right = eq.region(face.right, bn);
    const Pack left_mass = left.rho * (face.slowest - left.u);
    const Pack right_mass = right.rho * (face.fastest - right.u);
    const Pack speed =
        (face.slowest * right_mass - face.fastest * left_mass) * inverse(right_mass - left_mass);
    Pack unused;
    const Star left_star =
        behind_fast_wave(left, bn, left_mass, face.slowest - speed, speed, unused);
    const Star right_star =
        behind_fast_wave(right, bn, right_mass, face.fastest - speed, speed, unused);

    const Mask from_left = speed >= Pack(0.0);
    const Region star = either(from_left, left_star.region, right_star.region);
    Region inner = star;
    cross_alfven_waves(left_star, right_star, copysign(Pack(1.0), bn), inner);
    const Region fan = either(abs(speed) < left_star.alfven_speed, inner, star);

    const Mask is_outer = face.slowest * face.fastest >= Pack(0.0);
    const Region outer = either(face.slowest >= Pack(0.0), left, right);
    Conserved f = Eq::flux(either(is_outer, outer, fan), bn);
    f.mu = Hll::flux(eq, face).mu;
    return f;
  }
};

}  // namespace halfmoon::fluid
