// A radiative shock in its own frame. Gas at 10 K enters from the left, and lengths are its mean
// free paths. The run starts from the jump without radiation and settles to a steady structure,
// which does not depend on the reduced speed of light.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double gamma = 1.4;
  constexpr double cold = 10;
  const double kelvin = problem.units.kelvin();
  const double speed = problem.parameter("SHOCK_SPEED");
  const Gas ahead{.rho = 1, .v = {speed, 0, 0}, .prs = cold / kelvin};

  // Rankine-Hugoniot. Radiation holds under 1e-3 of the energy and pressure, and is left out.
  const double mach2 = speed * speed / (gamma * ahead.prs);
  const double compression = (gamma + 1) * mach2 / ((gamma - 1) * mach2 + 2);
  const Gas behind{.rho = compression,
                   .v = {speed / compression, 0, 0},
                   .prs = ahead.prs + speed * speed * (1 - 1 / compression)};
  const auto side_at = [=](Position x) { return x.x1 < 0 ? ahead : behind; };

  problem.gamma = gamma;
  problem.initial = side_at;
  problem.boundary = [=](const Ghost& ghost, const Gas&) { return side_at(ghost.x); };
  problem.radiation_boundary = [=](const Ghost& ghost) {
    const Gas gas = side_at(ghost.x);
    return inflow(lte(kelvin * gas.prs / gas.rho));
  };
}
