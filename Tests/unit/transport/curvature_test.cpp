// Straight rays on curved grids.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

const Lines spherical{{"GEOMETRY", "SPHERICAL"}};

Lines all_latitudes(int cells, const std::string& axis) {
  return direction(1, fmt::format("0 {} u {}", cells, std::numbers::pi), axis);
}

struct Shine {
  double spread;    ///< of E over angles, relative, at the radius where it is largest
  double fall_off;  ///< largest relative departure of r²F from its value in the middle
};

/// The steady field around a sphere of radius 1 that gives off `light`.
Shine shine(const Lines& splitting, int dimensions, const Light& light) {
  constexpr std::size_t radii = 24;
  Lines lines = spherical + direction(0, fmt::format("1 {} l+ 4", radii), "userdef");
  if (dimensions > 1) lines = lines + all_latitudes(6, "polaraxis");
  if (dimensions > 2) {
    lines = lines + direction(2, fmt::format("0 2 u {}", 2 * std::numbers::pi), "periodic");
  }
  Experiment space(
      lines + splitting + Lines{{"sector_exchange", "yes"}},
      [](Position) { return Experiment::gas(1, 0.01); },
      [&](Problem& problem) {
        problem.radiation_boundary = [=](const Ghost& ghost) {
          const double dilution = std::pow(ghost.inside.x1 / ghost.x.x1, 2);
          return is_upper(ghost.side) ? outflow(dilution, lte()) : inflow(light);
        };
      });
  space.run(6);

  const Values energy = space["enr"];
  const Values luminosity = space["fr1"] * space.at_centres([](Position x) { return x.x1 * x.x1; });
  Shine result{};
  for (std::size_t i = 0; i < radii; ++i) {
    const std::slice sphere(i, energy.size() / radii, radii);
    result.spread = std::max(result.spread, energy[sphere].max() / energy[sphere].min() - 1);
    // The first cell takes its slope from a ghost that holds the value at the surface.
    if (i < 2) continue;
    const Values departure = std::abs(luminosity[sphere] / luminosity[radii / 2] - 1.0);
    result.fall_off = std::max(result.fall_off, departure.max());
  }
  return result;
}

TEST(CentralSource, ShinesAlikeUpToThePoleAndFallsOffAsTheInverseSquare) {
  for (int dimensions = 1; dimensions <= 3; ++dimensions) {
    for (const Lines& splitting : each_splitting()) {
      const Shine point = shine(splitting, dimensions, beam(1, {1, 0, 0}));
      EXPECT_LT(point.spread, 1e-6) << dimensions << "D " << splitting;
      EXPECT_LT(point.fall_off, 0.01) << dimensions << "D " << splitting;
    }
  }
}

/// Its light has a spread of directions, so a closure must be symmetric about r to keep it alike.
/// Octants and radially split quadrants nearly are; sectors that are split along angles alone are
/// not.
TEST(CentralSource, MayBeAGlowingSphere) {
  for (int dimensions = 1; dimensions <= 3; ++dimensions) {
    for (const Lines& one : each_closure()) {
      const std::string& name = one.at("RADIATION_CLOSURE");
      const bool symmetric = dimensions == 1 || name == "M1" || name == "HALF_MOMENT";
      const Shine glow = shine(one, dimensions, lte(Experiment::warm));
      EXPECT_LT(glow.spread, symmetric ? 1e-10 : 0.05) << dimensions << "D " << one;
      EXPECT_LT(glow.fall_off, symmetric ? 0.01 : 0.035) << dimensions << "D " << one;
    }
  }
}

TEST(SphericalPulse, DoesNotNoticeThePoleOnAnyNumberOfCells) {
  const auto pulse = [](Position x) {
    return Experiment::gas(
        1, Experiment::warm * (1 + 0.5 * std::exp(-std::pow((x.x1 - 1.5) / 0.15, 2))));
  };
  for (const Lines& one : {closure("QUADRANT"), closure("OCTANT")}) {
    for (const int rows : {16, 128}) {
      for (const bool is_implicit : {false, true}) {
        const Lines method{{"transport", is_implicit ? "implicit" : "explicit"},
                           {"absorption", "0.15"}};
        Experiment shell(spherical + direction(0, "1 16 u 2", "reflective") +
                             all_latitudes(rows, "axisymmetric") + one + method,
                         pulse);
        const Values energy = (is_implicit ? shell.run(0.6, 20) : shell.run(0.6))["enr"];
        for (std::size_t i = 0; i < 16; ++i) {
          const std::slice sphere(i, rows, 16);
          EXPECT_LT(energy[sphere].max() / energy[sphere].min(), 1.05) << one << method << rows;
        }
      }
    }
  }
}

