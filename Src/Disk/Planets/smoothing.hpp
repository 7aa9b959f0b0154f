#pragma once

#include "Step/operator.hpp"

namespace halfmoon::planets {

/// The radius within which a planet's pull outweighs the star's tide.
inline double hill_radius(double distance, double mass_ratio) {
  return distance * std::cbrt(mass_ratio / 3);
}

/// The lengths over which the planets' potentials are smoothed.
class Smoothing {
 public:
  explicit Smoothing(const OperatorContext& context);

  /// Measures the scale height in the midplane of the matter's start. Collective.
  void measure();
  double length(std::size_t planet, double distance) const;

 private:
  const DiskConfig& disk_;
  const FluidHooks& hooks_;
  const Mesh& mesh_;
  const Field* start_ = nullptr;  ///< if the gas has a temperature of its own
  std::vector<double> radii_;
  std::vector<double> aspect_ratios_;
};

}  // namespace halfmoon::planets
