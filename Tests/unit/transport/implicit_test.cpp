// Implicit transport against what any solver must get right, at steps far above light's crossing.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>

#include "Grid/communicator.hpp"
#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

using std::numbers::pi;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Lines implicit{{"transport", "implicit"}};
const Lines converged{{"implicit_tolerance", "1e-9"}, {"implicit_max_iterations", "200"}};

Lines absorbing(double absorption, double scattering = 0) {
  return {{"absorption", fmt::format("{}", absorption)},
          {"scattering", fmt::format("{}", scattering)}};
}

/// A small grid in each geometry and number of dimensions, with each closure that can sweep it.
/// `wall` is the kind of all sides that are neither periodic nor on an axis.
std::vector<Lines> each_grid(const std::string& wall) {
  const std::string turn = fmt::format("0 6 u {}", 2 * pi);
  const Lines radius = direction(0, "1 11 l+ 3", wall);
  const Lines from_axis = direction(0, "0 9 u 1", "axisymmetric", wall);
  const Lines height = direction(1, "-1 7 u 1", wall);
  const Lines latitude = direction(1, "1 7 u 2.3", wall);
  const auto in = [](const char* geometry) { return Lines{{"GEOMETRY", geometry}} + implicit; };
  const Lines halves = closure("HALF_MOMENT");
  const Lines quadrants = closure("QUADRANT");
  const Lines octants = closure("OCTANT");
  return {
      in("CARTESIAN") + halves + radius,
      in("CARTESIAN") + quadrants + radius + direction(1, "0 5 u 1", "periodic"),
      in("CARTESIAN") + octants + radius + height + direction(2, "0 5 u 1", wall),
      in("CYLINDRICAL") + halves + from_axis,
      in("CYLINDRICAL") + closure("QUADRANT", 0, 2) + radius,
      in("CYLINDRICAL") + quadrants + from_axis + height,
      in("CYLINDRICAL") + octants + from_axis + height,
      in("POLAR") + quadrants + radius + direction(1, turn, "periodic"),
      in("POLAR") + octants + radius + direction(1, turn, "periodic") +
          direction(2, "0 5 u 1", wall),
      in("POLAR") + closure("QUADRANT", 0, 2) + radius + direction(1, "0 1 u 1", "periodic") +
          direction(2, "0 5 u 1", wall) + Lines{{"INCLUDE_JDIR", "NO"}},
      in("SPHERICAL") + halves + direction(0, "0 9 u 1", "reflective", wall),
      in("SPHERICAL") + quadrants + radius,
      in("SPHERICAL") + closure("QUADRANT", 1, 0) + radius + latitude,
      in("SPHERICAL") + quadrants + radius +
          direction(1, fmt::format("0 8 u {}", pi / 2), "axisymmetric", "eqtsymmetric"),
      in("SPHERICAL") + octants + radius + latitude + direction(2, turn, "periodic"),
      in("SPHERICAL") + octants + radius + direction(1, fmt::format("0 8 u {}", pi), "polaraxis") +
          direction(2, turn, "periodic"),
  };
}

void warm_sky(Problem& problem) {
  problem.radiation_boundary = [](const Ghost&) { return inflow(lte(Experiment::warm)); };
}

/// Lumps of heat and density, without any symmetry.
State lumpy(Position x) {
  const double wave = std::sin(3 * x.x1 + 2 * x.x2 + x.x3 + 1);
  return Experiment::gas(1 + 0.5 * std::cos(5 * x.x1 - x.x2), Experiment::warm * (1 + 0.5 * wave));
}

TEST(Implicit, AUniformFieldStaysUniform) {
  for (const char* wall : {"reflective", "outflow", "userdef"}) {
    for (const Lines& grid : each_grid(wall)) {
      for (const double opacity : {0.3, 1e4}) {
        Experiment run(
            grid + three_groups() + absorbing(opacity, opacity),
            [](Position) { return Experiment::gas(); }, warm_sky);
        run.run(30, 3);
        EXPECT_LT(std::abs(run["enr"] - 1).max(), 1e-10) << grid << opacity;
        EXPECT_LT(std::abs(run["fr1"]).max() + std::abs(run["fr2"]).max(), 1e-10) << grid;
      }
    }
  }
}

