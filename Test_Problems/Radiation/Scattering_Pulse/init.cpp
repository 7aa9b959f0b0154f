// A pulse of radiation diffuses through gas that only scatters (Melon Fuksman et al. 2025,
// App. E.2.1). The units are cgs.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double background = 1e4;
  constexpr double amplitude = 100;
  constexpr double width = 15;

  problem.initial = [kelvin = problem.units.kelvin()](Position x) {
    const double temperature = background * (1 + amplitude * std::exp(-std::pow(x.x1 / width, 2)));
    return Gas{.rho = 1, .prs = temperature / kelvin};
  };
}
