// A clump of dust on an eccentric orbit, with none around it, in a closed disk with GM = 1.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double warmth = 0.01;
  const double spin = problem.parameter("SPIN");
  const double kick = problem.parameter("KICK");
  const int phi = static_cast<int>(problem.definition("AZIMUTH"));
  const bool is_spherical = problem.definition("IS_SPHERICAL") != 0;
  const bool has_height = phi == 2 || problem.definition("DIMENSIONS") == 3;
  const auto radius = [=](Position x) { return is_spherical ? x.x1 * std::sin(x.x2) : x.x1; };
  const auto height = [=](Position x) {
    return is_spherical ? x.x1 * std::cos(x.x2) : (has_height ? x[3 - phi] : 0);
  };
  const auto potential = [=](Position x) { return -1 / std::hypot(radius(x), height(x)); };

  problem.frame_rotation = spin;
  problem.potential = potential;
  problem.initial = [=](Position x) {
    Gas gas{.rho = std::exp(-(potential(x) + 1 / radius(x)) / warmth)};
    gas.prs = warmth * gas.rho;
    gas.v[phi] = 1 / std::sqrt(radius(x)) - spin * radius(x);
    return gas;
  };
  problem.initial_dust = [=](Position x, int, DustState dust) {
    const bool is_inside = std::hypot(radius(x) - 1, height(x) - 0.02) < 0.08 && x[phi] < 1;
    dust.rho *= is_inside ? 1 : 0;
    dust.v[0] = kick;
    return dust;
  };
}
