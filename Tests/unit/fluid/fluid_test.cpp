// Hooks, options and the handling of failures.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "Core/error.hpp"
#include "Fluid/state.hpp"
#include "Step/absorber.hpp"
#include "rig.hpp"

namespace halfmoon::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using enum BoundaryKind;

std::string message_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

Gas still(Position /*x*/) { return {.rho = 1, .prs = 0.6}; }

Rig periodic_line(int cells = 32) {
  Rig rig;
  rig.periodic(0, cells);
  return rig;
}

TEST(TimeStep, FollowsPlutosRule) {
  Rig rig = periodic_line(10);
  rig.periodic(1, 20);
  const auto moving = [](Position) { return Gas{1, {2, -0.5, 7}, 0.6}; };
  rig.start(moving);
  const double crossing = (3 * 10 + 1.5 * 20) / 2;
  EXPECT_NEAR(rig.fluid->advance(0, 1e-3), 0.3 / crossing, 1e-14);

  rig.config.viscosity = true;
  rig.hooks.viscosity = [](Position, const Gas&, double) { return Viscosity{0.1, 0.2}; };
  rig.start(moving);
  EXPECT_NEAR(rig.fluid->advance(0, 1e-3), 0.3 / (crossing + 2 * 0.2 * (100 + 400) / 2), 1e-14);
}

TEST(Sources, AreIntegratedAtTheOrderOfTheScheme) {
  int order = 1;
  for (const auto scheme : {TimeStepping::euler, TimeStepping::rk2, TimeStepping::rk3}) {
    const auto error = [&](int steps) {
      Rig rig = periodic_line(4);
      rig.scheme.time_stepping = scheme;
      rig.config.tracers = 1;
      rig.hooks.source = [](Position, const Gas& gas, double time) {
        return Source{
            .mass = gas.rho * std::cos(time), .momentum = {0, 0, 2}, .energy = 5, .tracers = {3}};
      };
      rig.start(still);
      for (int n = 0; n < steps; ++n) rig.fluid->advance(1.0 * n / steps, 1.0 / steps);
      const Gas gas = rig.matter->gas_at({1, 0, 0});
      EXPECT_NEAR(gas.rho * gas.v[2], 2, 1e-13);
      EXPECT_NEAR(gas.rho * gas.tracers[0], 3, 1e-13);
      EXPECT_NEAR(rig.matter->total_energy(), 5.9, 1e-13);
      return std::abs(gas.rho - std::exp(std::sin(1.0)));
    };
    EXPECT_NEAR(std::log2(error(40) / error(80)), order++, 0.1);
  }
}

TEST(BodyForces, AgreeAsVectorAndAsPotential) {
  const auto run = [](bool as_vector) {
    Rig rig = periodic_line(128);
    if (as_vector) {
      rig.hooks.acceleration = [](Position x, const Gas&, double time) {
        return Vector{std::sin(2 * pi * x.x1) + std::sin(2 * pi * (x.x1 - time)), 0, 0};
      };
    } else {
      rig.hooks.potential = [](Position x) { return std::cos(2 * pi * x.x1) / (2 * pi); };
      rig.hooks.moving_potential = [](Position x, double time) {
        return std::cos(2 * pi * (x.x1 - time)) / (2 * pi);
      };
    }
    rig.config.acceleration = as_vector;
    rig.config.potential = !as_vector;
    rig.start(still);
    rig.run_to(0.2);
    return rig.matter->gas_at({50, 0, 0});
  };
  const Gas pushed = run(true);
  const Gas pulled = run(false);
  EXPECT_GT(pushed.v[0], 0.1);
  EXPECT_NEAR(pushed.v[0], pulled.v[0], 2e-4);
  EXPECT_NEAR(pushed.prs, pulled.prs, 2e-4);
}

