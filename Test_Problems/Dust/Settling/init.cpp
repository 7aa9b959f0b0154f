// Evenly mixed dust sinks in a column of a disk, until turbulence lifts as much as falls.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.sound_speed = [](Position) { return 1.0; };
  problem.potential = [](Position x) { return x.x1 * x.x1 / 2; };
  problem.initial = [](Position x) { return Gas{.rho = std::exp(-x.x1 * x.x1 / 2)}; };
  problem.dust_diffusivity = [alpha = problem.parameter("ALPHA")](Position) { return alpha; };
}
