// A small ripple of temperature decays in gas that absorbs and scatters (Melon Fuksman et al. 2025,
// App. E.2.2). The units are cgs.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double mean = 1e6;
  constexpr double amplitude = 1e-3;
  constexpr double wavenumber = 2 * std::numbers::pi / 10;

  problem.gamma = 5.0 / 3.0;
  problem.initial = [kelvin = problem.units.kelvin()](Position x) {
    return Gas{.rho = 1, .prs = mean * (1 + amplitude * std::sin(wavenumber * x.x1)) / kelvin};
  };
}