TEST(Implicit, AClosedBoxKeepsItsEnergyAndEndsAtOneTemperature) {
  for (const Lines& grid : each_grid("reflective")) {
    for (const double opacity : {0.01, 3.0, 1e4}) {
      Experiment run(grid + three_groups() + absorbing(opacity, opacity), lumpy);
      const double energy = run.total_energy();
      run.run(300 * (opacity + 1 / opacity), 20);
      EXPECT_NEAR(run.total_energy() / energy, 1, 1e-9) << grid << opacity;
      // Light that circles in a transparent box settles by one round trip a sweep, so there the
      // error is the tolerance over the box's optical depth.
      const double bound = 1e-4 / std::min(opacity, 1.0);
      EXPECT_LT(run["temp"].max() / run["temp"].min(), 1 + bound) << grid << opacity;
      EXPECT_TRUE(opacity < 1 || run.statistics().retried_steps == 0) << grid << opacity;
    }
  }
}

TEST(Implicit, OpenGasTakesTheTemperatureOfTheSky) {
  for (const Lines& grid : each_grid("userdef")) {
    for (const double opacity : {1e-4, 1.0, 1e6}) {
      Experiment run(grid + three_groups() + absorbing(opacity), lumpy, warm_sky);
      run.run(1e3 * (opacity + 1 / opacity), 10);
      EXPECT_LT(std::abs(run["temp"] / Experiment::warm - 1).max(), 1e-4) << grid << opacity;
      EXPECT_EQ(run.statistics().retried_steps, 0) << grid << opacity;
    }
  }
}

TEST(Implicit, WhatTheIterationLeavesDoesNotPileUp) {
  // Sound keeps stirring the gas, and a loose tolerance leaves much to be restored.
  const Lines box = implicit + closure("QUADRANT") + direction(0, "0 12 u 1", "reflective") +
                    direction(1, "0 8 u 1", "periodic") + absorbing(30) + three_groups() +
                    Lines{{"freeze_gas", "no"}, {"implicit_tolerance", "1e-2"}};
  Experiment run(box, lumpy, [](Problem& problem) {
    problem.light_speed = 1e4;
    problem.radiation_constant = 1e-3 * std::pow(Experiment::warm, -4);
  });
  const double energy = run.total_energy();
  run.run(10, 10000);
  EXPECT_NEAR(run.total_energy() / energy, 1, 1e-9);
  EXPECT_GT(run.statistics().repairs.at(0).value / energy, 1e-8);
}

TEST(Implicit, TheHemispheresMirrorEachOther) {
  const auto disk = [](Position x) {
    return Experiment::gas(1e-3 + std::exp(-30 * std::pow(std::cos(x.x2), 2)), 300 / x.x1);
  };
  const Lines shell = implicit + converged + absorbing(100, 30) + three_groups() +
                      direction(0, "1 10 l+ 4", "reflective", "userdef") +
                      Lines{{"GEOMETRY", "SPHERICAL"}};
  for (const char* name : {"QUADRANT", "OCTANT"}) {
    const Lines both = direction(1, fmt::format("0 20 u {}", pi), "axisymmetric");
    const Lines north =
        direction(1, fmt::format("0 10 u {}", pi / 2), "axisymmetric", "eqtsymmetric");
    const Values whole =
        Experiment(shell + closure(name) + both, disk, warm_sky).run(20, 2)["temp"];
    const Values half =
        Experiment(shell + closure(name) + north, disk, warm_sky).run(20, 2)["temp"];
    for (std::size_t j = 0; j < 10; ++j) {
      const Values row = whole[std::slice(10 * j, 10, 1)];
      EXPECT_LT(largest_error(whole[std::slice(10 * (19 - j), 10, 1)], row), 1e-9) << name;
      EXPECT_LT(largest_error(half[std::slice(10 * j, 10, 1)], row), 1e-7) << name;
    }
  }
}

TEST(Implicit, ABeamFadesExponentiallyAndPushesTheGas) {
  constexpr double dt = 1e6;
  const Lines slab = implicit + closure("HALF_MOMENT") + direction(0, "0 100 u 1", "userdef") +
                     absorbing(3e-12) + Lines{{"freeze_gas", "no"}};
  Experiment run(
      slab, [](Position) { return Experiment::gas(1e12, 1e-15); },
      [](Problem& problem) {
        problem.light_speed = 1e3;
        problem.boundary = [](const Ghost&, const Gas& inside) { return inside; };
        problem.radiation_boundary = [](const Ghost& ghost) {
          return inflow(is_upper(ghost.side) ? Light{} : beam(1e-15, {1, 0, 0}));
        };
      });
  run.run(dt, 1);
  const Values expected = 1e-15 * run.at_centres([](Position x) { return std::exp(-3 * x.x1); });
  EXPECT_LT(largest_error(run["enr"], expected), 0.03);
  EXPECT_LT(largest_error(run["vx1"], dt * 3e-12 * expected), 0.03);
}

