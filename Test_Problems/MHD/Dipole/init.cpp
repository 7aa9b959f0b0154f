// A pulse of pressure and rotation in the field of a dipole, which may be a background.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double moment = 10;
  const double pressure = problem.parameter("PRESSURE");
  const double pulse = problem.parameter("PULSE");
  const bool is_split = problem.definition("IS_SPLIT") != 0;
  const auto dipole = [](Position x) {
    const double strength = moment / (x.x1 * x.x1 * x.x1);
    return Vector{2 * strength * std::cos(x.x2), strength * std::sin(x.x2), 0};
  };
  const auto at_rest = [=](Position x) {
    Gas gas{.rho = 1, .prs = pressure};
    if (!is_split) {
      gas.B = dipole(x);
      gas.A[2] = moment * std::sin(x.x2) / (x.x1 * x.x1);
    }
    return gas;
  };

  if (is_split) problem.background_field = dipole;
  problem.boundary = [=](const Ghost& ghost, const Gas&) { return at_rest(ghost.x); };
  problem.initial = [=](Position x) {
    const double squared = x.x1 * x.x1 + 2.4 * 2.4 - 4.8 * x.x1 * std::cos(x.x2 - 1);
    const double excess = pulse * std::exp(-squared / 0.09);
    Gas gas = at_rest(x);
    gas.prs *= 1 + excess;
    gas.v[2] = 0.3 * excess;
    return gas;
  };
}
