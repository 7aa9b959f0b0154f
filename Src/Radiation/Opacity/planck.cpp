#include "Radiation/Opacity/planck.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "Core/units.hpp"

namespace halfmoon::radiation {
namespace {

constexpr double pi2 = std::numbers::pi * std::numbers::pi;
constexpr double whole_integral = pi2 * pi2 / 15;
constexpr double series_switch = 1;

double hertz_per_x(double temperature) { return cgs::boltzmann * temperature / cgs::planck; }

/// ∫ t³/(eᵗ - 1) dt from 0 to x ≤ 1, by its Bernoulli series.
double integral_below(double x) {
  // B_2n / ((2n)! (2n + 3))
  constexpr std::array coefficients{1.0 / 60,
                                    -1.0 / 5040,
                                    1.0 / 272160,
                                    -1.0 / 13305600,
                                    1.0 / 622702080,
                                    -691.0 / 19615115520000,
                                    1.0 / 1270312243200,
                                    -3617.0 / 202741834014720000.0};
  double even = 0;
  for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) even = (even + *c) * x * x;
  return x * x * x * (1.0 / 3 - x / 8 + even);
}

/// The same from x ≥ 1 to infinity, by the series in e^(-nx).
double integral_above(double x) {
  if (x > 700) return 0;
  const double decay = std::exp(-x);
  double sum = 0;
  double power = decay;
  for (int n = 1; power > 1e-17 * decay; ++n, power *= decay) {
    const double y = n * x;
    sum += power * (((y + 3) * y + 6) * y + 6) / (n * n * n * n);
  }
  return sum;
}

}  // namespace

std::vector<Band> bands_between(const std::vector<double>& edges) {
  std::vector<Band> bands(edges.size() + 1);
  for (std::size_t n = 0; n < edges.size(); ++n) bands[n].high = bands[n + 1].low = edges[n];
  return bands;
}

double planck_share(Band band, double temperature) {
  const double low = band.low / hertz_per_x(temperature);
  const double high = band.high / hertz_per_x(temperature);
  if (high <= series_switch) return (integral_below(high) - integral_below(low)) / whole_integral;
  if (low >= series_switch) return (integral_above(low) - integral_above(high)) / whole_integral;
  return 1 - (integral_below(low) + integral_above(high)) / whole_integral;
}

std::vector<PlanckNode> planck_quadrature(Band band, double temperature,
                                          const std::vector<double>& kinks) {
  const double unit = hertz_per_x(temperature);
  const double start = band.low / unit;
  const double end = std::min(band.high / unit, start + 40);
  // A Rosseland mean of κ ∝ ν² gets equal parts from equal steps in ν, all the way down to 0.
  const double first_step = 1e-4 * std::min(end, 1.0);

  std::vector<PlanckNode> nodes;
  auto kink = kinks.begin();
  for (double a = start; a < end;) {
    while (kink != kinks.end() && *kink / unit <= a) ++kink;
    double b = std::min({a == 0 ? first_step : 2 * a, a + 1.5, end});
    if (kink != kinks.end()) b = std::min(b, *kink / unit);
    for (const int gauss : {-1, 0, 1}) {
      const double x = a + (b - a) * (1 + gauss * std::sqrt(0.6)) / 2;
      const double occupied = -1 / std::expm1(-x);
      const double planck =
          (gauss == 0 ? 8 : 5) * (b - a) * x * x * x * std::exp(start - x) * occupied;
      nodes.push_back({x * unit, planck, planck * x * occupied});
    }
    a = b;
  }
  return nodes;
}

}  // namespace halfmoon::radiation
