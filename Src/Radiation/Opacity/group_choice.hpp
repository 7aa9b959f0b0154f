// Group edges from the opacities and the temperatures alone.
#pragma once

#include <vector>

#include "Radiation/Opacity/spectrum.hpp"

namespace halfmoon::radiation {

struct TemperatureRange {
  double coldest = 10;
  double hottest = 1500;
  double star = 0;  ///< of its light, if there is one
};

/// The inner edges, in Hz, that leave the least spread of ln κ within groups.
std::vector<double> choose_group_edges(const std::vector<OpacitySpectrum>& species,
                                       TemperatureRange temperatures, int groups);

}  // namespace halfmoon::radiation
