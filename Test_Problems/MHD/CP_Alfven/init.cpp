// A circularly polarised Alfvén wave, which is an exact solution at any amplitude (Tóth 2000). Its
// wavelength and speed are 1.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  // The wave vector and two unit vectors across it, for a box of 3 × 1.5 × 1.5 in 3D.
  using Basis = std::array<Vector, 3>;
  const Basis e =
      problem.definition("DIMENSIONS") > 1
          ? Basis{{{1. / 3, 2. / 3, 2. / 3}, {2. / 3, 1. / 3, -2. / 3}, {-2. / 3, 2. / 3, -1. / 3}}}
          : Basis{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  problem.initial = [=](Position x) {
    constexpr double k = 2 * std::numbers::pi;
    const double phase = k * (e[0][0] * x.x1 + e[0][1] * x.x2 + e[0][2] * x.x3);
    const double across = e[1][0] * x.x1 + e[1][1] * x.x2 + e[1][2] * x.x3;
    Gas gas{.rho = 1, .prs = 0.1};
    for (int d = 0; d < 3; ++d) {
      const double twist = 0.1 * (std::sin(phase) * e[1][d] + std::cos(phase) * e[2][d]);
      gas.v[d] = -twist;
      gas.B[d] = e[0][d] + twist;
      gas.A[d] = across * e[2][d] + twist / k;
    }
    return gas;
  };
}
