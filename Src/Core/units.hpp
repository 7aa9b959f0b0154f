// Physical constants and the size of the code units.
#pragma once

#include <cmath>

namespace halfmoon {

/// Constants in cgs, with PLUTO's digits so that one set-up means the same in both codes.
namespace cgs {
inline constexpr double amu = 1.66053886e-24;
inline constexpr double au = 1.49597892e13;
inline constexpr double boltzmann = 1.3806505e-16;
inline constexpr double gravitation = 6.6726e-8;
inline constexpr double jupiter_mass = 1.8986e30;
inline constexpr double light_speed = 2.99792458e10;
inline constexpr double planck = 6.62606876e-27;
inline constexpr double proton_mass = 1.67262171e-24;
inline constexpr double solar_mass = 2e33;
inline constexpr double solar_radius = 6.96e10;
inline constexpr double stefan_boltzmann = 5.67051e-5;
inline constexpr double radiation_constant = 4 * stefan_boltzmann / light_speed;
inline constexpr double year = 3.15576e7;
}  // namespace cgs

/// One code unit of each quantity, in cgs. Temperatures are always in kelvin.
struct Units {
  double density = cgs::proton_mass;
  double length = cgs::au;
  double velocity = 1e5;

  double time() const { return length / velocity; }
  double pressure() const { return density * velocity * velocity; }
  double opacity() const { return 1 / (density * length); }
  double magnetic_field() const { return std::sqrt(4 * M_PI * pressure()); }
  /// T = kelvin() μ p / ρ.
  double kelvin() const { return velocity * velocity * cgs::amu / cgs::boltzmann; }
};

}  // namespace halfmoon
