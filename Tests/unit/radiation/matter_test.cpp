// Opacity means, the implicit step and starlight.
#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "Driver/closures.hpp"
#include "Grid/communicator.hpp"
#include "Grid/matter.hpp"
#include "Radiation/radiation.hpp"

namespace halfmoon::radiation {
namespace {

constexpr double hertz_per_kelvin = cgs::boltzmann / cgs::planck;

/// κ = (ν / 1e12 Hz)^power cm²/g from 1e8 to 1e17 Hz, and σ = `albedo` κ.
DustSpecies power_law(double power, double albedo = 0) {
  DustSpecies dust;
  for (int n = 0; n <= 90; ++n) {
    const double frequency = dust.table.frequency.emplace_back(1e8 * std::pow(10, 0.1 * n));
    dust.table.scattering.push_back(
        albedo * dust.table.absorption.emplace_back(std::pow(frequency / 1e12, power)));
    dust.table.asymmetry.push_back(0.25);
  }
  return dust;
}

Ingredients in_cgs(const std::string& closure) {
  return {{.enabled = true}, {}, {1, 1, 1}, 2, closure_named(closure), {}};
}

TEST(Planck, SharesMatchTheirClosedFormsInBothTails) {
  constexpr double whole = 6.493939402266829;
  const auto band = [](double low, double high) {
    return Band{low * hertz_per_kelvin, high * hertz_per_kelvin};
  };
  EXPECT_NEAR(planck_share(band(0, 1e-5), 1) / (1e-15 / 3 / whole), 1, 1e-5);
  EXPECT_NEAR(planck_share(band(500, 1e9), 1) / (std::exp(-500) * 125753006 / whole), 1, 1e-12);
  EXPECT_NEAR(planck_share(band(0, 3.503018825884851), 1), 0.5, 1e-12);
  EXPECT_NEAR(planck_share(band(0.9, 0.999999), 1) + planck_share(band(1.000001, 1.1), 1),
              planck_share(band(0.9, 1.1), 1), 1e-6);
}

TEST(OpacityMeans, OfAPowerLawAreRatiosOfZetaFunctions) {
  const OpacitySpectrum spectrum(power_law(2), {}, 1);
  const BandMeans means = spectrum.means({}, 100);
  const double scale = std::pow(100 * hertz_per_kelvin / 1e12, 2);
  const double pi2 = std::numbers::pi * std::numbers::pi;
  EXPECT_NEAR(means.absorption / (scale * 40 * pi2 / 21), 1, 1e-6);
  EXPECT_NEAR(means.extinction / (scale * 4 * pi2 / 5), 1, 1e-4);
}

TEST(OpacityMeans, DeepInTheWienTailAreTheOpacityJustAboveTheEdge) {
  const OpacitySpectrum spectrum(power_law(1), {}, 1);
  const GroupTable table(bands_between({1e12, 1e15}), {spectrum});
  for (const double temperature : {0.3, 3.0, 10.0}) {
    const double expected = (1e15 + temperature * hertz_per_kelvin) / 1e12;
    EXPECT_EQ(table.at(temperature, 2, GroupTable::share), 0);
    EXPECT_NEAR(table.at(temperature, 2, GroupTable::absorption) / expected, 1, 1e-6);
    EXPECT_NEAR(table.at(temperature, 2, GroupTable::extinction) / expected, 1, 1e-6);
  }
}

TEST(OpacityMeans, AreTabulatedClosely) {
  const OpacitySpectrum spectrum(power_law(1.5, 0.5), {.table_scattering = true}, 1);
  const std::vector<Band> bands = bands_between({3e12, 1.2e13});
  const GroupTable table(bands, {spectrum});
  for (int n = 0; n < 40; ++n) {
    const double temperature = 5 * std::pow(1.17, n);
    double shares = 0;
    for (int g = 0; g < 3; ++g) {
      const BandMeans means = spectrum.means(bands[g], temperature);
      shares += table.at(temperature, g, GroupTable::share);
      EXPECT_NEAR(table.at(temperature, g, GroupTable::absorption) / means.absorption, 1, 1e-3);
      EXPECT_NEAR(table.at(temperature, g, GroupTable::extinction) / means.extinction, 1, 1e-3);
      EXPECT_NEAR(means.scattering / means.absorption, 0.5 * (1 - 0.25), 1e-12);
    }
    EXPECT_NEAR(shares, 1, 1e-14);
  }
}

TEST(OpacityMeans, OfATransparentGroupAreZero) {
  DustSpecies dust = power_law(1);
  std::fill_n(dust.table.absorption.begin(), 45, 0.0);
  const GroupTable table(bands_between({1e12, 1e13}), {OpacitySpectrum(dust, {}, 1)});
  EXPECT_EQ(table.at(100, 0, GroupTable::absorption), 0);
  EXPECT_EQ(table.at(100, 0, GroupTable::extinction), 0);
  EXPECT_GT(table.at(100, 1, GroupTable::absorption), 1);
  EXPECT_EQ(table.at(100, 1, GroupTable::extinction), 0);
}

TEST(GroupChoice, PutsAnEdgeOnAJumpAndScalesWithTemperature) {
  DustSpecies dust = power_law(0);
  std::fill(dust.table.absorption.begin() + 50, dust.table.absorption.end(), 30.0);
  const double edge = choose_group_edges({OpacitySpectrum(dust, {}, 1)}, {20, 500}, 2).at(0);
  EXPECT_GT(edge, dust.table.frequency[49]);
  EXPECT_LT(edge, dust.table.frequency[50]);

  const OpacitySpectrum smooth(power_law(1), {}, 1);
  const std::vector<double> cold = choose_group_edges({smooth}, {10, 100}, 5);
  const std::vector<double> hot = choose_group_edges({smooth}, {30, 300}, 5);
  for (int n = 0; n < 4; ++n) EXPECT_NEAR(hot.at(n) / cold.at(n), 3, 0.11);
}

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

Conserved conserved_in(Stepper& stepper, Index cell) {
  const Constants& constants = stepper.model().constants;
  const RadiationField::Totals light = stepper.field().totals(cell);
  Conserved sum{stepper.matter()(matter::internal_energy, cell) +
                constants.energy_ratio() * light.energy};
  sum.momentum_scale = light.energy / constants.reduced_light_speed;
  for (int c = 0; c < 3; ++c) {
    const double momentum = stepper.matter()(matter::momentum + c, cell);
    sum.energy += momentum * momentum / 2;
    sum.momentum[c] = momentum + light.flux[c] / constants.reduced_light_speed;
    sum.momentum_scale += std::abs(momentum);
  }
  return sum;
}

/// One implicit step of gas with ρ = c_v = 1, in cells whose stiffness ĉ Δt ρκ runs from 1e-8 to
/// 1e12, with 1e-12 to 1e12 times as much energy in the gas as in the radiation.
void sweep_implicit_step(Ingredients given, double radiation_constant, bool from_table) {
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
    given.hooks.dust_abundance = [&](Position x, int) { return stiffness_at(x); };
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
  Stepper stepper(model, mesh);

  std::vector<Conserved> before;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const double temperature = between(3, 3000);
    const double energy = temperature / between(1e-12, 1e12) / 100;
    stepper.matter()(matter::density, cell) = 1;
    stepper.matter()(matter::momentum, cell) = between(1e-3, 1);
    stepper.matter()(matter::internal_energy, cell) = temperature;
    stepper.field().set(cell, moments(energy, {0.3 * energy, -0.2 * energy, 0}, between(3, 3000)));
    before.push_back(conserved_in(stepper, cell));
  });
  const Field start = stepper.radiation();
  stepper.gas_changed();
  stepper.advance(0, 1e-10);

