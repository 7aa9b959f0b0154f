// Gas of many densities and temperatures cools, in cells that are too far apart to feel each other.
// Or a sound wave is damped by cooling.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double time = problem.parameter("COOLING_TIME");
  if (time == 0) {
    problem.min_cooling_temperature = 5e3;
    problem.initial = [](Position x) {
      const double rho = std::pow(10, 1 - 2e-20 * x.x1);
      return Gas{.rho = rho, .prs = rho * std::pow(10, std::sin(3e-19 * x.x1))};
    };
    return;
  }
  const double gamma = problem.gamma;
  problem.initial = [](Position x) {
    return Gas{.rho = 1, .v = {1e-6 * std::cos(2 * std::numbers::pi * x.x1), 0, 0}, .prs = 1};
  };
  problem.cooling_rate = [=](Position, const Gas& gas, double) {
    return (gas.prs - gas.rho) / ((gamma - 1) * time);
  };
}
