// The shock tube of Sod (1978): a rarefaction, a contact and a shock.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.gamma = 1.4;
  problem.initial = [](Position x) {
    return x.x1 < 0.5 ? Gas{.rho = 1, .prs = 1} : Gas{.rho = 0.125, .prs = 0.1};
  };
}
