// Linear combinations of the states of a Runge-Kutta step, row by row.
#pragma once

#include "Core/simd.hpp"
#include "Grid/field.hpp"

namespace halfmoon::radiation {

/// result = a x + b y, for `count` variables of one row.
inline void blend_rows(double* result, double a, const double* x, double b, const double* y,
                       int count, const Field& like) {
  const std::ptrdiff_t pitch = like.pitch();
  const int cells = like.shape().cells[0];
  for (std::ptrdiff_t first = 0; first < count * pitch; first += pitch) {
    for (std::ptrdiff_t at = first; at < first + cells; at += lanes) {
      store(result + at, a * load(x + at) + b * load(y + at));
    }
  }
}

/// result = a x + (1 - a) y for the gas of one row, from its momentum on. Kinetic energy is not
/// linear in the momentum, so what mixing the momenta takes from it becomes heat.
inline void blend_moving_gas(double* result, double a, const double* x, const double* y,
                             const double* density, const Field& like) {
  const std::ptrdiff_t pitch = like.pitch();
  for (int i = 0; i < like.shape().cells[0]; i += lanes) {
    Pack jump_squared(0.0);
    for (std::ptrdiff_t at = i; at < i + 3 * pitch; at += pitch) {
      jump_squared += square(load(x + at) - load(y + at));
      store(result + at, a * load(x + at) + (1 - a) * load(y + at));
    }
    const std::ptrdiff_t at = i + 3 * pitch;
    store(result + at, a * load(x + at) + (1 - a) * load(y + at) +
                           (0.5 * a * (1 - a)) * jump_squared * inverse(load(density + i)));
  }
}

}  // namespace halfmoon::radiation
