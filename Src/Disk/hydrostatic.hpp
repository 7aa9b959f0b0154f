// A disk in both radiative and hydrostatic equilibrium, found by iterating the two.
#pragma once

#include <string>
#include <vector>

#include "Radiation/radiation.hpp"

namespace halfmoon {

struct Config;
struct FluidHooks;

/// Changes the density, temperature and velocity of `radiation.absorber()`, and keeps the mass of
/// each radial shell at each azimuth. Collective. Returns lines for the log. Throws if the set-up
/// does not suit or the iterations run out, leaving the state that was reached.
std::vector<std::string> find_hydrostatic_equilibrium(const Config& config, const FluidHooks& hooks,
                                                      const Mesh& mesh, Radiation& radiation,
                                                      const radiation::ProgressCallback& progress);

}  // namespace halfmoon