TEST(Implicit, AnOpaqueWallShinesAsABlackbody) {
  // Between a hot and a cold wall, the flux is σ (T₁⁴ - T₂⁴), however opaque their cells are.
  const Lines gap = implicit + closure("HALF_MOMENT") + direction(0, "0 12 u 3", "reflective") +
                    absorbing(1) + Lines{{"freeze_temperature", "yes"}};
  Experiment run(gap, [](Position x) {
    return Experiment::gas(std::abs(x.x1 - 1.5) > 0.5 ? 1e6 : 1e-9,
                           Experiment::warm * (x.x1 < 1 ? 1 : 0.5));
  });
  EXPECT_NEAR(run.run(1e9, 2)["fr1"][6], (1 - 1.0 / 16) / 4, 1e-5);
}

TEST(Implicit, AStepThatFailsIsHalvedAndThenReportedWithTheStateKept) {
  const Lines slab =
      implicit + closure("HALF_MOMENT") + direction(0, "0 40 u 1", "reflective") + absorbing(30);
  const Lines few{{"implicit_max_iterations", "2"}};
  Experiment halved(slab + few, lumpy);
  EXPECT_GT(halved.run(1, 1).statistics().retried_steps, 0);
  EXPECT_LT(largest_error(halved["temp"], Experiment(slab, lumpy).run(1, 64)["temp"]), 0.02);

  Experiment failing(slab + few + Lines{{"implicit_tolerance", "1e-14"}}, lumpy);
  const Values before = failing["temp"];
  EXPECT_THAT([&] { failing.run(100, 1); },
              ThrowsMessage<Error>(
                  ::testing::AllOf(HasSubstr("did not converge"), HasSubstr(" in cell ("))));
  EXPECT_EQ(largest_error(failing["temp"], before), 0);
}

TEST(Implicit, WhatCannotBeSweptIsRefusedWithAdvice) {
  const auto refusal = [](const Lines& lines, const char* advice,
                          const Experiment::Initial& initial = lumpy) {
    EXPECT_THAT([&] { Experiment(implicit + absorbing(1) + lines, initial).run(1, 1); },
                ThrowsMessage<Error>(HasSubstr(advice)));
  };
  const Lines plane = direction(1, "0 4 u 1", "periodic");
  refusal(closure("M1"), "choose RADIATION_CLOSURE HALF_MOMENT or QUADRANT");
  refusal(closure("HALF_MOMENT", 1), "RADIATION_SPLIT_DIR IDIR");
  refusal(closure("HALF_MOMENT") + plane, "choose RADIATION_CLOSURE QUADRANT");
  refusal(closure("QUADRANT") + plane + direction(2, "0 4 u 1", "periodic"),
          "choose RADIATION_CLOSURE OCTANT");
  refusal(closure("HALF_MOMENT") + Lines{{"flux_source", "planck"}}, "only the `weighted` form");
  refusal(closure("HALF_MOMENT"), "has a flux along x2", [](Position) {
    return State{Experiment::gas(), beam(1, {1, 1, 0})};
  });
}

TEST(ParallelImplicit, EverySplitGivesTheSameBits) {
  for (const char* wall : {"reflective", "userdef"}) {
    for (const Lines& grid : each_grid(wall)) {
      const int dimensions = std::stoi(grid.at("DIMENSIONS"));
      const bool has_pole = grid.contains("X2-beg") && grid.at("X2-beg") == "polaraxis";
      std::optional<Values> first;
      for (int axis = 0; axis < (has_pole ? 2 : dimensions); ++axis) {
        const std::string patch = grid.at(fmt::format("X{}-grid", axis + 1));
        if (std::stoi(patch.substr(patch.find(' ', 2))) < 2 * parallel::size()) continue;
        Experiment run(grid + three_groups() + absorbing(5, 5) +
                           Lines{{"split_among_ranks", std::to_string(axis)}},
                       lumpy, warm_sky);
        const Values light = run.run(3, 2)["enr"];
        EXPECT_EQ(largest_error(light, first.value_or(light)), 0) << grid << axis;
        first = light;
      }
    }
  }
}

}  // namespace
}  // namespace halfmoon::testing
