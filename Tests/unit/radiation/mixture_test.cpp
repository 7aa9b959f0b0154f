#include <gtest/gtest.h>

#include "radiation/dust.hpp"

namespace halfmoon::radiation {
namespace {

/// Each closes the other's window.
TEST(MixtureTable, GivesTheRosselandMeanOfTheMixedSpectrum) {
  const DustSpecies rising = power_law(2);
  const DustSpecies falling = power_law(-1);
  DustSpecies both = rising;
  for (std::size_t n = 0; n < both.table.absorption.size(); ++n)
    both.table.absorption[n] += 30 * falling.table.absorption[n];
  const std::vector<OpacitySpectrum> species{{rising, {}, 1}, {falling, {}, 1}};
  const std::vector<Band> bands = bands_between({1e11, 1e12, 1e13, 1e14});
  const MixtureTable table(bands, species);

  constexpr int group = 2;
  for (const double temperature : {20.0, 50.0, 300.0}) {
    TableCursor<GroupTable> cursor;
    cursor.move_to(Pack(temperature));
    const auto excess = [&](double first, double second) {
      return lanes_of(table.excess(group, cursor, std::array{Pack(first), Pack(second)}))[0];
    };
    const auto mean = [&](const OpacitySpectrum& spectrum) {
      return spectrum.means(bands[group], temperature).extinction;
    };
    const double summed = mean(species[0]) + 30 * mean(species[1]);
    const double exact = mean({both, {}, 1});
    EXPECT_LT(summed / exact, 0.85);
    EXPECT_NEAR((summed + excess(1, 30)) / exact, 1, 0.01);
    EXPECT_NEAR(excess(1, 0) / mean(species[0]), 0, 1e-12);
  }
}

}  // namespace
}  // namespace halfmoon::radiation
