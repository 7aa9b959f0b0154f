#include "Radiation/Opacity/group_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace halfmoon::radiation {
namespace {

/// Means are smooth in T, so they are integrated at every 8th node and are power laws in between.
constexpr std::int64_t nodes_per_mean = 8;

std::int64_t last_node() { return GroupTable::node_below(GroupTable::greatest) + nodes_per_mean; }

}  // namespace

GroupTable::GroupTable(const std::vector<Band>& bands, const std::vector<OpacitySpectrum>& species)
    : groups_(static_cast<int>(bands.size())),
      species_(static_cast<int>(species.size())),
      columns_(1 + columns_per_species * species_),
      nodes_(nodes()),
      values_(doubles_for(groups_, species_)) {
  for (int group = 0; group < groups_; ++group) {
    for (std::int64_t node = 0; node <= last_node(); ++node) {
      values_[offset(group, share, 0) + node] = planck_share(bands[group], temperature_of(node));
    }
    for (int s = 0; s < species_; ++s) fill_means(group, s, species[s], bands[group]);
  }
}

std::int64_t GroupTable::nodes() { return last_node() + 1; }

std::size_t GroupTable::doubles_for(int groups, int species) {
  return nodes() * groups * (1 + columns_per_species * species);
}

void GroupTable::fill_means(int group, int species, const OpacitySpectrum& spectrum, Band band) {
  const auto means_at = [&](std::int64_t node) {
    const BandMeans means = spectrum.means(band, temperature_of(node));
    return std::array{means.absorption, means.extinction, means.scattering,
                      means.extinction * means.albedo};
  };
  auto high = means_at(0);
  for (std::int64_t start = 0; start < last_node(); start += nodes_per_mean) {
    const auto low = high;
    high = means_at(start + nodes_per_mean);
    const double span = std::log(temperature_of(start + nodes_per_mean) / temperature_of(start));
    for (std::int64_t node = start; node <= start + nodes_per_mean; ++node) {
      const double fraction = std::log(temperature_of(node) / temperature_of(start)) / span;
      for (int c = 0; c < columns_per_species; ++c) {
        const bool power_law = low[c] > 0 && high[c] > 0 && low[c] != high[c];
        values_[offset(group, absorption + c, species) + node] =
            power_law ? low[c] * std::pow(high[c] / low[c], fraction)
                      : std::lerp(low[c], high[c], fraction);
      }
    }
  }
}

double GroupTable::at(double temperature, int group, int which, int species) const {
  const double inside = std::min(std::max(least, temperature), greatest);
  const std::int64_t node = node_below(inside);
  const double* low = column(group, which, species) + node;
  const double fraction =
      (inside - temperature_of(node)) / (temperature_of(node + 1) - temperature_of(node));
  return low[0] + fraction * (low[1] - low[0]);
}

}  // namespace halfmoon::radiation
