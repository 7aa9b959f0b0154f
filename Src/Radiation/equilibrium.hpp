// Radiative equilibrium of gas at rest, without waiting for it in real time.
#pragma once

#include "Radiation/grid_state.hpp"
#include "Step/reporting.hpp"

namespace halfmoon::radiation {

/// `has_guess` says whether the state is close to the solution, and is set once it is. Returns
/// lines for the log. Throws if the search fails, leaving the state that was reached.
std::vector<std::string> find_equilibrium(GridState& state, bool& has_guess,
                                          const ProgressCallback& progress);

}  // namespace halfmoon::radiation
