// Radiative equilibrium of gas at rest, without waiting for it in real time.
#pragma once

#include <functional>
#include <string>

#include "Radiation/stepper.hpp"

namespace halfmoon::radiation {

/// A line for the user and the fraction done. It is called on all ranks alike, and may throw.
using Progress = std::function<void(const std::string&, double fraction)>;

/// Replaces radiation and temperature by the equilibrium on coarser copies of the grid.
/// Returns false if the coarsest ones had to be left out because there are too many ranks.
bool guess_from_coarser_grids(Stepper& stepper, const Progress& progress);

/// Relaxes until the temperature, averaged over a window of steps, changes by less than the
/// tolerance from one window to the next, and leaves the gas at that average. Returns a summary;
/// throws if the steps run out.
std::string relax_to_equilibrium(Stepper& stepper, const Progress& progress);

}  // namespace halfmoon::radiation
