// A loop of weak field at R = 1, φ = π in a disk of uniform pressure that turns at Ω = R^(-SHEAR).
// The gas carries A_z = FIELD exp(-d²/2 SIZE²) with it. A_R tilts the loop in a spherical grid.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const bool spherical = problem.definition("IS_SPHERICAL") != 0;
  const double shear = problem.parameter("SHEAR");
  const double field = problem.parameter("FIELD");
  const double size = problem.parameter("SIZE");
  const auto radius = [=](Position x) { return spherical ? x.x1 * std::sin(x.x2) : x.x1; };

  problem.potential = [=](Position x) {
    return std::pow(radius(x), 2 - 2 * shear) / (2 - 2 * shear);
  };
  problem.initial = [=](Position x) {
    const double height = spherical ? x.x1 * std::cos(x.x2) : 0;
    const double distance2 =
        radius(x) * (radius(x) + 2 * std::cos(spherical ? x.x3 : x.x2)) + 1 + height * height;
    const double loop = field * std::exp(-distance2 / (2 * size * size));
    const double speed = std::pow(radius(x), 1 - shear);
    if (!spherical) return Gas{.rho = 1, .v = {0, speed, 0}, .prs = 0.01, .A = {0, 0, loop}};
    const double sine = std::sin(x.x2);
    const double cosine = std::cos(x.x2);
    return Gas{.rho = 1,
               .v = {0, 0, speed},
               .prs = 0.01,
               .A = {loop * (cosine + sine), loop * (cosine - sine), 0}};
  };
}
