// A disk with c² = h²/r in exact balance around GM = 1, ten scale heights tall on a coarse grid. A
// WARMTH other than 1 scales its pressure, and so puts it out of balance. FRAME turns the frame.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double h = problem.parameter("ASPECT_RATIO");
  const double warmth = problem.parameter("WARMTH");
  const double frame = problem.parameter("FRAME");
  const auto sound_speed = [=](Position x) { return h * std::sqrt(warmth / x.x1); };
  const auto disk = [=](Position x) {
    const double rho = std::pow(std::sin(x.x2), 1 / (h * h) - 3) / (x.x1 * x.x1);
    const double speed = std::sqrt((1 - 3 * h * h) / x.x1) - frame * x.x1 * std::sin(x.x2);
    return Gas{.rho = rho, .v = {0, 0, speed}, .prs = rho * std::pow(sound_speed(x), 2)};
  };

  if (problem.definition("ISOTHERMAL_GAS") != 0) problem.sound_speed = sound_speed;
  if (frame != 0) problem.frame_rotation = frame;
  problem.potential = [](Position x) { return -1 / x.x1; };
  problem.initial = disk;
  problem.boundary = [=](const Ghost& ghost, const Gas& /*inside*/) { return disk(ghost.x); };
}
