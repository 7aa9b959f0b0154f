// An iteration that stops at a tolerance leaves the energy a little out of balance.
#pragma once

#include "Radiation/Implicit/iteration.hpp"

namespace halfmoon::radiation {

/// After the last round of a step: finds the energy that gas and light together still lack, and
/// gives it to the cells in proportion to their last correction, which is where the doubt lies.
/// Returns that energy. Collective.
double repair_energy(Iteration& iteration);

}  // namespace halfmoon::radiation