/// A ring of light at the distance 1 from the axis flies from z = 2 to z = -2.
void expect_beam_to_pass(const Lines& splitting, const std::string& outward) {
  const Lines lines =
      spherical + direction(0, "0.25 28 l+ 4", "reflective") + all_latitudes(32, "axisymmetric");
  const auto radius = [](Position x) { return x.x1 * std::sin(x.x2); };
  const auto height = [](Position x) { return x.x1 * std::cos(x.x2); };
  Experiment space(lines + splitting, [&](Position x) {
    const double distance = std::hypot(radius(x) - 1, height(x) - 2) / 0.3;
    const Vector down{-std::cos(x.x2), std::sin(x.x2), 0};
    return State(Experiment::gas(1, 0.1), lte() + beam(std::exp(-distance * distance), down));
  });
  const auto total = [&](const Values& values) { return (values * space.volumes()).sum(); };
  const double energy = total(space["enr"]);
  const auto mean = [&](const auto& place) {
    return total(space["enr"] * space.at_centres(place)) / energy;
  };
  const double first_radius = mean(radius);
  SCOPED_TRACE(::testing::Message() << splitting);
  EXPECT_LT(total(space.sectors("enr", outward)) / energy, 1e-6);

  space.run(4);
  EXPECT_NEAR(total(space["enr"]) / energy, 1, 1e-12);
  EXPECT_GT(total(space.sectors("enr", outward)) / energy, 0.999);
  EXPECT_NEAR(mean(height), -2, 0.3);
  EXPECT_NEAR(mean(radius), first_radius, 0.4);
}

TEST(BeamPastTheOrigin, TurnsFromInwardToOutwardAndKeepsItsEnergy) {
  expect_beam_to_pass(closure("OCTANT"), "p??");
  expect_beam_to_pass(closure("QUADRANT"), "p?");
  expect_beam_to_pass(closure("HALF_MOMENT"), "p");
}

TEST(BeamPastTheOrigin, ComesBackFromARadialPlunge) {
  const auto expect_return = [](const char* name, const char* signs, double background) {
    const Lines lines = spherical + direction(0, "0 64 u 4", "reflective") + closure(name);
    Experiment space(lines, [=](Position x) {
      const double energy = std::exp(-std::pow((x.x1 - 2) / 0.3, 2));
      return State(Experiment::gas(1, background), lte() + beam(energy, {-1, 0, 0}));
    });
    const double energy = (space["enr"] * space.volumes()).sum();
    space.run(4);
    const Values outward = space.sectors("enr", signs) * space.volumes() / energy;
    EXPECT_NEAR(outward.sum(), 1, 0.01) << lines;
    EXPECT_NEAR((outward * space.at_centres([](Position x) { return x.x1; })).sum(), 2, 0.3)
        << lines;
  };
  expect_return("HALF_MOMENT", "p", 0.1);
  expect_return("QUADRANT", "p?", 0.1);
  // The beam waits at the origin until the background's spread has grown in it. In octants that is
  // three times as slow, so they get 1e-4 of the beam's energy where the others have 1e-12.
  expect_return("OCTANT", "p??", 10);
}

/// Without the exchange, the half along +θ of an isotropic field lacks (E/4) cot θ / r.
TEST(SectorExchange, IsOffByDefaultForHalvesSplitAlongTheta) {
  const Lines lines = spherical + direction(0, "1 4 u 1.1", "outflow") +
                      direction(1, "0.5 16 u 1.2", "outflow") + closure("HALF_MOMENT", 1);
  for (const Lines& choice : {Lines{}, Lines{{"sector_exchange", "no"}}}) {
    Experiment space(lines + choice, [](Position) { return Experiment::gas(); });
    constexpr double time = 1e-6;
    space.run(time, 1);
    const Values lack = space.at_centres([](Position x) { return 0.25 / std::tan(x.x2) / x.x1; });
    EXPECT_LT(largest_error((0.5 - space["enr_1p"]) / time, lack), 1e-3) << choice;
    EXPECT_LT(largest_error((space["enr_1m"] - 0.5) / time, lack), 1e-3) << choice;
  }
}

TEST(SectorExchange, CannotBeSwitchedOffForARadialSplit) {
  const Lines shell =
      spherical + direction(0, "1 4 u 2", "outflow") + Lines{{"sector_exchange", "no"}};
  for (const Lines& splitting : {closure("HALF_MOMENT"), closure("QUADRANT", 0, 1),
                                 closure("QUADRANT", 1, 0), closure("OCTANT", 1, 2)}) {
    EXPECT_THAT([&] { Experiment(shell + splitting, [](Position) { return Experiment::gas(); }); },
                ::testing::ThrowsMessage<Error>(::testing::HasSubstr("turn outward")))
        << splitting;
  }
}

}  // namespace
}  // namespace halfmoon::testing
