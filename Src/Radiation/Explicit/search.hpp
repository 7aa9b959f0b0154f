// The explicit search for radiative equilibrium.
#pragma once

#include "Radiation/grid_state.hpp"
#include "Step/reporting.hpp"

namespace halfmoon::radiation {

/// Unless `has_guess`, starts from the equilibrium on coarser copies of the grid, and then sets it.
/// Adds lines for the log. Throws if the steps run out, leaving the state that was reached.
void search_explicitly(GridState& state, bool& has_guess, const ProgressCallback& progress,
                       std::vector<std::string>& lines);

}  // namespace halfmoon::radiation
