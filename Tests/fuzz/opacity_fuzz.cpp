// A libFuzzer target: any bytes are either a sound table or refused, as opacities and as a star.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "Core/error.hpp"
#include "Core/opacity_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const halfmoon::StarSpectrum star = halfmoon::parse_star_spectrum({data, data + size}, "star");
    if (!std::ranges::is_sorted(star.frequency) || std::ranges::min(star.luminosity) < 0)
      std::abort();
  } catch (const halfmoon::Error&) {
    // It may still be a table of opacities.
  }
  try {
    const halfmoon::OpacityTable table =
        halfmoon::parse_opacity_table({data, data + size}, "table");
    double below = 0;
    for (std::size_t n = 0; n < table.frequency.size(); ++n) {
      const bool sound = table.frequency[n] > below && std::isfinite(table.frequency[n]) &&
                         table.absorption.at(n) >= 0 && table.scattering.at(n) >= 0 &&
                         std::abs(table.asymmetry.at(n)) <= 1;
      if (!sound) std::abort();
      below = table.frequency[n];
    }
  } catch (const halfmoon::Error&) {
    return 0;
  }
  return 0;
}
