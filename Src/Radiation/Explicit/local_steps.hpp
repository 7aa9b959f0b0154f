// The steps in pseudo-time, in which each cell and group goes as fast as it can.
#pragma once

#include "Radiation/Explicit/transport.hpp"

namespace halfmoon::radiation {

/// Writes ĉ Δt along row (j, k) into one row of `steps` for each group.
void set_local_steps(const Model& model, const Mesh& mesh, const Transport& transport,
                     const Field& state, int j, int k, Field& steps);

}  // namespace halfmoon::radiation
