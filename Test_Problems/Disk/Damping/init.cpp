// A ready-made disk, whose density gains a ring at 1 au and a lopsided part.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double ring = problem.parameter("RING");
  const double lopsided = problem.parameter("LOPSIDED");
  const int phi = problem.definition("IS_FLAT") != 0 ? 1 : 2;
  problem.initial = [=, disk = problem.initial](Position x) {
    const double across = (x.x1 - 1) / 0.04;
    const double ripple = ring * std::cos(2 * across) * std::exp(-across * across / 8);
    State state = disk(x);
    state.gas.rho *= 1 + ripple + lopsided * std::cos(x[phi]);
    return state;
  };
}
