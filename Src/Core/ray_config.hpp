// The settings of all that works along straight lines.
#pragma once

#include "Core/radiation_config.hpp"

namespace halfmoon {

/// Reads their number, and refuses grids that they cannot cross. The rest of `config` must have
/// been read.
void read_rays(Input& input, const GridConfig& grid, RadiationConfig& config);

}  // namespace halfmoon
