// Matter as radiation sees it: something with a density and a temperature, which takes up momentum.
// The gas is such an absorber.
#pragma once

#include "Grid/field.hpp"

namespace halfmoon::absorber {

/// The variables of an absorber's field.
inline constexpr int density = 0;
inline constexpr int momentum = 1;  ///< three components
inline constexpr int internal_energy = 4;
inline constexpr int variables = 5;

/// T = e/(ρ c_v).
inline double temperature(const Field& field, Index cell, double specific_heat) {
  return field(internal_energy, cell) / (field(density, cell) * specific_heat);
}

}  // namespace halfmoon::absorber