TEST(Hooks, MustMatchTheSettings) {
  const auto refusal = [](const std::function<void(Rig&)>& change) {
    Rig rig = periodic_line();
    change(rig);
    return message_of([&] { rig.start(still), rig.step(); });
  };
  EXPECT_THAT(refusal([](Rig& r) { r.config.potential = true; }), HasSubstr("set `potential`"));
  EXPECT_THAT(refusal([](Rig& r) { r.hooks.frame_rotation = 1; }),
              HasSubstr("needs ROTATING_FRAME"));
  EXPECT_THAT(refusal([](Rig& r) { r.config.viscosity = true; }), HasSubstr("set `viscosity`"));
  EXPECT_THAT(refusal([](Rig& r) { r.config.isothermal = true; }), HasSubstr("set `sound_speed`"));
  EXPECT_THAT(refusal([](Rig& r) { r.make_isothermal(-1); }), HasSubstr("`sound_speed` hook"));
  EXPECT_THAT(refusal([](Rig& r) { r.hooks.gamma = 1; }), HasSubstr("gamma > 1"));
  EXPECT_THAT(refusal([](Rig& r) { r.axis(0, 8, 0, 1, outflow, userdef); }), HasSubstr("X1-end"));
}

TEST(InitialState, IsRefusedWhereItIsUnphysical) {
  Rig rig = periodic_line(10);
  EXPECT_THAT(
      message_of([&] { rig.start([](Position x) { return Gas{.rho = 1, .prs = 0.7 - x.x1}; }); }),
      AllOf(HasSubstr("prs = -0.05"), HasSubstr("cell (7, 0, 0)")));
}

TEST(InitialState, IsSmoothedOverFivePointsADirection) {
  Rig rig = periodic_line(10);
  rig.config.initial_smoothing = true;
  rig.start([](Position x) { return Gas{.rho = x.x1 < 0.24 ? 2.0 : 1.0, .prs = 1}; });
  EXPECT_DOUBLE_EQ(rig.matter->gas_at({2, 0, 0}).rho, 1.4);
}

TEST(InitialState, MustBeSolenoidalToReplaceDivergenceCleaning) {
  Rig rig;
  rig.walled(0, 8, 0, 1);
  rig.walled(1, 8, 0, 1);
  rig.magnetise();
  rig.config.replaced_divergence_control = "DIV_CLEANING";
  const auto with = [&](double by) {
    return message_of([&] {
      rig.start([&](Position x) { return Gas{1, {}, 1, {x.x1, by * x.x2, 0}}; });
    });
  };
  EXPECT_EQ(with(-1), "no error");
  EXPECT_THAT(with(1), AllOf(HasSubstr("DIV_CLEANING"), HasSubstr("solenoidal")));
}

TEST(InternalBoundary, HoldsItsCellsAndDrivesAWind) {
  Rig rig;
  rig.axis(0, 40, 0, 1, outflow, outflow);
  rig.config.internal_boundary = true;
  const Gas wind{2, {5, 0, 0}, 0.3};
  rig.hooks.internal_boundary = [&](Position x, Gas& gas, double) {
    if (x.x1 < 0.2) gas = wind;
    return x.x1 < 0.2;
  };
  rig.start(still);
  rig.run_to(0.6);
  EXPECT_EQ(rig.matter->gas_at({7, 0, 0}).prs, wind.prs);
  EXPECT_LT(rig.largest([&](Position, const Gas& gas) { return std::abs(gas.rho - wind.rho); }),
            1e-9);
}

TEST(InternalBoundary, CanBeLeftOutOfTheTimeStep) {
  for (const bool limits : {true, false}) {
    Rig rig = periodic_line(10);
    rig.config.internal_boundary = true;
    rig.config.internal_boundary_limits_step = limits;
    rig.hooks.internal_boundary = [](Position x, Gas& gas, double) {
      if (std::abs(x.x1 - 0.45) < 0.01) gas.prs = 60;
      return std::abs(x.x1 - 0.45) < 0.22;
    };
    rig.start(still);
    EXPECT_NEAR(rig.fluid->advance(0, 1e-9), limits ? 0.003 : 0.03, 1e-9);
  }
}

