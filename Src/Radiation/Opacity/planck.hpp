// Integrals over the Planck spectrum.
#pragma once

#include <limits>
#include <vector>

namespace halfmoon::radiation {

/// A range of frequencies in Hz. It may start at 0 and end at infinity.
struct Band {
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
};

/// The bands between rising inner edges, from 0 to infinity.
std::vector<Band> bands_between(const std::vector<double>& edges);

/// The share of aT⁴ in a band, to full relative precision also far in either tail.
double planck_share(Band band, double temperature);

/// A frequency, with weights in proportion to B_ν dν and to ∂B_ν/∂T dν.
struct PlanckNode {
  double frequency;
  double planck;
  double rosseland;
};

/// A quadrature for means over a band. The weights are scaled to be of order 1 however deep the
/// band lies in the Wien tail, and no interval spans one of the integrand's `kinks`.
std::vector<PlanckNode> planck_quadrature(Band band, double temperature,
                                          const std::vector<double>& kinks);

}  // namespace halfmoon::radiation
