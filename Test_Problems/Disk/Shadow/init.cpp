// A ready-made disk in the shadow of a cloud that stands still inside it, around the azimuth 0.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double width = problem.parameter("SHADOW_WIDTH");
  const double cloud = problem.parameter("CLOUD_COLUMN") * problem.units.opacity();
  problem.inner_column = [=, inner_disk = problem.inner_column](Position x) {
    return inner_disk(x) + cloud * std::exp(-x.x3 * x.x3 / (2 * width * width));
  };
}
