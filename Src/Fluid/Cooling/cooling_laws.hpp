// The losses of optically thin gas, in code units, for packs of cells.
#pragma once

#include "Core/cooling_config.hpp"
#include "Core/simd.hpp"
#include "Core/units.hpp"

namespace halfmoon::fluid {

/// Bremsstrahlung of ionised hydrogen: dp/dt = -C ρ^(3/2) √p.
class PowerLaw {
 public:
  PowerLaw(const Units& units, double gamma);

  /// The exact solution.
  HALFMOON_INLINE Pack pressure_after(Pack rho, Pack pressure, double dt) const {
    return square(max(sqrt(pressure) - (0.5 * constant_ * dt) * rho * sqrt(rho), Pack(0.0)));
  }

 private:
  double constant_;
};

/// Of fully ionised gas with these shares of the mass.
double ionised_molecular_weight(double hydrogen, double helium);

/// A volume loses n_e n_H Λ(T), with Λ linear between the rows of a table and zero outside.
class TabulatedLaw {
 public:
  TabulatedLaw(const CoolingConfig& table, const Units& units, double hydrogen, double helium);

  /// The losses fade out towards the `least` temperature.
  Pack power(Pack rho, Pack temperature, double least) const;

 private:
  double losses_at(double temperature) const;

  const CoolingConfig& table_;
  double factor_;  ///< the power over ρ²Λ
};

}  // namespace halfmoon::fluid
