// The colour temperature of radiation, from the energies of the groups around a given one.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "Radiation/Opacity/planck.hpp"

namespace halfmoon::radiation {

/// For each group, the temperature of the blackbody whose energies in the groups above and below it
/// have a given ratio. It is indexed by the leading bits of the ratio, as `GroupTable` is by T.
class ColourTable {
 public:
  static constexpr int mantissa_bits = 3;
  static constexpr double least = 0x1p-100;
  static constexpr double greatest = 0x1p40;

  explicit ColourTable(const std::vector<Band>& bands);

  /// The groups whose ratio gives the colour of `group`. The outermost ones use themselves.
  std::array<int, 2> neighbours(int group) const {
    return {std::max(group - 1, 0),
            std::min(group + 1, static_cast<int>(temperatures_.size()) - 1)};
  }
  const double* temperatures(int group) const { return temperatures_[group].data(); }

 private:
  std::vector<std::vector<double>> temperatures_;
};

}  // namespace halfmoon::radiation
