// A standing isothermal shock in gas that carries as much of each of three kinds of dust. The gas
// jumps, and the dust runs on until the friction K = ρ/t_s = 1, 3 and 5 has slowed it too.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double mach = problem.parameter("MACH");
  const double compression = (1 + problem.parameter("SPECIES")) * mach * mach;
  problem.sound_speed = [](Position) { return 1.0; };
  problem.initial = [=](Position x) {
    const double rho = x.x1 < 4 ? 1 : compression;
    return Gas{.rho = rho, .v = {mach / rho, 0, 0}};
  };
  problem.boundary = [=](const Ghost&, const Gas&) { return Gas{.rho = 1, .v = {mach, 0, 0}}; };
  problem.dust_boundary = [=](const Ghost&, int, const DustState&) {
    return DustState{1, {mach, 0, 0}};
  };
  problem.stopping_time = [](Position, const Gas&, const DustState& dust, int species) {
    return dust.rho / (1 + 2 * species);
  };
}
