// A ready-made disk under a dark sky, as RADMC-3D has it.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  problem.radiation_boundary = [](const Ghost&) { return outflow(1, lte(1)); };
}
