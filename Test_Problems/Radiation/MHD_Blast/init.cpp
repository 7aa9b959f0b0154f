// A hot spot in magnetised gas expands and radiates, in a periodic box through which the gas
// drifts. The sums E + (c/ĉ) E_r and ρv + F/ĉ over the box must not change.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double field = problem.parameter("FIELD");
  const double ambient = problem.parameter("AMBIENT");
  const double size = problem.parameter("BLAST_SIZE");
  problem.gas_constant = 1;
  problem.light_speed = 1000;
  problem.radiation_constant = 1e-4;
  problem.constant_opacity = Opacity{.absorption = problem.parameter("OPACITY")};
  problem.initial = [=](Position x) {
    const Gas gas{.rho = 1,
                  .v = {0.4, -0.2, 0.1},
                  .prs = std::hypot(x.x1, x.x2) < size ? 20 : ambient,
                  .B = {0.8 * field, 0.6 * field, 0}};
    return State(gas, lte(ambient));
  };
}
