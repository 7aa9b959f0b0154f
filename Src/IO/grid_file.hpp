// grid.out, in PLUTO's layout.
#pragma once

#include <optional>
#include <string>

#include "Core/grid_config.hpp"

namespace halfmoon {

std::string name_of(Geometry geometry);

std::string grid_file_text(const GridConfig& grid, int dimensions);

struct GridFile {
  std::optional<Geometry> geometry;
  std::array<std::vector<double>, 3> edges;
};

/// Throws an `Error` that names `path` if the text is no grid file.
GridFile parse_grid_file(const std::string& text, const std::string& path);

/// Throws an `Error` that names `path` unless the text describes this grid.
void require_same_grid(const std::string& text, const std::string& path, const GridConfig& grid);

}  // namespace halfmoon
