#pragma once

/// The variables of the field through which radiation sees and changes the gas.
namespace halfmoon::absorber {
inline constexpr int density = 0;
inline constexpr int momentum = 1;  ///< three components
inline constexpr int internal_energy = 4;
inline constexpr int variables = 5;
}  // namespace halfmoon::absorber
