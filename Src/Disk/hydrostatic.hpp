// A disk in both radiative and hydrostatic equilibrium, found by iterating the two.
#pragma once

#include <string>
#include <vector>

#include "Step/operator.hpp"

namespace halfmoon {

/// The other operators, which give the disk its temperature.
struct ThermalPhysics {
  std::function<std::vector<std::string>(const ProgressCallback&)> find_equilibrium;
  std::function<void()> follow_matter;
};

/// Changes the density, temperature and velocity of the matter, and keeps the mass of each radial
/// shell at each azimuth. Collective. Returns lines for the log. Throws if the set-up does not suit
/// or the iterations run out, leaving the state that was reached.
std::vector<std::string> find_hydrostatic_equilibrium(const OperatorContext& context,
                                                      const ThermalPhysics& thermal);

}  // namespace halfmoon
