// The MHD shock tube of Brio & Wu (1988). From left to right: a fast rarefaction, a slow compound
// wave, a contact, a slow shock and another fast rarefaction.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.gamma = 2;
  problem.initial = [](Position x) {
    return x.x1 < 0.5 ? Gas{.rho = 1, .prs = 1, .B = {0.75, 1, 0}}
                      : Gas{.rho = 0.125, .prs = 0.1, .B = {0.75, -1, 0}};
  };
}
