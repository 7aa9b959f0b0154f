// The vortex of Orszag & Tang (1979), which steepens into a web of shocks and current sheets.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.initial = [](Position x) {
    constexpr double k = 2 * std::numbers::pi;
    return Gas{.rho = 25.0 / 9,
               .v = {-std::sin(k * x.x2), std::sin(k * x.x1), 0},
               .prs = 5.0 / 3,
               .A = {0, 0, (std::cos(k * x.x2) + std::cos(2 * k * x.x1) / 2) / k}};
  };
}
