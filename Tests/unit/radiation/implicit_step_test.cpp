#include <gtest/gtest.h>

#include <random>

#include "Radiation/Explicit/stepper.hpp"
#include "Step/absorber.hpp"
#include "radiation/dust.hpp"

namespace halfmoon::radiation {
namespace {

GridConfig isolated_cells(int cells) {
  GridConfig grid;
  grid.edges[0].clear();
  // So wide that only 1e-100 of the light crosses from one to the next.
  for (int n = 0; n <= cells; ++n) grid.edges[0].push_back(1e100 * n);
  return grid;
}

struct Conserved {
  double energy = 0;
  Vector momentum{};
  double momentum_scale = 0;
};

Conserved conserved_in(GridState& state, Index cell) {
  const Constants& constants = state.model().constants;
  const RadiationField::Totals light = state.field().totals(cell);
  Conserved sum{state.absorber()(absorber::internal_energy, cell) +
                constants.energy_ratio() * light.energy};
  sum.momentum_scale = light.energy / constants.reduced_light_speed;
  for (int c = 0; c < 3; ++c) {
    const double momentum = state.absorber()(absorber::momentum + c, cell);
    sum.energy += momentum * momentum / 2;
    sum.momentum[c] = momentum + light.flux[c] / constants.reduced_light_speed;
    sum.momentum_scale += std::abs(momentum);
  }
  return sum;
}

/// One implicit step of gas with ρ = c_v = 1, in cells whose stiffness ĉ Δt ρκ runs from 1e-8 to
/// 1e12, with 1e-12 to 1e12 times as much energy in the gas as in the radiation.
void sweep_implicit_step(Parameters given, double radiation_constant, bool from_table) {
  constexpr int cells = 1000;
  std::mt19937 random(5);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<double>()(random));
  };
  std::vector<double> stiffness(cells);
  std::ranges::generate(stiffness, [&] { return between(1e-8, 1e12); });
  const auto stiffness_at = [&](Position x) { return stiffness[static_cast<int>(x.x1 / 1e100)]; };
  const auto opacity = [&](const OpacityQuery& at) {
    const double absorption =
        stiffness_at(at.x) * std::pow(at.temperature / 100, at.group % 2 == 0 ? 2 : -1.5);
    return Opacity{absorption, at.group % 3 * absorption};
  };
  if (from_table) {
    given.config.dust = {power_law(1.5)};
    given.write_abundances = [](Field&) {};
  } else {
    given.hooks.opacity = opacity;
  }
  given.scheme.time_stepping = TimeStepping::euler;
  given.hooks.light_speed = 1e12;
  given.hooks.reduced_light_speed = 1e10;
  given.hooks.gas_constant = 1;
  given.hooks.radiation_constant = radiation_constant;
  const Model model(given, {});
  const Mesh mesh(isolated_cells(cells));
  GridState state(model, mesh);
  Stepper stepper(state);

  std::vector<Conserved> before;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const double temperature = between(3, 3000);
    const double energy = temperature / between(1e-12, 1e12) / 100;
    if (from_table) state.abundances()(0, cell) = stiffness_at(mesh.centre(cell));
    state.absorber()(absorber::density, cell) = 1;
    state.absorber()(absorber::momentum, cell) = between(1e-3, 1);
    state.absorber()(absorber::internal_energy, cell) = temperature;
    state.field().set(cell, moments(energy, {0.3 * energy, -0.2 * energy, 0}, between(3, 3000)));
    before.push_back(conserved_in(state, cell));
  });
  const Field start = state.radiation();
  stepper.gas_changed();
  stepper.advance(0, 1e-10);

  const Layout& layout = model.layout;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Conserved after = conserved_in(state, cell);
    const double temperature = state.field().temperature(cell);
    ASSERT_GT(temperature, 0);
    ASSERT_NEAR(after.energy / before[cell[0]].energy, 1, 4e-15);
    for (int g = 0; g < layout.groups(); ++g) {
      double energy = 0;
      double energy_before = 0;
      for (int s = 0; s < layout.sectors(); ++s) {
        ASSERT_GE(state.radiation()(layout.energy(g, s), cell), 0);
        energy += state.radiation()(layout.energy(g, s), cell);
        energy_before += start(layout.energy(g, s), cell);
      }
      if (from_table) continue;
      // Backward Euler, with the opacity and the Planck energy of the final temperature. The
      // radiation may also have paid for the gas's motion, which is at most 1e-8 of it here.
      const double zeta = opacity({mesh.centre(cell), 1, temperature, g}).absorption;
      const double planck = model.constants.blackbody(temperature) *
                            model.table.at(temperature, g, GroupTable::share);
      ASSERT_NEAR(energy, (energy_before + zeta * planck) / (1 + zeta), 1e-6 * energy + 1e-70);
    }
  });
  EXPECT_LT(stepper.counters().iterations, 12 * cells);  // bisection would take 35
}

