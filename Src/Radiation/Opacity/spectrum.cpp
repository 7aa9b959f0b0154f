#include "Radiation/Opacity/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace halfmoon::radiation {
namespace {

/// From `a` at 0 to `b` at 1, where the frequency has grown by the factor exp(`span`).
double interpolate(double a, double b, double fraction, double span) {
  if (a == b) return a;
  if (a <= 0 || b <= 0) return a + (b - a) * std::max(fraction, 0.0);
  const double exponent = std::log(b / a) / span;
  return a * std::exp((fraction < 0 ? std::clamp(exponent, 0.0, 2.0) : exponent) * fraction * span);
}

}  // namespace

OpacitySpectrum::OpacitySpectrum(const DustSpecies& species, const RadiationConfig& config,
                                 double unit)
    : frequencies_(species.table.frequency) {
  const OpacityTable& table = species.table;
  const double scale = species.dust_to_gas / unit;
  for (std::size_t n = 0; n < frequencies_.size(); ++n) {
    // Light that is scattered forwards counts as not scattered.
    const double turned = config.scattering_anisotropy ? 1 - table.asymmetry[n] : 1;
    absorption_.push_back(scale * table.absorption[n]);
    scattering_.push_back(config.table_scattering ? scale * turned * table.scattering[n] : 0);
  }
}

OpacitySpectrum::OpacitySpectrum(Opacity gray)
    : absorption_{gray.absorption}, scattering_{gray.scattering} {}

bool OpacitySpectrum::scatters() const { return std::ranges::max(scattering_) > 0; }

Opacity OpacitySpectrum::at(double frequency) const {
  if (frequencies_.size() < 2 || frequency >= frequencies_.back()) {
    return {absorption_.back(), scattering_.back()};
  }
  const auto above = std::ranges::upper_bound(frequencies_, frequency) - frequencies_.begin();
  const auto n = std::max<std::ptrdiff_t>(above - 1, 0);
  const double span = std::log(frequencies_[n + 1] / frequencies_[n]);
  const double fraction = std::log(frequency / frequencies_[n]) / span;
  return {interpolate(absorption_[n], absorption_[n + 1], fraction, span),
          interpolate(scattering_[n], scattering_[n + 1], fraction, span)};
}

BandMeans OpacitySpectrum::means(Band band, double temperature) const {
  const auto albedo = [](Opacity opacity) {
    return opacity.scattering > 0 ? opacity.scattering / (opacity.absorption + opacity.scattering)
                                  : 0;
  };
  if (frequencies_.size() < 2) {
    const Opacity gray = at(1);
    return {gray.absorption, gray.absorption + gray.scattering, gray.scattering, albedo(gray)};
  }

  BandMeans sums;
  double planck = 0;
  double rosseland = 0;
  double transparency = 0;
  bool has_window = false;
  for (const PlanckNode& node : planck_quadrature(band, temperature, frequencies_)) {
    const Opacity opacity = at(node.frequency);
    const double extinction = opacity.absorption + opacity.scattering;
    planck += node.planck;
    rosseland += node.rosseland;
    sums.absorption += node.planck * opacity.absorption;
    sums.scattering += node.planck * opacity.scattering;
    sums.albedo += node.planck * albedo(opacity);
    has_window = has_window || extinction == 0;
    if (extinction > 0) transparency += node.rosseland / extinction;
  }
  return {sums.absorption / planck, has_window ? 0 : rosseland / transparency,
          sums.scattering / planck, sums.albedo / planck};
}

}  // namespace halfmoon::radiation
