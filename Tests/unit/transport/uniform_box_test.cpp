// What the log says of a uniform field in curved grids, held against the solver.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

using std::numbers::pi;

const Lines shell = Lines{{"GEOMETRY", "SPHERICAL"}} + direction(0, "1 4 u 2", "reflective");
const Lines sphere = shell + direction(1, fmt::format("0 12 u {}", pi), "axisymmetric");

double drift(const Lines& lines) {
  Experiment box(lines, [](Position) { return Experiment::gas(); });
  return std::abs(box.run(15)["enr"] - 1.0).max();
}

TEST(UniformBox, KeepsItsLightWithoutTheExchangeUnlessSplitAlongTheta) {
  EXPECT_GT(drift(sphere + closure("HALF_MOMENT", 1)), 0.2);
  EXPECT_LT(drift(sphere + closure("HALF_MOMENT", 2)), 1e-10);
  for (const char* geometry : {"POLAR", "CYLINDRICAL"}) {
    const Lines ring = shell + direction(1, "0 4 u 1", "periodic") + Lines{{"GEOMETRY", geometry}};
    EXPECT_LT(drift(ring + closure("HALF_MOMENT", 1)), 1e-10) << geometry;
    EXPECT_LT(drift(ring + closure("HALF_MOMENT", 2)), 1e-10) << geometry;
  }
}

TEST(UniformBox, KeepsItUpToThePoleWithTheAdvisedSettings) {
  const Lines advice{{"sector_exchange", "yes"}, {"CFL", "0.1"}};
  EXPECT_LT(drift(sphere + closure("HALF_MOMENT", 1) + advice), 1e-10);
  EXPECT_LT(drift(sphere + closure("QUADRANT") + advice), 1e-10);
  EXPECT_LT(drift(sphere + closure("OCTANT") + advice), 1e-10);
}

}  // namespace
}  // namespace halfmoon::testing
