// Roe's (1981) linearised Riemann solver, in MHD with the averages of Cargo & Gallice (1997).
#pragma once

#include "Fluid/Riemann/hll.hpp"
#include "Fluid/Riemann/waves.hpp"

namespace halfmoon::fluid {

/// At the Roe average, jumps of the conserved variables are exactly linear in the primitive ones,
/// which obey the ordinary wave equations if δp + X δρ takes the place of δp.
struct Roe {
  template <class Eq>
  HALFMOON_INLINE static Conserved flux(const Eq& eq, const RiemannProblem& face) {
    const Primitive& l = face.left;
    const Primitive& r = face.right;
    const Average mean = average(eq, face);
    Primitive jump{r.rho - l.rho, r.u - l.u,   r.v - l.v,  r.w - l.w,
                   r.p - l.p,     r.bv - l.bv, r.bw - l.bw};
    if constexpr (Eq::magnetic) jump.p += mean.x * jump.rho;

    using System = Waves<Eq::magnetic>;
    const System waves(mean.state, face.bn, mean.sound_speed2);
    typename System::Amplitudes amplitudes = waves.project(jump);
    const Mask is_physical = leaves_gas(waves, amplitudes, l, r);
    const typename System::Amplitudes speeds = waves.speeds();
#pragma GCC unroll 7
    for (int n = 0; n < System::count; ++n) {
      const Pack speed = abs(mean.state.u + speeds[n]);
      amplitudes[n] *= n < 2 ? with_entropy_fix(speed, jump.u) : speed;
    }

    const Conserved f =
        each([](Pack central, Pack upwind) { return central - 0.5 * upwind; },
             central_flux(eq, face), conserved_change(eq, mean, waves.combine(amplitudes)));
    return either(is_physical, f, any(!is_physical) ? Hll::flux(eq, face) : Conserved{});
  }

 private:
  struct Average {
    Primitive state;
    Pack x;  ///< δB²/2(√ρ_L + √ρ_R)²
    Pack sound_speed2;
  };

  template <class Eq>
  HALFMOON_INLINE static Average average(const Eq& eq, const RiemannProblem& face) {
    const Primitive& l = face.left;
    const Primitive& r = face.right;
    const Pack inverse_left = inverse_sqrt(l.rho);
    const Pack inverse_right = inverse_sqrt(r.rho);
    const Pack root_left = l.rho * inverse_left;
    const Pack root_right = r.rho * inverse_right;
    const Pack scale = inverse(root_left + root_right);
    const Pack a = root_left * scale;
    const Pack b = root_right * scale;

    Average mean{{root_left * root_right, a * l.u + b * r.u, a * l.v + b * r.v, a * l.w + b * r.w,
                  0.0, b * l.bv + a * r.bv, b * l.bw + a * r.bw},
                 0.0,
                 eq.gamma * (l.p * inverse_left + r.p * inverse_right) * scale};
    if constexpr (Eq::thermal) {
      const Pack dv2 = square(r.u - l.u) + square(r.v - l.v) + square(r.w - l.w);
      mean.sound_speed2 += 0.5 * (eq.gamma - 1.0) * a * b * dv2;
    }
    if constexpr (Eq::magnetic) {
      // With the enthalpy written out, eq. 4.17 of Cargo & Gallice is a sum of positive terms.
      mean.x = 0.5 * (square(r.bv - l.bv) + square(r.bw - l.bw)) * square(scale);
      mean.sound_speed2 += eq.gamma * mean.x;
    }
    return mean;
  }

  /// Harten's parabola keeps a transonic rarefaction from turning into a shock.
  HALFMOON_INLINE static Pack with_entropy_fix(Pack speed, Pack expansion) {
    const Pack width = 2.0 * expansion;
    return select(speed < width, 0.5 * (square(speed) * inverse(width) + width), speed);
  }

  /// Strong rarefactions have no linearisation with positive states (Einfeldt et al. 1991).
  template <class System>
  HALFMOON_INLINE static Mask leaves_gas(const System& waves,
                                         const typename System::Amplitudes& amplitudes,
                                         const Primitive& left, const Primitive& right) {
    typename System::Amplitudes unit;
    unit.fill(0.0);
    unit[0] = 1.0;
    const Primitive fast = waves.combine(unit);
    const Pack rho = min(left.rho + amplitudes[0] * fast.rho, right.rho - amplitudes[1] * fast.rho);
    const Pack p = min(left.p + amplitudes[0] * fast.p, right.p - amplitudes[1] * fast.p);
    return min(rho, p) > Pack(0.0);
  }

  template <class Eq>
  HALFMOON_INLINE static Conserved central_flux(const Eq& eq, const RiemannProblem& face) {
    return each([](Pack left, Pack right) { return 0.5 * (left + right); },
                Eq::flux(eq.region(face.left, face.bn), face.bn),
                Eq::flux(eq.region(face.right, face.bn), face.bn));
  }

  template <class Eq>
  HALFMOON_INLINE static Conserved conserved_change(const Eq& eq, const Average& mean,
                                                    const Primitive& d) {
    const Primitive& s = mean.state;
    Pack energy = 0.5 * (s.u * s.u + s.v * s.v + s.w * s.w) * d.rho +
                  s.rho * (s.u * d.u + s.v * d.v + s.w * d.w) + eq.energy_per_pressure * d.p;
    if constexpr (Eq::magnetic) {
      energy += (1.0 - eq.energy_per_pressure) * mean.x * d.rho + s.bv * d.bv + s.bw * d.bw;
    }
    return {d.rho,
            s.u * d.rho + s.rho * d.u,
            s.v * d.rho + s.rho * d.v,
            s.w * d.rho + s.rho * d.w,
            energy,
            d.bv,
            d.bw};
  }
};

}  // namespace halfmoon::fluid
