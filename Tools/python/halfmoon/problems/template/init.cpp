// A blast wave: a hot disk of gas expands into cold gas at rest.
//
// This file says what the gas is like at each point. definitions.h chooses the equations, and
// pluto.ini the grid, the boundaries and the outputs. All values are in code units.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  // The lines under [Parameters] in pluto.ini.
  const double radius = problem.parameter("RADIUS");
  const double hot = problem.parameter("PRESSURE");

  problem.gamma = 1.4;

  // The only hook that is required. With radiation, return State(gas, light) to start from other
  // light than a blackbody at the gas temperature.
  problem.initial = [=](Position x) {
    const bool inside = std::hypot(x.x1, x.x2) < radius;
    return Gas{.rho = 1, .v = {0, 0, 0}, .prs = inside ? hot : 1};
  };

  // The ghost cells of each side that pluto.ini calls `userdef`:
  // problem.boundary = [](const Ghost& ghost, const Gas& inside) { return inside; };

  // Gravity, with BODY_FORCE POTENTIAL in definitions.h:
  // problem.potential = [](Position x) { return x.x2; };

  // A further variable in every output:
  // problem.outputs["speed"] = [](const Cell& c) { return std::hypot(c.gas.v[0], c.gas.v[1]); };
}
