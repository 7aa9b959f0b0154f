// The ideal HD and MHD equations in the frame of a face: u is the normal velocity, and v and w are
// the tangential ones in cyclic order. The magnetic pressure is B²/2.
//
// The structs here are built member by member and never copied whole: GCC would copy them through
// memory, which costs a solver a third of its speed.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::fluid {

/// Isothermal gas has p = ρc². Members that a system lacks are never computed.
struct Primitive {
  Pack rho = 0.0;
  Pack u = 0.0;
  Pack v = 0.0;
  Pack w = 0.0;
  Pack p = 0.0;
  Pack bv = 0.0;
  Pack bw = 0.0;
};

/// Densities of the conserved quantities, or their fluxes.
struct Conserved {
  Pack mass = 0.0;
  Pack mu = 0.0;
  Pack mv = 0.0;
  Pack mw = 0.0;
  Pack energy = 0.0;
  Pack bv = 0.0;
  Pack bw = 0.0;
};

/// `operation` applied to each component of some sets of conserved quantities.
template <class Operation, class... Sets>
HALFMOON_INLINE Conserved each(Operation operation, const Sets&... sets) {
  return {operation(sets.mass...), operation(sets.mu...),     operation(sets.mv...),
          operation(sets.mw...),   operation(sets.energy...), operation(sets.bv...),
          operation(sets.bw...)};
}

/// A region of a Riemann fan. Inside the fan, energy and pressure follow from jump conditions and
/// not from the equation of state.
struct Region {
  Pack rho;
  Pack u;
  Pack v;
  Pack w;
  Pack bv;
  Pack bw;
  Pack energy;
  Pack pressure;  ///< thermal plus magnetic
};

HALFMOON_INLINE Region either(Mask take_first, const Region& a, const Region& b) {
  return {select(take_first, a.rho, b.rho),       select(take_first, a.u, b.u),
          select(take_first, a.v, b.v),           select(take_first, a.w, b.w),
          select(take_first, a.bv, b.bv),         select(take_first, a.bw, b.bw),
          select(take_first, a.energy, b.energy), select(take_first, a.pressure, b.pressure)};
}

HALFMOON_INLINE Conserved either(Mask take_first, const Conserved& a, const Conserved& b) {
  return each([&](Pack x, Pack y) { return select(take_first, x, y); }, a, b);
}

/// √x for x ≥ 0, without the divider where the machine has a faster way.
HALFMOON_INLINE Pack root(Pack x) { return x * inverse_sqrt(max(x, Pack(tiny))); }

/// The two states at a pack of faces, and bounds on the speeds of the waves between them.
struct RiemannProblem {
  Primitive left;
  Primitive right;
  Pack bn = 0.0;  ///< the normal field
  Pack slowest = 0.0;
  Pack fastest = 0.0;
};

template <bool Magnetic, bool Thermal>
struct Equations {
  static constexpr bool magnetic = Magnetic;
  static constexpr bool thermal = Thermal;

  explicit Equations(double adiabatic_index)
      : gamma(Thermal ? adiabatic_index : 1.0),
        energy_per_pressure(Thermal ? 1 / (adiabatic_index - 1) : 0.0) {}

  Pack gamma;
  Pack energy_per_pressure;

  HALFMOON_INLINE Region region(const Primitive& s, Pack bn) const {
    Pack energy = energy_per_pressure * s.p + 0.5 * s.rho * (s.u * s.u + s.v * s.v + s.w * s.w);
    Pack pressure = s.p;
    if constexpr (magnetic) {
      const Pack field_energy = 0.5 * (bn * bn + (s.bv * s.bv + s.bw * s.bw));
      energy += field_energy;
      pressure += field_energy;
    }
    return {s.rho, s.u, s.v, s.w, s.bv, s.bw, energy, pressure};
  }

  HALFMOON_INLINE static Conserved conserved(const Region& s) {
    return {s.rho, s.rho * s.u, s.rho * s.v, s.rho * s.w, s.energy, s.bv, s.bw};
  }

  HALFMOON_INLINE static Pack v_dot_b(const Region& s, Pack bn) {
    return s.u * bn + s.v * s.bv + s.w * s.bw;
  }

  HALFMOON_INLINE static Conserved flux(const Region& s, Pack bn) {
    const Pack mass = s.rho * s.u;
    Conserved f{mass, mass * s.u + s.pressure, mass * s.v, mass * s.w,
                (s.energy + s.pressure) * s.u};
    if constexpr (magnetic) {
      f.mu -= bn * bn;
      f.mv -= bn * s.bv;
      f.mw -= bn * s.bw;
      f.energy -= bn * v_dot_b(s, bn);
      f.bv = s.u * s.bv - bn * s.v;
      f.bw = s.u * s.bw - bn * s.w;
    }
    return f;
  }

  /// The fast magnetosonic speed, 2ρc² = γp + B² + √((γp - B²)² + 4γp B_t²), or that of sound.
  HALFMOON_INLINE Pack fast_speed(const Primitive& s, Pack bn) const {
    Pack stiffness = thermal ? gamma * s.p : s.p;
    if constexpr (magnetic) {
      const Pack tangential = s.bv * s.bv + s.bw * s.bw;
      const Pack field = bn * bn + tangential;
      const Pack splitting = root(square(stiffness - field) + 4.0 * stiffness * tangential);
      stiffness = 0.5 * (stiffness + field + splitting);
    }
    return stiffness * inverse_sqrt(stiffness * s.rho);
  }

  /// The estimates of Davis (1988).
  HALFMOON_INLINE void bound_speeds(RiemannProblem& face) const {
    const Pack left = fast_speed(face.left, face.bn);
    const Pack right = fast_speed(face.right, face.bn);
    face.slowest = min(face.left.u - left, face.right.u - right);
    face.fastest = max(face.left.u + left, face.right.u + right);
  }
};

}  // namespace halfmoon::fluid
