// A small ripple of temperature decays in gas that absorbs and scatters (Melon Fuksman et al. 2025,
// App. E.2.2). In 2D, TILT is its wavenumber along x2 over that along x1. The units are cgs.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double mean = 1e6;
  constexpr double amplitude = 1e-3;
  constexpr double wavenumber = 2 * std::numbers::pi / 10;
  const double rho = problem.parameter("DENSITY");
  const double tilt = problem.parameter("TILT");

  problem.gamma = 5.0 / 3.0;
  problem.initial = [=, kelvin = problem.units.kelvin()](Position x) {
    const double ripple = amplitude * std::sin(wavenumber * (x.x1 + tilt * x.x2));
    return Gas{.rho = rho, .prs = rho * mean * (1 + ripple) / kelvin};
  };
}
