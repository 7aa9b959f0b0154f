// A ready-made disk. With HOLD, it keeps the temperature that the starlight has given it at the
// start, which makes it the locally isothermal twin of the irradiated disk.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  if (problem.parameter("HOLD") == 0) return;
  problem.cooling_time = [](Position, const Gas&, double /*time*/) { return 0.0; };
}