  const Layout& layout = model.layout;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Conserved after = conserved_in(stepper, cell);
    const double temperature = stepper.field().temperature(cell);
    ASSERT_GT(temperature, 0);
    ASSERT_NEAR(after.energy / before[cell[0]].energy, 1, 4e-15);
    for (int g = 0; g < layout.groups(); ++g) {
      double energy = 0;
      double energy_before = 0;
      for (int s = 0; s < layout.sectors(); ++s) {
        ASSERT_GE(stepper.radiation()(layout.energy(g, s), cell), 0);
        energy += stepper.radiation()(layout.energy(g, s), cell);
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
        Ingredients given = in_cgs(closure);
        if (radiation_constant != 1e-8 || from_table)
          given.config.group_edges = {1e12, 5e12, 3e13, 1e15};
        sweep_implicit_step(given, radiation_constant, from_table);
      }
    }
  }
}

TEST(ImplicitStep, ConservesMomentumWhereScatteringLightPushesColdGas) {
  Ingredients given = in_cgs("HALF_MOMENT");
  given.hooks = {.light_speed = 10,
                 .reduced_light_speed = 2,
                 .gas_constant = 1,
                 .constant_opacity = Opacity{0, 3}};
  const Model model(given, {});
  const Mesh mesh(isolated_cells(2));
  Stepper stepper(model, mesh);
  for_each_cell(mesh.interior(), [&](Index cell) {
    stepper.matter()(matter::density, cell) = 1;
    stepper.matter()(matter::internal_energy, cell) = 1e-9;
    stepper.field().set(cell, beam(1, {3, 4, 0}));
  });
  const Conserved before = conserved_in(stepper, {});
  stepper.gas_changed();
  for (int step = 0; step < 100; ++step) stepper.advance(0, 0.1);

  const Conserved after = conserved_in(stepper, {});
  EXPECT_NEAR(after.energy / before.energy, 1, 1e-13);
  for (int c = 0; c < 3; ++c)
    EXPECT_NEAR(after.momentum[c], before.momentum[c], 1e-14 * before.momentum_scale);
  EXPECT_NEAR(stepper.matter()(matter::momentum + 1, {}), 0.4, 1e-12);
}

