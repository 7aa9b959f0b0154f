#include "Radiation/Opacity/group_choice.hpp"

#include <algorithm>
#include <cmath>

#include "Core/units.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int slices = 240;
constexpr int sample_temperatures = 16;

/// Weighted sums of 1, y and y² over the slices below an edge, for y = ln κ.
struct Sums {
  double weight = 0;
  double first = 0;
  double second = 0;
};

double variance_between(const Sums& low, const Sums& high) {
  const double weight = high.weight - low.weight;
  const double first = high.first - low.first;
  return weight > 0 ? high.second - low.second - first * first / weight : 0;
}

/// Adds `weight`, spread over the slices as the product of an opacity and a Planck spectrum is.
void add_spectrum(std::vector<double>& shares, double weight, const std::vector<Band>& bands,
                  const std::vector<double>& opacity, double temperature) {
  std::vector<double> energy;
  double total = 0;
  for (std::size_t b = 0; b < bands.size(); ++b)
    total += energy.emplace_back(opacity[b] * planck_share(bands[b], temperature));
  for (std::size_t b = 0; b < bands.size(); ++b) shares[b] += weight * energy[b] / total;
}

/// The cuts that split the slices into runs with the least summed variance, by dynamic programming.
std::vector<int> best_cuts(const std::vector<Sums>& sums, int groups) {
  std::vector<double> cost(slices + 1);
  for (int end = 1; end <= slices; ++end) cost[end] = variance_between(sums[0], sums[end]);
  std::vector<std::vector<int>> last_cut(groups, std::vector<int>(slices + 1));
  for (int cuts = 1; cuts < groups; ++cuts) {
    for (int end = slices; end > cuts; --end) {
      double best = std::numeric_limits<double>::infinity();
      for (int cut = cuts; cut < end; ++cut) {
        const double total = cost[cut] + variance_between(sums[cut], sums[end]);
        if (total < best) last_cut[cuts][end] = cut;
        best = std::min(best, total);
      }
      cost[end] = best;
    }
  }
  std::vector<int> cuts(groups - 1);
  for (int n = groups - 1, end = slices; n > 0; --n) cuts[n - 1] = end = last_cut[n][end];
  return cuts;
}

}  // namespace

std::vector<double> choose_group_edges(const std::vector<OpacitySpectrum>& species,
                                       TemperatureRange temperatures, int groups) {
  const double low = 0.3 * cgs::boltzmann * temperatures.coldest / cgs::planck;
  const bool scatters =
      temperatures.star > 0 && std::ranges::any_of(species, &OpacitySpectrum::scatters);
  const double high = 15 * cgs::boltzmann *
                      std::max(temperatures.hottest, scatters ? temperatures.star : 0) /
                      cgs::planck;
  const auto frequency = [&](double slice) { return low * std::pow(high / low, slice / slices); };

  std::vector<Band> bands;
  std::vector<double> opacity(slices, 1e-100);
  std::vector<double> scattering(slices, 1e-100);
  for (int n = 0; n < slices; ++n) {
    bands.push_back({frequency(n), frequency(n + 1)});
    for (const OpacitySpectrum& one : species) {
      opacity[n] += one.at(frequency(n + 0.5)).absorption;
      scattering[n] += one.at(frequency(n + 0.5)).scattering;
    }
  }

  // What dust emits at temperatures evenly spaced in ln T, and the starlight that it scatters.
  std::vector<double> shares(slices);
  for (int n = 0; n < sample_temperatures; ++n) {
    const double step =
        std::pow(temperatures.hottest / temperatures.coldest, (n + 0.5) / sample_temperatures);
    add_spectrum(shares, 1.0 / sample_temperatures, bands, opacity, temperatures.coldest * step);
  }
  if (scatters) add_spectrum(shares, 0.5, bands, scattering, temperatures.star);
  std::vector<Sums> sums(1);
  for (int n = 0; n < slices; ++n) {
    const double y = std::log(opacity[n]);
    const Sums below = sums.back();
    sums.push_back(
        {below.weight + shares[n], below.first + shares[n] * y, below.second + shares[n] * y * y});
  }

  std::vector<double> edges;
  for (const int cut : best_cuts(sums, groups)) edges.push_back(frequency(cut));
  return edges;
}

}  // namespace halfmoon::radiation
