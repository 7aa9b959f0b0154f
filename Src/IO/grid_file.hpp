// grid.out, in PLUTO's layout.
#pragma once

#include <string>

#include "Core/grid_config.hpp"

namespace halfmoon {

std::string name_of(Geometry geometry);

std::string grid_file_text(const GridConfig& grid, int dimensions);

/// Throws an `Error` that names `path` unless the text describes this grid.
void require_same_grid(const std::string& text, const std::string& path, const GridConfig& grid);

}  // namespace halfmoon
