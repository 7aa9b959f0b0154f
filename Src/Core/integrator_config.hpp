// The choice between explicit and implicit transport.
#pragma once

#include "Core/radiation_config.hpp"

namespace halfmoon {

/// Reads `transport`, and all that only the implicit solver has. The rest of `config` must have
/// been read.
void read_integrator(Input& input, const GridConfig& grid, RadiationConfig& config);

}  // namespace halfmoon
