#pragma once

#include <string>
#include <vector>

namespace halfmoon {

/// Opacities in cm² per gram of dust, by rising frequency. Columns that the file lacks hold zeros.
struct OpacityTable {
  std::vector<double> frequency;  ///< Hz
  std::vector<double> absorption;
  std::vector<double> scattering;
  std::vector<double> asymmetry;
};

/// Throws an `Error` with the line and the cause. `name` stands for the file in messages.
OpacityTable parse_opacity_table(const std::string& bytes, const std::string& name);

}  // namespace halfmoon
