// A weak loop of field is carried across a periodic box (Gardiner & Stone 2005). The flow out of
// the plane turns any divergence that the scheme sees into a field along z.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.initial = [](Position x) {
    const double potential = 1e-3 * std::max(0.3 - std::hypot(x.x1, x.x2), 0.0);
    return Gas{.rho = 1, .v = {2, 1, 1}, .prs = 1, .A = {0, 0, potential}};
  };
}