TEST(ImplicitStep, StaysPositiveAndConservesEnergy) {
  for (const char* closure : {"M1", "HALF_MOMENT", "QUADRANT"}) {
    for (const double radiation_constant : {1e-20, 1e-8, 1e4}) {
      for (const bool from_table : {false, true}) {
        SCOPED_TRACE(testing::Message()
                     << closure << ", a = " << radiation_constant << ", table " << from_table);
        Parameters given = in_cgs(closure);
        if (radiation_constant != 1e-8 || from_table)
          given.config.group_edges = {1e12, 5e12, 3e13, 1e15};
        sweep_implicit_step(given, radiation_constant, from_table);
      }
    }
  }
}

TEST(ImplicitStep, ConservesMomentumWhereScatteringLightPushesColdGas) {
  Parameters given = in_cgs("HALF_MOMENT");
  given.hooks = {.light_speed = 10,
                 .reduced_light_speed = 2,
                 .gas_constant = 1,
                 .constant_opacity = Opacity{0, 3}};
  const Model model(given, {});
  const Mesh mesh(isolated_cells(2));
  GridState state(model, mesh);
  Stepper stepper(state);
  for_each_cell(mesh.interior(), [&](Index cell) {
    state.absorber()(absorber::density, cell) = 1;
    state.absorber()(absorber::internal_energy, cell) = 1e-9;
    state.field().set(cell, beam(1, {3, 4, 0}));
  });
  const Conserved before = conserved_in(state, {});
  stepper.gas_changed();
  for (int step = 0; step < 100; ++step) stepper.advance(0, 0.1);

  const Conserved after = conserved_in(state, {});
  EXPECT_NEAR(after.energy / before.energy, 1, 1e-13);
  for (int c = 0; c < 3; ++c)
    EXPECT_NEAR(after.momentum[c], before.momentum[c], 1e-14 * before.momentum_scale);
  EXPECT_NEAR(state.absorber()(absorber::momentum + 1, {}), 0.4, 1e-12);
}

/// Hot, dilute light on thin, cold dust: the exact T follows from κ_P(T) T⁴ = W κ_P(T_light)
/// T_light⁴.
TEST(SpectralAbsorption, GivesTheTemperatureOfDustInDiluteLight) {
  for (const bool spectral : {false, true}) {
    Parameters given = in_cgs("M1");
    given.config.dust = {power_law(1)};
    given.config.group_edges = {3e12, 1.2e13};
    given.config.spectral_absorption = spectral;
    given.config.freeze_gas = true;
    given.hooks.gas_constant = 1e30;
    const Model model(given, {});
    const Mesh mesh(isolated_cells(2));
    GridState state(model, mesh);
    Stepper stepper(state);
    for_each_cell(mesh.interior(), [&](Index cell) {
      state.absorber()(absorber::density, cell) = 1;
      state.absorber()(absorber::internal_energy, cell) = 10 * model.constants.specific_heat;
      state.field().set(cell, moments(1e-5 * model.constants.blackbody(500), {}, 500));
    });
    stepper.gas_changed();
    for (int step = 0; step < 40; ++step) stepper.advance(0, 1e-24);
    EXPECT_EQ(std::abs(state.field().temperature({}) / 50 - 1) < 1e-3, spectral)
        << state.field().temperature({});
  }
}

}  // namespace
}  // namespace halfmoon::radiation
