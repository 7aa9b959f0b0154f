// The Sedov-Taylor blast: a unit of energy is set free at the origin, in cold gas of unit density.
// The same sphere is solved in r, in (R, z) and in an octant of (x, y, z).
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double gamma = 1.4;
  const double size = problem.parameter("BLAST_RADIUS");
  const auto dimensions = static_cast<int>(problem.definition("DIMENSIONS"));
  // The profile (1 - r²/size²)² fills 32π/105 size³.
  const double peak = (gamma - 1) * 105 / (32 * std::numbers::pi * std::pow(size, 3));

  problem.gamma = gamma;
  problem.initial = [=](Position x) {
    const double r = std::hypot(x.x1, dimensions > 1 ? x.x2 : 0, dimensions > 2 ? x.x3 : 0);
    return Gas{.rho = 1,
               .prs = 1e-6 + (r < size ? peak * std::pow(1 - r * r / (size * size), 2) : 0)};
  };
}
