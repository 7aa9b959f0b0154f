// A vertically isothermal disk in exact equilibrium around a point mass (Nelson, Gressel & Umurhan
// 2013), with GM = 1, a midplane density R^(-3/2) and c² = h² R^q. It is stable as an ideal gas,
// and with EOS ISOTHERMAL if q = 0; otherwise it has the vertical shear instability.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double h = problem.parameter("ASPECT_RATIO");
  const double q = problem.parameter("TEMPERATURE_SLOPE");
  constexpr double p = -1.5;
  const auto sound_speed = [=](Position x) { return h * std::pow(x.x1 * std::sin(x.x2), q / 2); };
  const auto disk = [=](Position x) {
    const double radius = x.x1 * std::sin(x.x2);
    const double c2 = std::pow(sound_speed(x), 2);
    const double rho = std::pow(radius, p) * std::exp((1 / x.x1 - 1 / radius) / c2);
    const double orbit = std::sqrt((p + q) * c2 + (1 + q) / radius - q / x.x1);
    return Gas{.rho = rho, .v = {0, 0, orbit}, .prs = rho * c2};
  };

  problem.gamma = 1.4;
  if (problem.definition("ISOTHERMAL_GAS") != 0) problem.sound_speed = sound_speed;
  problem.potential = [](Position x) { return -1 / x.x1; };
  problem.initial = disk;
  problem.boundary = [=](const Ghost& ghost, const Gas& /*inside*/) { return disk(ghost.x); };
}
