// With orbital advection, the Riemann problems are solved in the frame of the rings' mean motion.
// The faces along the orbit then move with the ring, and the shift makes up for that.
#pragma once

#include "Fluid/Magnetic/emf.hpp"

namespace halfmoon::fluid {

/// Takes the rings' `speed` from the velocity along the orbit.
inline void enter_orbital_frame(const double* speed, Span span, double* velocity) {
  for (int i = span.begin; i < span.end; i += lanes)
    store(velocity + i, load(velocity + i) - load(speed + i));
}

/// F_m = F_m' + w F_ρ and F_E = F_E' + w F_m' + w² F_ρ/2. The field's fluxes stay as they are,
/// since the shift also stretches the field.
inline void leave_orbital_frame(const Layout& layout, int orbit_axis, const double* speed,
                                Span span, Rows flux) {
  double* momentum = flux[Layout::velocity + orbit_axis];
  double* energy = flux[Layout::pressure];
  const bool thermal = layout.thermal;
  for (int i = span.begin; i < span.end; i += lanes) {
    const Pack w = load(speed + i);
    const Pack carried = w * load(flux[Layout::density] + i);
    const Pack residual = load(momentum + i);
    store(momentum + i, residual + carried);
    if (thermal) store(energy + i, load(energy + i) + w * (residual + 0.5 * carried));
  }
}

/// Upwind constrained transport has compared the faces' residual velocity with the cells' whole
/// one.
inline void correct_increments(const double* speed, Span span, Rows keep) {
  for (const int increment : {kept::left_increment, kept::right_increment}) {
    for (int i = span.begin; i < span.end; i += lanes)
      store(keep[increment] + i, load(keep[increment] + i) + load(speed + i));
  }
}

}  // namespace halfmoon::fluid
