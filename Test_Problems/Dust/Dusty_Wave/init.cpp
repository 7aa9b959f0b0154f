// A sound wave in the gas alone sets out through dust at rest, along the diagonal of the unit box.
// Drag slows and damps it. The speed of sound is 1.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double amplitude = problem.parameter("AMPLITUDE");
  const double wind = problem.parameter("WIND");
  const int dimensions = static_cast<int>(problem.definition("DIMENSIONS"));
  const double gamma = problem.gamma;
  if (problem.definition("IS_IDEAL") == 0) problem.sound_speed = [](Position) { return 1.0; };
  problem.initial = [=](Position x) {
    double phase = 0;
    for (int axis = 0; axis < dimensions; ++axis) phase += 2 * std::numbers::pi * x[axis];
    const double wave = amplitude * std::cos(phase);
    Gas gas{.rho = 1 + wave, .prs = 1 / gamma + wave};
    for (int axis = 0; axis < dimensions; ++axis)
      gas.v[axis] = (wind + wave) / std::sqrt(dimensions);
    return gas;
  };
  if (problem.parameter("CARRIED") != 0) return;
  problem.initial_dust = [=, gas = problem.initial](Position x, int, const DustState& usual) {
    DustState dust{usual.rho / gas(x).gas.rho};
    for (int axis = 0; axis < dimensions; ++axis) dust.v[axis] = wind / std::sqrt(dimensions);
    return dust;
  };
}
