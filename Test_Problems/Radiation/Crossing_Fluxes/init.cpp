// Two beams enter a cold, absorbing slab from opposite sides (Melon Fuksman et al. 2025, App. E.1).
// The units make c, the radiation constant and the gas constant 1.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double background = 1e-7;
  constexpr double injected = 1.1357e4;

  problem.light_speed = problem.radiation_constant = problem.gas_constant = 1;
  problem.initial = [](Position) { return Gas{.rho = 1, .prs = std::pow(background, 0.25)}; };
  problem.radiation_boundary = [](const Ghost& ghost) {
    return inflow(beam(injected, {is_upper(ghost.side) ? -1.0 : 1.0, 0, 0}));
  };
}
