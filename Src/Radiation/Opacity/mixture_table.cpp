#include "Radiation/Opacity/mixture_table.hpp"

#include "Core/units.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int most_samples = 64;
constexpr double least_extinction = 1e-100;

int samples_for(int groups) { return std::max(most_samples / groups, 4); }

/// Evenly spaced in ln ν, over the part of a band that the tables cover.
std::vector<double> frequencies_in(Band band, const std::vector<OpacitySpectrum>& species,
                                   int count) {
  Band tabulated{std::numeric_limits<double>::infinity(), 0};
  for (const OpacitySpectrum& one : species) {
    tabulated = {std::min(tabulated.low, one.frequencies().front()),
                 std::max(tabulated.high, one.frequencies().back())};
  }
  const double low = std::clamp(tabulated.low, band.low, band.high);
  const double high = std::clamp(tabulated.high, band.low, band.high);
  std::vector<double> frequencies(count);
  for (int n = 0; n < count; ++n) frequencies[n] = low * std::pow(high / low, (n + 0.5) / count);
  return frequencies;
}

/// ν ∂B_ν/∂T ∝ x⁵ eˣ/(eˣ − 1)², scaled by the group's first x so that it does not underflow.
double rosseland_weight(double x, double first_x) {
  return x * square(square(x)) * std::exp(first_x - x) / square(std::expm1(-x));
}

}  // namespace

MixtureTable::MixtureTable(const std::vector<Band>& bands,
                           const std::vector<OpacitySpectrum>& species) {
  for (const Band band : bands) {
    const std::vector<double> frequencies =
        frequencies_in(band, species, samples_for(static_cast<int>(bands.size())));
    std::vector<Sample>& samples = groups_.emplace_back();
    for (const double frequency : frequencies) {
      Sample& sample = samples.emplace_back();
      for (const OpacitySpectrum& one : species) {
        const Opacity opacity = one.at(frequency);
        sample.extinctions.push_back(opacity.absorption + opacity.scattering + least_extinction);
        sample.transparencies.push_back(1 / sample.extinctions.back());
      }
    }
    for (std::int64_t node = 0; node < GroupTable::nodes(); ++node) {
      const double x_per_hertz = cgs::planck / (cgs::boltzmann * GroupTable::temperature_of(node));
      double sum = 0;
      for (std::size_t n = 0; n < samples.size(); ++n) {
        sum += samples[n].weights.emplace_back(
            rosseland_weight(x_per_hertz * frequencies[n], x_per_hertz * frequencies[0]));
      }
      for (Sample& sample : samples) sample.weights.back() /= sum;
    }
  }
}

std::size_t MixtureTable::doubles_for(int groups) {
  return GroupTable::nodes() * groups * samples_for(groups);
}

Pack MixtureTable::excess(int group, const TableCursor<GroupTable>& temperature,
                          std::span<const Pack> densities) const {
  const std::vector<Sample>& samples = groups_[group];
  std::array<Pack, most_samples> weights;
  Pack mixed(0.0);
  for (std::size_t n = 0; n < samples.size(); ++n) {
    weights[n] = temperature.along(temperature.segment(samples[n].weights.data())).value;
    Pack extinction(tiny);
    for (std::size_t s = 0; s < densities.size(); ++s)
      extinction += densities[s] * samples[n].extinctions[s];
    mixed += weights[n] * inverse(extinction);
  }
  Pack summed(0.0);
  for (std::size_t s = 0; s < densities.size(); ++s) {
    Pack own(0.0);
    for (std::size_t n = 0; n < samples.size(); ++n)
      own += weights[n] * samples[n].transparencies[s];
    summed += densities[s] * inverse(own);
  }
  return max(inverse(mixed) - summed, Pack(0.0));
}

}  // namespace halfmoon::radiation
