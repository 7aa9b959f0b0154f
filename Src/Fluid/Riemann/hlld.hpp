// The HLLD Riemann solvers. Their regions obey the jump conditions, so the flux is simply that of
// the region in which the face lies.
#pragma once

#include "Fluid/Riemann/hll.hpp"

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
  /// The gas behind a fast wave.
  struct Star {
    Pack root_density;
    Pack alfven_speed;
    Pack inverse_gap;  ///< 1/(S - u*)
    Pack v;
    Pack w;
    Pack bv;
    Pack bw;
  };

  /// Miyoshi & Kusano (2005), eqs. 43 to 47. `mass` is ρ(S - u), and `speed` is u*.
  HALFMOON_INLINE static Star behind_fast_wave(const Region& outer, Pack bn, Pack mass, Pack wave,
                                               Pack speed) {
    const Pack gap = wave - speed;
    const Pack inertia = mass * gap;
    const Pack inverse_root = inverse_sqrt(inertia);
    const Pack lead = inertia - bn * bn;
    // Where the fast wave does not outrun the Alfvén wave, it leaves the tangential field alone.
    const Pack compression =
        select(lead > 1e-4 * inertia, (speed - outer.u) * inverse(lead), Pack(0.0));
    const Pack amplification = 1.0 + mass * compression;
    const Pack deflection = bn * compression;
    return {abs(mass) * inverse_root,        abs(bn * gap) * inverse_root,
            mass * square(inverse_root),     outer.v - deflection * outer.bv,
            outer.w - deflection * outer.bw, outer.bv * amplification,
            outer.bw * amplification};
  }

  /// The one of the two that lies on the face's side of the contact, still without its energy.
  HALFMOON_INLINE static Region nearer_star(Mask from_left, const Star& l, const Star& r,
                                            Pack speed, Pack pressure) {
    return {square(select(from_left, l.root_density, r.root_density)),
            speed,
            select(from_left, l.v, r.v),
            select(from_left, l.w, r.w),
            select(from_left, l.bv, r.bv),
            select(from_left, l.bw, r.bw),
            0.0,
            pressure};
  }

  /// What becomes of `star` between the Alfvén waves (eqs. 59 to 62), but for its energy.
  HALFMOON_INLINE static Region between_alfven_waves(const Star& l, const Star& r, Pack sign,
                                                     const Region& star) {
    const Pack scale = inverse(l.root_density + r.root_density);
    const Pack of_left = l.root_density * scale;
    const Pack of_right = r.root_density * scale;
    const Pack push = sign * scale;
    const Pack twist = sign * l.root_density * of_right;
    return {star.rho,
            star.u,
            of_left * l.v + of_right * r.v + push * (r.bv - l.bv),
            of_left * l.w + of_right * r.w + push * (r.bw - l.bw),
            of_right * l.bv + of_left * r.bv + twist * (r.v - l.v),
            of_right * l.bw + of_left * r.bw + twist * (r.w - l.w),
            star.energy,
            star.pressure};
  }

  template <class Eq>
  HALFMOON_INLINE static Conserved ideal(const Eq& eq, const RiemannProblem& face) {
    const Pack bn = face.bn;
    const Region left = eq.region(face.left, bn);
    const Region right = eq.region(face.right, bn);
    const Contact contact = contact_between(left, right, face);
    const Star left_star =
        behind_fast_wave(left, bn, contact.left_mass, face.slowest, contact.speed);
    const Star right_star =
        behind_fast_wave(right, bn, contact.right_mass, face.fastest, contact.speed);

    const Mask from_left = contact.speed >= Pack(0.0);
    const Region outer = either(from_left, left, right);
    Region star = nearer_star(from_left, left_star, right_star, contact.speed, contact.pressure);
    star.energy =
        energy_behind<Eq>(outer, star, bn, select(from_left, face.slowest, face.fastest),
                          select(from_left, left_star.inverse_gap, right_star.inverse_gap));

    const Pack sign = copysign(Pack(1.0), bn);
    Region inner = between_alfven_waves(left_star, right_star, sign, star);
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
    const Star left_star = behind_fast_wave(left, bn, left_mass, face.slowest, speed);
    const Star right_star = behind_fast_wave(right, bn, right_mass, face.fastest, speed);

    const Region star = nearer_star(speed >= Pack(0.0), left_star, right_star, speed, 0.0);
    const Region inner = between_alfven_waves(left_star, right_star, copysign(Pack(1.0), bn), star);
    const Region fan = either(abs(speed) < left_star.alfven_speed, inner, star);

    const Mask is_outer = face.slowest * face.fastest >= Pack(0.0);
    const Region outer = either(face.slowest >= Pack(0.0), left, right);
    Conserved f = Eq::flux(either(is_outer, outer, fan), bn);
    f.mu = Hll::flux(eq, face).mu;
    return f;
  }
};

}  // namespace halfmoon::fluid