TEST(WholeFieldHooks, GiveTheSameAsPointwiseOnes) {
  const auto inflow = [](Position x) {
    return Gas{1 + x.x2, {1, 0, 0}, 1, {0.3, 0.2 * x.x1, 0.1}};
  };
  const auto run = [&](bool whole) {
    Rig rig;
    rig.axis(0, 12, 0, 1, userdef, outflow);
    rig.axis(1, 8, 0, 1, outflow, userdef);
    rig.magnetise();
    const auto fill = [&](FluidFields& fields, Side, int axis, const Box& box, double) {
      for_each_cell(box, [&](Index at) {
        const Gas gas = inflow(face_position(fields.mesh, axis, at));
        if (axis == centred) fields.layout.set(fields.primitives, at, gas);
        if (axis != centred) fields.primitives(fields.layout.faces[axis], at) = gas.B[axis];
      });
    };
    if (whole) rig.hooks.fluid_fields.boundary = fill;
    if (!whole)
      rig.hooks.boundary = [&](const Ghost& ghost, const Gas&) { return inflow(ghost.x); };
    rig.start([](Position) { return Gas{1, {}, 1, {0.3, 0, 0}}; });
    rig.steps(15);
    return rig.matter->gas_at({1, 6, 0});
  };
  const Gas whole = run(true);
  EXPECT_GT(whole.rho, 1.1);
  EXPECT_EQ(whole.rho, run(false).rho);
  EXPECT_EQ(whole.B, run(false).B);
}

TEST(Matter, LeavesTheFieldsEnergyOut) {
  Rig rig = periodic_line(5);
  rig.magnetise();
  rig.start([](Position) { return Gas{2, {1, 0, 3}, 4, {5, 6, 7}}; });
  rig.matter->change_absorber([&] {
    Field& field = rig.matter->absorber();
    EXPECT_DOUBLE_EQ(field(absorber::internal_energy, {3, 0, 0}), 6);
    field(absorber::momentum + 2, {3, 0, 0}) += 2;
    field(absorber::internal_energy, {3, 0, 0}) += 3;
  });
  const Gas gas = rig.matter->gas_at({3, 0, 0});
  EXPECT_DOUBLE_EQ(gas.v[2], 4);
  EXPECT_DOUBLE_EQ(gas.prs, 6);
  EXPECT_EQ(gas.B, (Vector{5, 6, 7}));
}

TEST(ShockFlattening, CalmsTheWakeOfASlowShock) {
  // Cold gas runs into a wall; behind the shock the exact density is uniform.
  const auto ripple = [](ShockFlattening flattening) {
    Rig rig;
    rig.axis(0, 200, 0, 1, reflective, outflow);
    rig.hooks.gamma = 1.1;
    rig.config.flattening = flattening;
    rig.scheme = {Reconstruction::parabolic, Limiter::mc, TimeStepping::rk3, 0.6};
    rig.start([](Position) { return Gas{1, {-1, 0, 0}, 1e-4}; });
    rig.run_to(8);
    return rig.largest(
        [](Position x, const Gas& gas) { return x.x1 < 0.3 ? std::abs(gas.v[0]) : 0; });
  };
  const double plain = ripple(ShockFlattening::none);
  EXPECT_LT(ripple(ShockFlattening::oned), 0.5 * plain);
  EXPECT_LT(ripple(ShockFlattening::multid), 0.7 * plain);
}

/// Two cold streams that tear apart at Mach 100, across the middle of the domain and its seam.
Gas torn(Position x) { return {1, {x.x1 < 0.5 ? -10.0 : 10.0, 0, 0}, 0.006}; }

TEST(ParallelFailures, AreRetriedWithSaferFluxesThatStillConserve) {
  Rig rig = periodic_line(96);
  rig.scheme.limiter = Limiter::mc;
  rig.start(torn);
  const double energy = rig.matter->total_energy();
  rig.run_to(0.02);
  EXPECT_GT(rig.fluid->retried_steps(), 0);
  EXPECT_EQ(rig.fluid->floors(), 0);
  EXPECT_NEAR(rig.integral(density_of), 1, 1e-13);
  EXPECT_NEAR(rig.matter->total_energy() / energy, 1, 1e-13);
}

TEST(ParallelFailures, OfAStepThatIsTooLongAreMendedByShorterOnes) {
  Rig rig = periodic_line();
  rig.hooks.source = [](Position, const Gas& gas, double) {
    return Source{.mass = -2e4 * gas.rho};
  };
  rig.start(still);
  rig.fluid->advance(0, 1e-4);
  EXPECT_EQ(rig.fluid->retried_steps(), 1);
  EXPECT_EQ(rig.fluid->floors(), 0);
  // Eight steps of RK2, each a quarter of the decay time.
  EXPECT_NEAR(rig.mean(density_of), std::pow(1 - 0.25 + 0.25 * 0.25 / 2, 8), 1e-14);
}

