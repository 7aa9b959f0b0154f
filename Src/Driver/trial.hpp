// What `-check` learns by setting a problem up, without running it.
#pragma once

#include "Core/config.hpp"
#include "Driver/run_view.hpp"
#include "IO/log.hpp"
#include "Problem/problem.hpp"

namespace halfmoon {

/// Sets the initial state, tries the hooks and logs the steps to expect. A grid that is too large
/// for that is coarsened first. Collective.
void try_problem(const Config& config, const Problem& problem, const RunView& view, Log& log);

}  // namespace halfmoon
