// The sweep through one rank's block.
#pragma once

#include "Radiation/Implicit/stream.hpp"

namespace halfmoon::radiation {

/// Solves `groups` groups of a stream, from `first_group` on, for the inflow in `stream.flow`, and
/// leaves the outflow there. `reentry` holds, in the ghost cells of open sides, the share of the
/// last cell's own light that comes back in.
void sweep_stream(Iterate& iterate, Stream& stream, const Field& reentry, int first_group,
                  int groups);

}  // namespace halfmoon::radiation
