// IMEX-SSP2(2,2,2) of Pareschi & Russo (2005): a substep of second order in the exchange too.
#pragma once

#include <functional>

#include "Radiation/Explicit/stage_sweep.hpp"

namespace halfmoon::radiation {

/// Fills the ghosts of a state for a stage, which counts from 1, at a time.
using GhostFiller = std::function<void(StageState, int stage, double time)>;

/// Advances the first of the three states, and uses the others as room.
void imex_ssp2(const Model& model, StageSweep& sweep, const GhostFiller& fill_ghosts,
               const std::array<StageState, 3>& states, double time, double dt);

}  // namespace halfmoon::radiation
