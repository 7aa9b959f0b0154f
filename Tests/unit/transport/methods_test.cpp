// Each Riemann solver, reconstruction and time integrator, with each closure and several groups.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

Lines ring(int cells) { return direction(0, fmt::format("0 {} u 1", cells), "periodic"); }
double sine(Position x) { return std::sin(2 * std::numbers::pi * x.x1); }

/// A sine wave on an oblique beam, which must be back in place after one turn round the ring.
double beam_error(const Lines& method, int cells) {
  Experiment box(ring(cells) + method, [](Position x) {
    return State(Experiment::gas(), beam(2 + sine(x), {0.8, 0.48, 0.36}, Experiment::warm));
  });
  const Values start = box["enr"];
  box.run(1 / 0.8);
  return mean_error(box["enr"] - 2.0, start - 2.0);
}

/// The relative error of the rate at which a ripple diffuses away through cells of depth 16.
double diffusion_error(const Lines& method) {
  constexpr double extinction = 1000;
  constexpr double time = 1;
  Experiment box(ring(64) + method + Lines{{"scattering", "1000"}}, [](Position x) {
    return State(Experiment::gas(), moments(2 + sine(x), {}, Experiment::warm));
  });
  const auto amplitude = [&] { return (box["enr"] * box.at_centres(sine)).sum(); };
  box.run(0.2);
  const double start = amplitude();
  box.run(time);
  const double rate = std::pow(2 * std::numbers::pi, 2) / (3 * extinction);
  return std::abs(std::log(start / amplitude()) / (rate * time) - 1);
}

struct Accuracy {
  Lines method;
  double order;
  double beam;  ///< bounds on the two errors, on 64 cells
  double diffusion;
};

Lines linear(const char* limiter) { return {{"RECONSTRUCTION", "LINEAR"}, {"LIMITER", limiter}}; }
Lines third_order(const char* name) { return {{"RECONSTRUCTION", name}, {"TIME_STEPPING", "RK3"}}; }

/// Flat states add twice the physical diffusion, where the optical depth caps the dissipation.
const std::vector<Accuracy> accuracies{
    {{{"RECONSTRUCTION", "FLAT"}}, 0.75, 0.3, 2.01}, {linear("FLAT_LIM"), 0.75, 0.3, 2.01},
    {linear("MINMOD_LIM"), 1.5, 0.04, 0.08},         {linear("VANALBADA_LIM"), 1.7, 0.025, 0.02},
    {linear("OSPRE_LIM"), 1.7, 0.02, 0.02},          {linear("UMIST_LIM"), 1.7, 0.02, 0.045},
    {linear("VANLEER_LIM"), 1.7, 0.015, 0.015},      {linear("MC_LIM"), 1.7, 0.012, 0.01},
    {third_order("WENO3"), 2.5, 1.2e-3, 0.01},       {third_order("LimO3"), 2.5, 8e-4, 0.01},
    {third_order("PARABOLIC"), 2.5, 3e-5, 0.01}};

TEST(Reconstructions, CarryABeamAtTheirOrder) {
  for (const Lines& physics : gray_and_grouped()) {
    for (const auto& [method, order, beam, diffusion] : accuracies) {
      const double fine = beam_error(physics + method, 64);
      EXPECT_LT(fine, beam) << physics + method;
      EXPECT_GT(fine, beam / 4) << "another scheme ran: " << physics + method;
      EXPECT_GT(std::log2(beam_error(physics + method, 32) / fine), order) << physics + method;
    }
  }
}

TEST(Reconstructions, DiffuseAtTheRightRateThroughOpaqueCells) {
  for (const Lines& physics : gray_and_grouped()) {
    for (const auto& [method, order, beam, diffusion] : accuracies) {
      EXPECT_LT(diffusion_error(physics + method), diffusion) << physics + method;
    }
  }
}

TEST(RiemannSolvers, AreRightInBothLimits) {
  for (const Lines& physics : gray_and_grouped()) {
    for (const char* solver : {"tvdlf", "hll", "hllc"}) {
      const Lines lines = physics + Lines{{"RadSolver", solver}};
      EXPECT_LT(beam_error(lines, 64), 0.015) << lines;
      EXPECT_LT(diffusion_error(lines), 0.02) << lines;
    }
  }
}

State smooth_field(Position x) {
  return {Experiment::gas(1, 80 + 10 * sine({x.x1 + 0.2})),
          moments(1 + 0.2 * sine(x), {0.2, 0.1, 0.05}, Experiment::warm)};
}

Values energy_with(const Lines& lines, const char* solver) {
  return Experiment(lines + Lines{{"RadSolver", solver}}, smooth_field).run(0.25, 128)["enr"];
}

TEST(RiemannSolvers, ConvergeToOneSolution) {
  for (const Lines& physics : gray_and_grouped()) {
    for (const char* solver : {"tvdlf", "hllc"}) {
      if (solver == std::string("hllc") && physics.at("RADIATION_CLOSURE") != "M1") continue;
      const auto difference = [&](int cells) {
        const Lines lines = physics + ring(cells);
        return mean_error(energy_with(lines, solver), energy_with(lines, "hll"));
      };
      const double fine = difference(128);
      EXPECT_GT(fine, 1e-10) << solver << ": " << physics;
      EXPECT_LT(fine, std::min(1e-4, difference(64) / 2.5)) << solver << ": " << physics;
    }
  }
}

