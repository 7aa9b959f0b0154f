#include "Radiation/Opacity/colour_table.hpp"

#include <cmath>

namespace halfmoon::radiation {

ColourTable::ColourTable(const std::vector<Band>& bands) : temperatures_(bands.size()) {
  constexpr double coldest = 1;
  constexpr double hottest = 1e5;
  constexpr double step = 1.02;
  constexpr std::int64_t node = std::int64_t{1} << (52 - mantissa_bits);
  for (int group = 0; group < std::ssize(bands); ++group) {
    const std::array<int, 2> pair = neighbours(group);
    const auto log_ratio = [&](double temperature) {
      const double above = planck_share(bands[pair[1]], temperature);
      return above > 0 ? std::log(above / planck_share(bands[pair[0]], temperature)) : -1e3;
    };
    // The ratio rises with T, so one walk serves all nodes.
    double temperature = coldest;
    double low = log_ratio(temperature);
    double high = log_ratio(step * temperature);
    for (auto bits = std::bit_cast<std::int64_t>(least);
         bits <= std::bit_cast<std::int64_t>(greatest) + node; bits += node) {
      const double wanted = std::log(std::bit_cast<double>(bits));
      while (high < wanted && temperature < hottest) {
        temperature *= step;
        low = high;
        high = log_ratio(step * temperature);
      }
      const double fraction = std::clamp((wanted - low) / (high - low), 0.0, 1.0);
      temperatures_[group].push_back(temperature * std::pow(step, fraction));
    }
  }
}

}  // namespace halfmoon::radiation
