// The magnetic diffusivities that pluto.ini gives, as hooks for whole rows.
#pragma once

#include "Core/config.hpp"
#include "Problem/problem.hpp"

namespace halfmoon {

/// A hook that the problem has set takes precedence.
void adopt_diffusivities(Setup& setup, Problem& problem);

}  // namespace halfmoon
