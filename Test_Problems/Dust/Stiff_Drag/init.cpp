// Uniform gas and two kinds of dust start at different speeds, and drag makes them equal. With
// gravity, a source holds the gas up as its pressure would, and the dust sinks through it.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double gravity = problem.parameter("GRAVITY");
  problem.gamma = 1.4;
  problem.initial = [](Position) { return Gas{.rho = 1, .v = {1, 0, 0}, .prs = 1}; };
  problem.initial_dust = [](Position, int species, const DustState& usual) {
    return DustState{usual.rho, {species == 0 ? 2 : 0.5, 0, 0}};
  };
  problem.acceleration = [=](Position, const Gas&, double) { return Vector{-gravity, 0, 0}; };
  problem.source = [=](Position, const Gas& gas, double) {
    return Source{.momentum = {3 * gravity, 0, 0}, .energy = 3 * gravity * gas.v[0]};
  };
}
