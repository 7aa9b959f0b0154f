// Opacity as a function of frequency, and its means over a band.
#pragma once

#include <vector>

#include "Core/radiation_config.hpp"
#include "Problem/radiation_hooks.hpp"
#include "Radiation/Opacity/planck.hpp"

namespace halfmoon::radiation {

struct BandMeans {
  double absorption = 0;  ///< Planck mean
  double extinction = 0;  ///< Rosseland mean of absorption plus scattering
  double scattering = 0;  ///< Planck mean
  double albedo = 0;      ///< Planck mean of scattering over extinction
};

/// A power law between the points of a table. Beyond its highest frequency it is constant; below
/// its lowest, the last power law goes on with its exponent kept between 0 and 2.
class OpacitySpectrum {
 public:
  /// Per mass of gas, in units of `unit` cm²/g.
  OpacitySpectrum(const DustSpecies& species, const RadiationConfig& config, double unit);
  explicit OpacitySpectrum(Opacity gray);

  const std::vector<double>& frequencies() const { return frequencies_; }
  bool scatters() const;
  Opacity at(double frequency) const;
  BandMeans means(Band band, double temperature) const;

 private:
  std::vector<double> frequencies_;
  std::vector<double> absorption_;
  std::vector<double> scattering_;
};

}  // namespace halfmoon::radiation
