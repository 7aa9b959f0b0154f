// The streaming instability's mode linA (Youdin & Johansen 2007), in an axisymmetric patch of a
// disk: x1 is radial, x2 vertical and x3 along the orbit, and velocities are relative to Kepler's.
// Gas and dust drift steadily (Nakagawa, Sekiya & Hayashi 1986), and a ripple in the dust grows.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double headwind = problem.parameter("HEADWIND");
  const double ratio = problem.parameter("RATIO");
  const double stokes = problem.parameter("STOKES");
  const double seed = problem.parameter("SEED");
  const double drift = headwind / ((1 + ratio) * (1 + ratio) + stokes * stokes);
  problem.sound_speed = [](Position) { return 1.0; };
  problem.initial = [=](Position) {
    return Gas{.rho = 1,
               .v = {2 * ratio * stokes * drift, 0, -(1 + ratio + stokes * stokes) * drift}};
  };
  problem.initial_dust = [=](Position x, int, const DustState& usual) {
    return DustState{usual.rho * (1 + seed * std::cos(30 / headwind * (x.x1 + x.x2))),
                     {-2 * stokes * drift, 0, -(1 + ratio) * drift}};
  };
  // Coriolis's and the tidal force act on both, and the disk's pressure gradient on the gas alone.
  problem.acceleration = [](Position, const Gas& gas, double) {
    return Vector{2 * gas.v[2], 0, -gas.v[0] / 2};
  };
  problem.source = [=](Position, const Gas& gas, double) {
    return Source{.momentum = {2 * headwind * gas.rho, 0, 0}};
  };
}
