// Uniform gas moves at c/100 through radiation that is isotropic on the grid and has a Gaussian
// pulse. Opaque gas carries the pulse along, and thin gas is slowed down. ABSORPTION and SCATTERING
// are per length.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double rho = problem.parameter("DENSITY");
  const double pulse = problem.parameter("PULSE");
  problem.light_speed = 100;
  problem.gas_constant = 1;
  problem.radiation_constant = 1;
  problem.constant_opacity =
      Opacity{problem.parameter("ABSORPTION") / rho, problem.parameter("SCATTERING") / rho};
  problem.initial = [=](Position x) {
    const double energy = 1 + pulse * std::exp(-std::pow((x.x1 + 0.25) / 0.1, 2) / 2);
    return State(Gas{.rho = rho, .v = {1, 0, 0}, .prs = rho}, moments(energy, {}));
  };
}
