// Gas whose heat is far below the truncation error of its kinetic energy.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double pressure = problem.parameter("PRESSURE");
  const bool collides = problem.parameter("COLLIDES") != 0;
  problem.initial = [=](Position x) {
    const double wave = std::sin(2 * std::numbers::pi * x.x1);
    return Gas{.rho = 1, .v = {collides ? std::copysign(1.0, wave) : wave, 0, 0}, .prs = pressure};
  };
}
