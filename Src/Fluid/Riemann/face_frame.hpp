// Between rows of variables and the frame of a face.
#pragma once

#include "Fluid/Riemann/equations.hpp"
#include "Fluid/Riemann/riemann_rows.hpp"
#include "Fluid/state.hpp"

namespace halfmoon::fluid {

/// The distances, in doubles, from the density to the other variables of a cell.
struct FaceFrame {
  FaceFrame(int axis, bool thermal, std::ptrdiff_t pitch)
      : u((Layout::velocity + axis) * pitch),
        v((Layout::velocity + (axis + 1) % 3) * pitch),
        w((Layout::velocity + (axis + 2) % 3) * pitch),
        p(Layout::pressure * pitch),
        bn(u + (Layout::first_field(thermal) - Layout::velocity) * pitch),
        bv(v + (bn - u)),
        bw(w + (bn - u)) {}

  std::ptrdiff_t u;
  std::ptrdiff_t v;
  std::ptrdiff_t w;
  std::ptrdiff_t p;
  std::ptrdiff_t bn;
  std::ptrdiff_t bv;
  std::ptrdiff_t bw;

  /// `sound_speed2` is only read for isothermal gas.
  template <class Eq>
  HALFMOON_INLINE Primitive read(const double* cell, const double* sound_speed2, int i) const {
    const double* at = cell + i;
    Primitive s{load(at), load(at + u), load(at + v), load(at + w)};
    if constexpr (Eq::thermal) {
      s.p = load(at + p);
    } else {
      s.p = s.rho * load(sound_speed2 + i);
    }
    if constexpr (Eq::magnetic) {
      s.bv = load(at + bv);
      s.bw = load(at + bw);
    }
    return s;
  }

  /// The states of a Riemann problem, without the speeds.
  template <class Eq>
  HALFMOON_INLINE RiemannProblem read(const RiemannRow& row, int i) const {
    RiemannProblem face{read<Eq>(row.left[0], row.sound_speed2, i),
                        read<Eq>(row.right[0], row.sound_speed2, i)};
    if constexpr (Eq::magnetic) face.bn = load(row.normal_field + i);
    return face;
  }

  /// Takes a `Primitive` or a `Conserved`.
  template <class Eq, class Variables>
  HALFMOON_INLINE void write(double* at, const Variables& variables) const {
    const auto& [mass, normal, first, second, thermal, first_field, second_field] = variables;
    store(at, mass);
    store(at + u, normal);
    store(at + v, first);
    store(at + w, second);
    if constexpr (Eq::thermal) store(at + p, thermal);
    if constexpr (Eq::magnetic) {
      store(at + bv, first_field);
      store(at + bw, second_field);
    }
  }
};

/// Returns `visitor(std::type_identity<Equations<...>>{})` for the system that the settings name.
template <class Visitor>
auto visit_equations(const FluidConfig& config, Visitor visitor) {
  using std::type_identity;
  if (config.magnetic) {
    return config.isothermal ? visitor(type_identity<Equations<true, false>>{})
                             : visitor(type_identity<Equations<true, true>>{});
  }
  return config.isothermal ? visitor(type_identity<Equations<false, false>>{})
                           : visitor(type_identity<Equations<false, true>>{});
}

}  // namespace halfmoon::fluid
