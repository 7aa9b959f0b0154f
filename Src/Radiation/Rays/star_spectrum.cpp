#include "Radiation/Rays/star_spectrum.hpp"

#include <numbers>

namespace halfmoon::radiation {
namespace {

constexpr double whole_sky = 4 * std::numbers::pi;

int group_of(const std::vector<Band>& bands, double frequency) {
  return static_cast<int>(std::ranges::upper_bound(bands, frequency, {}, &Band::high) -
                          bands.begin());
}

/// Each frequency stands for those nearer to it than to its neighbours.
template <class Power>
std::vector<SpectralBin> bins_around(const std::vector<double>& frequencies, const Model& model,
                                     Power power_of) {
  std::vector<double> edges;
  for (std::size_t n = 1; n < frequencies.size(); ++n)
    edges.push_back(std::sqrt(frequencies[n - 1] * frequencies[n]));
  std::vector<SpectralBin> bins;
  for (const Band band : bands_between(edges)) {
    const std::size_t n = bins.size();
    bins.push_back(
        {frequencies[n], band, group_of(model.bands, frequencies[n]), power_of(n, band)});
  }
  return bins;
}

/// Those of the longest table. Where they lie far apart in the star's light, more are put between,
/// since an opacity is a power law there and the other species have features of their own.
std::vector<double> frequencies_for(const Model& model, double temperature) {
  constexpr double widest_gap = 2;
  const auto length = [](const OpacitySpectrum& one) { return one.frequencies().size(); };
  const std::vector<double>& known =
      std::ranges::max_element(model.species, {}, length)->frequencies();
  std::vector<double> frequencies = known;
  const double thermal = cgs::boltzmann * temperature / cgs::planck;
  for (int n = -10; n <= 12; ++n) {
    const double frequency = thermal * std::pow(1.25, n);
    const auto above = std::ranges::lower_bound(known, frequency);
    if (above == known.begin() || above == known.end()) continue;
    if (above[0] > widest_gap * above[-1] && above[0] != frequency)
      frequencies.push_back(frequency);
  }
  std::ranges::sort(frequencies);
  return frequencies;
}

}  // namespace

double colour_of(const StarConfig& star) {
  constexpr double mean_x = 3.83223;  // hν/kT
  double weighted = 0;
  for (std::size_t n = 0; n < star.frequency.size(); ++n)
    weighted += star.frequency[n] * part_at(star.frequency, star.luminosity, n);
  return star.temperature +
         cgs::planck * weighted / (luminosity_of(star) * mean_x * cgs::boltzmann);
}

std::vector<SpectralBin> bins_of_star(const Model& model) {
  const StarConfig& star = model.config.star.value();
  const Units& units = model.units;
  const double unit = whole_sky * (units.pressure() * units.velocity * square(units.length));
  if (!star.frequency.empty()) {
    return bins_around(star.frequency, model, [&](std::size_t n, Band) {
      return part_at(star.frequency, star.luminosity, n) / unit;
    });
  }
  const auto blackbody = [&](std::size_t, Band band) {
    return luminosity_of(star) * planck_share(band, star.temperature) / unit;
  };
  if (!model.config.dust.empty())
    return bins_around(frequencies_for(model, star.temperature), model, blackbody);
  std::vector<SpectralBin> bins;
  for (const Band band : model.bands)
    bins.push_back({band.low, band, group_of(model.bands, band.low), blackbody(0, band)});
  return bins;
}

std::vector<SpectralBin> bins_of_sky(const Model& model) {
  const SkySpectrum& sky = model.config.sky.value();
  const double unit = model.units.pressure() * model.units.velocity;
  return bins_around(sky.frequency, model, [&](std::size_t n, Band) {
    return whole_sky * part_at(sky.frequency, sky.intensity, n) / unit;
  });
}

double wall_temperature(const StarConfig& star, double radius) {
  return std::pow(
      luminosity_of(star) / (4 * std::numbers::pi * (radius * radius) * cgs::stefan_boltzmann),
      0.25);
}

}  // namespace halfmoon::radiation
