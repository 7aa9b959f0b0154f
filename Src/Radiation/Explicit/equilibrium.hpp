// Radiative equilibrium of gas at rest, without waiting for it in real time.
#pragma once

#include <string>
#include <vector>

#include "Radiation/Explicit/pseudo_time.hpp"

namespace halfmoon::radiation {

/// Unless `has_guess`, starts from the equilibrium on coarser copies of the grid, and then sets it.
/// Returns lines for the log. Throws if the steps run out, leaving the state that was reached.
std::vector<std::string> find_equilibrium(Stepper& stepper, bool& has_guess,
                                          const ProgressCallback& progress);

}  // namespace halfmoon::radiation
