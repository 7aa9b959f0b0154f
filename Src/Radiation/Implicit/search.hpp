// The implicit search for radiative equilibrium.
#pragma once

#include "Radiation/grid_state.hpp"
#include "Step/reporting.hpp"

namespace halfmoon::radiation {

/// Starts from the state, whatever `has_guess` says, and sets that. Adds lines for the log. Throws
/// if the iterations run out, leaving the state that was reached.
void search_implicitly(GridState& state, bool& has_guess, const ProgressCallback& progress,
                       std::vector<std::string>& lines);

}  // namespace halfmoon::radiation
