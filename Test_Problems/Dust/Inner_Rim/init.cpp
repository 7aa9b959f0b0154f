// A disk that reaches so close to a hot star that its dust sublimates. It starts cold and dusty.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double density = problem.parameter("DENSITY");
  const double aspect = problem.parameter("ASPECT");
  const double kelvin = 2.35 * problem.units.kelvin();
  problem.gamma = 1.4;
  problem.initial = [=](Position x) {
    const double rho = density * std::exp(-std::pow(std::cos(x.x2) / aspect, 2) / 2);
    return Gas{.rho = rho, .prs = rho * 500 / kelvin};
  };
  problem.radiation_boundary = [](const Ghost&) { return outflow(1, lte(10)); };
}
