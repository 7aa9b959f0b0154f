// What the tests of matter and light share.
#pragma once

#include "Driver/closures.hpp"
#include "Radiation/model.hpp"

namespace halfmoon::radiation {

/// κ = (ν / 1e12 Hz)^power cm²/g from 1e8 to 1e17 Hz, and σ = `albedo` κ.
inline DustSpecies power_law(double power, double albedo = 0) {
  DustSpecies dust;
  for (int n = 0; n <= 90; ++n) {
    const double frequency = dust.table.frequency.emplace_back(1e8 * std::pow(10, 0.1 * n));
    dust.table.scattering.push_back(
        albedo * dust.table.absorption.emplace_back(std::pow(frequency / 1e12, power)));
    dust.table.asymmetry.push_back(0.25);
  }
  return dust;
}

inline Parameters in_cgs(const std::string& closure) {
  return {{.enabled = true}, {}, {1, 1, 1}, 2, *closure_named(closure).kernels, {}};
}

}  // namespace halfmoon::radiation
