// A Gaussian vortex at R = 1, φ = π in a cold disk of uniform density that turns at Ω = R^(-SHEAR).
// Without shear, its pressure balances the centrifugal and the Coriolis force exactly, so it must
// come round unchanged. A tracer marks it.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double shear = problem.parameter("SHEAR");
  const double spin = problem.parameter("SPIN");
  const double size = problem.parameter("SIZE");
  const double pressure = problem.parameter("PRESSURE");

  problem.gamma = 1.4;
  problem.potential = [=](Position x) { return std::pow(x.x1, 2 - 2 * shear) / (2 - 2 * shear); };
  problem.initial = [=](Position x) {
    const double along = x.x1 + std::cos(x.x2);
    const double across = -std::sin(x.x2);
    const double bell = std::exp(-(along * along + across * across) / (2 * size * size));
    const double dip = size * size * spin * bell * (spin * bell / 2 + 2);
    return Gas{.rho = 1,
               .v = {-spin * bell * across, std::pow(x.x1, 1 - shear) + spin * bell * along, 0},
               .prs = pressure - dip,
               .tracers = {bell}};
  };
  if (problem.parameter("NU") > 0)
    problem.kinematic_viscosity = [nu = problem.parameter("NU")](Position) { return nu; };
}
