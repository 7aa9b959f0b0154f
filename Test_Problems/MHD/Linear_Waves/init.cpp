// All families of linear waves at once, running both ways through a drifting, magnetised gas: each
// variable gets a small sine wave of its own phase. In MHD the slow, Alfvén and fast speeds are
// 0.5, 1 and 2 (Gardiner & Stone 2008). It also runs with PHYSICS HD.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  // The wave vector and two unit vectors across it, for a box of 3 × 1.5 × 1.5 in 3D.
  const bool oblique = problem.definition("DIMENSIONS") > 1;
  const Vector n = oblique ? Vector{1. / 3, 2. / 3, 2. / 3} : Vector{1, 0, 0};
  const Vector s = oblique ? Vector{2. / 3, 1. / 3, -2. / 3} : Vector{0, 1, 0};
  const Vector t = oblique ? Vector{-2. / 3, 2. / 3, -1. / 3} : Vector{0, 0, 1};
  const auto turned = [=](double along, double first, double second) {
    Vector sum{};
    for (int d = 0; d < 3; ++d) sum[d] = along * n[d] + first * s[d] + second * t[d];
    return sum;
  };
  const auto coordinate = [](const Vector& e, Position x) {
    return e[0] * x.x1 + e[1] * x.x2 + e[2] * x.x3;
  };

  if (problem.definition("ISOTHERMAL_GAS") != 0) problem.sound_speed = [](Position) { return 1.0; };
  problem.initial = [=](Position x) {
    constexpr double amplitude = 1e-7;
    constexpr double k = 2 * std::numbers::pi;
    constexpr double root2 = std::numbers::sqrt2;
    const auto wave = [&](double phase) {
      return amplitude * std::cos(k * coordinate(n, x) + phase);
    };
    const auto integral = [&](double phase) { return wave(phase - k / 4) / k; };
    return Gas{.rho = 1 + wave(2),
               .v = turned(0.25 + wave(0), wave(0), wave(1)),
               .prs = 0.6 + wave(1),
               .B = turned(1, root2 + wave(1), 0.5 + wave(3)),
               .A = turned(0, 0.5 * coordinate(n, x) + integral(3),
                           coordinate(s, x) - root2 * coordinate(n, x) - integral(1))};
  };
}
