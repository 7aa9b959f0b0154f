// The profile in which settling and turbulent diffusion balance.
#pragma once

#include "Dust/mixing.hpp"
#include "Dust/stopping.hpp"

namespace halfmoon::dust {

/// Multiplies the species' variable of `profiles` by its settled dust-to-gas ratio, over the mean
/// of that in its column. The gas is taken to be hydrostatic. Collective.
void settle(const Model& model, const Stopping& stopping, const Mixing& mixing, int species,
            Field& profiles);

}  // namespace halfmoon::dust
