// Finds what a run goes on from, and loads it.
#pragma once

#include "Driver/context.hpp"

namespace halfmoon {

FixedSettings fixed_settings_of(const Context& run);

/// Collective. Changes nothing on the disk if it throws.
RunState restart(const Context& run, const RestartRequest& request, Simulation& simulation);

}  // namespace halfmoon
