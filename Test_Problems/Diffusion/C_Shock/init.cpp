// A shock at Mach 50 and Alfvén Mach 10, at 45° to the field, in its own frame (Mac Low et al.
// 1995). It starts as a jump, and ambipolar diffusion makes it continuous.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double speed = 10;
  constexpr double sound = speed / 50;
  constexpr double compression = 17.7532;
  const double field = std::sqrt(0.5);
  const double ram = speed * speed * (1 - 1 / compression) - sound * sound * (compression - 1);
  const double squeezed = std::sqrt(field * field + 2 * ram);
  const Gas ahead{.rho = 1, .v = {speed, 0, 0}, .B = {field, field, 0}};
  const Gas behind{.rho = compression,
                   .v = {speed / compression, field * (squeezed - field) / speed, 0},
                   .B = {field, squeezed, 0}};

  problem.sound_speed = [](Position) { return sound; };
  problem.initial = [=](Position x) { return x.x1 < 0 ? ahead : behind; };
  problem.boundary = [=](const Ghost& ghost, const Gas&) {
    return ghost.x.x1 < 0 ? ahead : behind;
  };
  problem.ambipolar_diffusivity = [](Position, const Gas& gas, double) {
    return (gas.B[0] * gas.B[0] + gas.B[1] * gas.B[1]) / gas.rho;
  };
}
