#include <gtest/gtest.h>

#include <numbers>

#include "radiation/dust.hpp"

namespace halfmoon::radiation {
namespace {

constexpr double hertz_per_kelvin = cgs::boltzmann / cgs::planck;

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

}  // namespace
}  // namespace halfmoon::radiation