/// M1 light that slides past other light of the same sideways pressure, (1 - ξ)E/2, is steady.
TEST(RiemannSolvers, OnlyHllcKeepsAContact) {
  constexpr double f = 0.8;
  const double energy = 2 / (3 - (5 - 2 * std::sqrt(4 - 3 * f * f)));
  const auto contact = [&](Position x) {
    const Light sliding = moments(energy, {0, 0.6 * f * energy, 0.8 * f * energy}, 100);
    return State(Experiment::gas(), x.x1 < 0.5 ? lte() : sliding);
  };
  for (const Lines& groups : {Lines{}, three_groups()}) {
    const auto smearing = [&](const char* solver) {
      Experiment box(ring(32) + groups + Lines{{"RadSolver", solver}}, contact);
      const Values start = box["enr"];
      return largest_error(box.run(1)["enr"], start);
    };
    EXPECT_LT(smearing("hllc"), 1e-12) << groups;
    EXPECT_GT(smearing("hll"), 0.1) << groups;
    EXPECT_GE(smearing("tvdlf"), smearing("hll")) << groups;
  }
}

/// How much noise in a uniform, diagonal beam has grown after 400 steps.
double growth_of_noise(const Lines& method, double reduced_flux) {
  constexpr double noise = 1e-9;
  const Lines square = direction(0, "0 24 u 1", "periodic") + direction(1, "0 24 u 1", "periodic");
  Experiment box(square + method, [=](Position x) {
    std::mt19937 random(static_cast<unsigned>(1e3 * x.x1 + 1e6 * x.x2));
    const double energy = 1 + std::normal_distribution(0.0, noise)(random);
    const double flux = reduced_flux * std::min(energy, 1.0) / std::numbers::sqrt2;
    return State(Experiment::gas(), moments(energy, {flux, flux, 0}, Experiment::warm));
  });
  const Values energy = box.take_steps(400)["enr"];
  return (energy.max() - energy.min()) / noise;
}

// A beam has no pressure, so noise may grow in it in proportion to the time.
TEST(Reconstruction, NoiseDoesNotBreakUpAnObliqueBeam) {
  for (const Lines& physics : each_closure())
    EXPECT_LT(growth_of_noise(physics, 1), 1e3) << physics;
  for (const double reduced_flux : {0.9, 0.93, 0.97, 0.999})
    EXPECT_LT(growth_of_noise(closure("M1"), reduced_flux), 1e3) << reduced_flux;
  const std::vector<Lines> methods{{{"LIMITER", "MINMOD_LIM"}},
                                   {{"LIMITER", "MC_LIM"}},
                                   {{"RadSolver", "tvdlf"}},
                                   {{"RadSolver", "hllc"}},
                                   {{"RECONSTRUCTION", "WENO3"}, {"TIME_STEPPING", "RK3"}},
                                   {{"RECONSTRUCTION", "LimO3"}, {"TIME_STEPPING", "RK3"}},
                                   {{"RECONSTRUCTION", "PARABOLIC"}, {"TIME_STEPPING", "RK3"}}};
  for (const Lines& method : methods) EXPECT_LT(growth_of_noise(method, 0.999), 1e3) << method;
}

/// From three step sizes on one grid. Flat states keep the limiters' kinks out of it.
double order_in_time(const Lines& method, const char* variable) {
  const auto after = [&](int steps) {
    const Lines lines = ring(8) + method + Lines{{"RECONSTRUCTION", "FLAT"}};
    return Experiment(lines, smooth_field).run(0.25, steps)[variable];
  };
  const Values middle = after(64);
  return std::log2(mean_error(after(32), middle) / mean_error(middle, after(128)));
}

TEST(TimeStepping, TransportHasTheOrderOfTheScheme) {
  for (const Lines& physics : gray_and_grouped()) {
    const auto order = [&](const char* key, const char* value) {
      return order_in_time(physics + Lines{{key, value}}, "enr");
    };
    EXPECT_NEAR(order("TIME_STEPPING", "EULER"), 1, 0.1) << physics;
    EXPECT_NEAR(order("TIME_STEPPING", "RK2"), 2, 0.1) << physics;
    EXPECT_NEAR(order("TIME_STEPPING", "RK3"), 3, 0.2) << physics;
    EXPECT_NEAR(order("RADIATION_IMEX_SSP2", "YES"), 2, 0.1) << physics;
  }
}

TEST(TimeStepping, OnlyImexSsp2KeepsTheSecondOrderWithExchange) {
  const Lines exchange{{"absorption", "2"}, {"scattering", "1"}};
  for (const Lines& physics : gray_and_grouped()) {
    for (const char* variable : {"enr", "fr1", "temp"}) {
      const auto order = [&](const char* key, const char* value) {
        return order_in_time(physics + exchange + Lines{{key, value}}, variable);
      };
      EXPECT_NEAR(order("TIME_STEPPING", "RK2"), 1, 0.15) << variable << ": " << physics;
      EXPECT_NEAR(order("TIME_STEPPING", "RK3"), 1, 0.15) << variable << ": " << physics;
      EXPECT_NEAR(order("RADIATION_IMEX_SSP2", "YES"), 2, 0.15) << variable << ": " << physics;
    }
  }
}

TEST(TimeStepping, EverySchemeDiffusesAtTheRightRate) {
  const std::vector<Lines> schemes{
      {{"TIME_STEPPING", "EULER"}}, {{"TIME_STEPPING", "RK3"}}, {{"RADIATION_IMEX_SSP2", "YES"}}};
  for (const Lines& physics : gray_and_grouped()) {
    for (const Lines& scheme : schemes) {
      EXPECT_LT(diffusion_error(physics + scheme), 0.02) << physics + scheme;
    }
  }
}

}  // namespace
}  // namespace halfmoon::testing
