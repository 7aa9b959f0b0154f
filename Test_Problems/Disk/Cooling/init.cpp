// Gas of uniform density that is to relax to p/ρ = TEMPERATURE. It starts with EXCESS times that,
// plus a sound wave of one wavelength to the unit length. A COOLING_TIME sets the hook.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double temperature = problem.parameter("TEMPERATURE");
  const double excess = problem.parameter("EXCESS");
  const double wave = problem.parameter("WAVE");
  const double cooling_time = problem.parameter("COOLING_TIME");

  problem.gamma = 1.4;
  problem.initial = [=](Position x) {
    return Gas{.rho = 1,
               .v = {wave * std::sin(2 * std::numbers::pi * x.x1), 0, 0},
               .prs = excess * temperature};
  };
  problem.reference_temperature = [=](Position) { return temperature; };
  if (cooling_time > 0)
    problem.cooling_time = [=](Position, const Gas&, double /*time*/) { return cooling_time; };
}
