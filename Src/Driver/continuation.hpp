// Going on from an output that has no checkpoint, such as one that PLUTO wrote.
#pragma once

#include "Driver/context.hpp"

namespace halfmoon {

/// Collective. Gives the simulation the output's variables by name.
RunState continue_from_output(const Context& run, const RestartRequest& request,
                              Simulation& simulation);

}  // namespace halfmoon
