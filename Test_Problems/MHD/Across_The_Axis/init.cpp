// An even wind blows a blob of dense gas, with a weak loop of field, across the axis.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double wind = problem.parameter("WIND");
  const bool is_spherical = problem.parameter("IS_SPHERICAL") != 0;
  problem.initial = [=](Position x) {
    const double sine = is_spherical ? std::sin(x.x2) : 1;
    const double cosine = is_spherical ? std::cos(x.x2) : 0;
    const double radius = x.x1 * sine;
    const double phi = is_spherical ? x.x3 : x.x2;
    const double blob = std::exp(-(radius * radius + 0.09 + 0.6 * radius * std::cos(phi)) / 0.05);
    const double outwards = wind * std::cos(phi);
    const double around = -wind * std::sin(phi);
    Gas gas{.rho = 1 + blob, .v = {outwards, around, 0}, .prs = 1, .A = {0, 0, 1e-3 * blob}};
    if (is_spherical) {
      gas.v = {outwards * sine, outwards * cosine, around};
      gas.A = {1e-3 * blob * cosine, -1e-3 * blob * sine, 0};
    }
    return gas;
  };
  problem.boundary = [=, initial = problem.initial](const Ghost& ghost, const Gas& inside) {
    Gas gas = initial(ghost.x).gas;
    gas.rho = inside.rho;
    gas.B = inside.B;
    return gas;
  };
}