/// Hot, dilute light on thin, cold dust: the exact T follows from κ_P(T) T⁴ = W κ_P(T_light)
/// T_light⁴.
TEST(SpectralAbsorption, GivesTheTemperatureOfDustInDiluteLight) {
  for (const bool spectral : {false, true}) {
    Ingredients given = in_cgs("M1");
    given.config.dust = {power_law(1)};
    given.config.group_edges = {3e12, 1.2e13};
    given.config.spectral_absorption = spectral;
    given.config.freeze_gas = true;
    given.hooks.gas_constant = 1e30;
    const Model model(given, {});
    const Mesh mesh(isolated_cells(2));
    Stepper stepper(model, mesh);
    for_each_cell(mesh.interior(), [&](Index cell) {
      stepper.matter()(matter::density, cell) = 1;
      stepper.matter()(matter::internal_energy, cell) = 10 * model.constants.specific_heat;
      stepper.field().set(cell, moments(1e-5 * model.constants.blackbody(500), {}, 500));
    });
    stepper.gas_changed();
    for (int step = 0; step < 40; ++step) stepper.advance(0, 1e-24);
    EXPECT_EQ(std::abs(stepper.field().temperature({}) / 50 - 1) < 1e-3, spectral)
        << stepper.field().temperature({});
  }
}

class ParallelStarlight : public testing::Test {
 protected:
  static GridConfig shell() {
    GridConfig grid{.geometry = Geometry::spherical, .active = {true, true, false}};
    grid.edges[0].clear();
    for (int n = 0; n <= 37; ++n) grid.edges[0].push_back(std::pow(1.1, n));
    grid.edges[1] = {1.0, 1.1, 1.2, 1.3};
    return grid;
  }

  static Field gas(const Mesh& mesh, double density) {
    Field field(mesh.shape(), matter::variables);
    for_each_cell(mesh.interior(), [&](Index cell) {
      field(matter::density, cell) = field(matter::internal_energy, cell) =
          density * std::pow(1e-6, cell[1]) / mesh.centre(cell).x1;
    });
    return field;
  }

  static Ingredients star() {
    Ingredients given = in_cgs("HALF_MOMENT");
    given.config.star = StarConfig{.temperature = 4000, .radius = 0.1};
    given.config.group_edges = {1e14};
    given.hooks.inner_column = [](Position) { return 2e-3; };
    return given;
  }

  Mesh mesh_{shell()};
};

TEST_F(ParallelStarlight, WhatEntersIsAbsorbedOrScatteredOrEscapes) {
  Ingredients given = star();
  given.config.dust = {power_law(1, 0.7)};
  given.config.table_scattering = true;
  Radiation radiation(given, mesh_, gas(mesh_, 1e-2));
  double absorbed = 0;
  for (const double density : {1e-2, 1e3}) {
    radiation.matter() = gas(mesh_, density);
    radiation.irradiate(0);
    const LuminosityBudget& budget = radiation.luminosity();
    EXPECT_NEAR(parallel::sum(budget.absorbed + budget.scattered + budget.escaping) /
                    parallel::sum(budget.entering),
                1, 1e-14);
    EXPECT_NEAR(budget.scattered / budget.absorbed, 0.7 * 0.75, 1e-13);
    EXPECT_GT(parallel::sum(budget.absorbed), 1.5 * absorbed);
    absorbed = parallel::sum(budget.absorbed);
  }
}

TEST_F(ParallelStarlight, HeatsThinGrayGasAsTheInverseSquareLawSays) {
  for (const bool from_hook : {false, true}) {
    Ingredients given = star();
    given.hooks.constant_opacity = Opacity{300, 0};
    if (from_hook) given.hooks.opacity = [](const OpacityQuery&) { return Opacity{300, 0}; };
    Radiation radiation(given, mesh_, gas(mesh_, 1e-20));
    radiation.irradiate(0);
    for_each_cell(mesh_.interior(), [&](Index cell) {
      const double mean_square = mesh_.axis(0).volume[cell[0]] / mesh_.axis(0).width[cell[0]];
      const double flux =
          cgs::stefan_boltzmann * std::pow(4000, 4) * 0.01 / mean_square * std::exp(-300 * 2e-3);
      EXPECT_NEAR(radiation.field().heating(cell) /
                      (300 * radiation.matter()(matter::density, cell) * flux),
                  1, 1e-13);
    });
  }
}

TEST_F(ParallelStarlight, TheHiddenDiskSendsOutHalfOfWhatItIntercepts) {
  Ingredients given = star();
  given.hooks.constant_opacity = Opacity{300, 0};
  const auto entering = [&] {
    Radiation radiation(given, mesh_, gas(mesh_, 1e-20));
    radiation.irradiate(0);
    return parallel::sum(radiation.luminosity().entering);
  };
  const double star_alone = entering();
  given.config.star.value().inner_rim = 0.5;
  const double intercepted = -std::expm1(-0.6) * (std::cos(1.0) - std::cos(1.3)) / 2;
  EXPECT_NEAR(entering() / star_alone, 1 + intercepted / 2, 1e-13);
}

}  // namespace
}  // namespace halfmoon::radiation
