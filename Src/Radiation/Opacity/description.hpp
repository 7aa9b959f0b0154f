// The dust and the star as the solver sees them, as data for the Python tools.
#pragma once

#include <string>
#include <vector>

#include "Core/radiation_config.hpp"

namespace halfmoon::radiation {

constexpr const char* description_file = "radiation.out";

/// The text of that file, whose format Doc/output.md gives. The inner `group_edges` are in Hz.
std::string description_of(const RadiationConfig& config, const std::vector<double>& group_edges);

/// The opacity table of a RADMC-3D model in the same format, at `wavelengths` in micron, or at its
/// own if there are none.
std::string model_table_text(const std::string& path, const std::vector<double>& wavelengths);

}  // namespace halfmoon::radiation