/// Takes `drain` from the energy of cell 20 of 32, from the second stage on.
Rig drained_line(double drain) {
  Rig rig = periodic_line();
  rig.hooks.source = [=](Position x, const Gas&, double time) {
    return Source{.energy = time > 0 && std::abs(x.x1 - 0.64) < 0.01 ? -drain : 0};
  };
  return rig;
}

TEST(ParallelFailures, NameTheCellAndLeaveTheStateIntact) {
  for (const double drain : {1e4, std::nan("")}) {
    Rig rig = drained_line(drain);
    rig.start([](Position x) { return Gas{1 + x.x1, {0.5, 0, 0}, 1}; });
    const double energy = rig.matter->total_energy();
    const Gas first = rig.matter->gas_at({0, 0, 0});
    EXPECT_THAT(message_of([&] { rig.fluid->advance(0, 1e-3); }),
                AllOf(HasSubstr("prs = "), HasSubstr("cell (20, 0, 0) at (0.640625"),
                      HasSubstr("on rank " + std::to_string(parallel::size() > 1 ? 1 : 0))));
    EXPECT_EQ(rig.matter->total_energy(), energy);
    EXPECT_EQ(rig.matter->gas_at({0, 0, 0}).rho, first.rho);
  }
}

TEST(ParallelFailures, InAHookReachAllRanks) {
  Rig rig;
  rig.axis(0, 32, 0, 1, outflow, userdef);
  rig.hooks.boundary = [](const Ghost&, const Gas&) -> Gas { throw Error("no such table"); };
  rig.start(still);
  EXPECT_EQ(message_of([&] { rig.step(); }), "no such table");
}

TEST(ParallelFloors, AreCountedAndCanBeForbidden) {
  for (const double drain : {1e3, 1e4}) {  // below the floor, and below zero
    Rig rig = drained_line(drain);
    rig.config.pressure_floor = 0.5;
    rig.start(still);
    rig.fluid->advance(0, 1e-3);
    EXPECT_EQ(rig.fluid->floors(), 1);
    EXPECT_EQ(rig.fluid->retried_steps(), drain > 1e3 ? 1 : 0);
    EXPECT_EQ(rig.largest([](Position, const Gas& gas) { return -gas.prs; }), -0.5);

    rig.config.stop_at_floor = true;
    rig.start(still);
    EXPECT_THAT(message_of([&] { rig.fluid->advance(0, 1e-3); }), HasSubstr("QUIT_ON_FIX"));
  }
}

TEST(ParallelFloors, KeepTheEntropyWhereHeatIsLostInTheFieldsEnergy) {
  Rig rig = drained_line(1e4);
  rig.magnetise();
  rig.start([](Position) { return Gas{1, {}, 0.6, {20, 0, 0}}; });
  rig.fluid->advance(0, 2e-4);
  EXPECT_EQ(rig.fluid->floors(), 1);
  EXPECT_EQ(rig.largest([](Position, const Gas& gas) { return -gas.prs; }), -0.6);
}

TEST(ParallelFloors, RefillAnEmptiedCell) {
  Rig rig = periodic_line();
  rig.hooks.source = [](Position x, const Gas&, double) {
    return Source{.mass = x.x1 < 0.02 ? -1e4 : 0};
  };
  rig.scheme.time_stepping = TimeStepping::euler;
  rig.hooks.fluid_fields.small_density = 1e-6;
  rig.start(still);
  rig.fluid->advance(0, 1e-3);
  EXPECT_EQ(rig.fluid->floors(), 1);
  EXPECT_EQ(rig.largest([](Position, const Gas& gas) { return -gas.rho; }), -1e-6);
  EXPECT_NEAR(rig.largest([](Position, const Gas& gas) { return gas.prs / gas.rho; }), 0.6, 1e-14);
}

}  // namespace
}  // namespace halfmoon::testing
