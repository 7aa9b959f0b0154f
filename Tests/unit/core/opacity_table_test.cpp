#include "Core/opacity_table.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/typist.hpp"

namespace halfmoon {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

/// A random table in one of the layouts: 0 plain columns, 1 to 3 dustkappa, 4 dustkapscatmat, 5 and
/// 6 optool's file with matrices for some wavelengths and its screen output.
std::string table_text(const OpacityTable& table, int layout, Typist& typist) {
  const std::size_t rows = table.frequency.size();
  std::string text;
  const auto add = [&](const std::vector<double>& values) {
    std::vector<std::string> words(values.size());
    std::ranges::transform(values, words.begin(),
                           [](double x) { return fmt::format("{:.17e}", x); });
    text += typist.line(words);
  };
  const bool has_matrix = layout == 4 || layout == 5;
  if (layout >= 1 && layout <= 5)
    text += fmt::format(" {}\n{}\n", has_matrix ? layout - 3 : layout, rows);
  if (has_matrix) text += "2\n";
  const bool reversed = typist.chance(0.5);
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t n = reversed ? rows - 1 - row : row;
    std::vector<double> values{2.99792458e14 / table.frequency[n], table.absorption[n],
                               table.scattering[n], table.asymmetry[n]};
    if (layout == 1 || layout == 2) values.resize(layout + 1);
    if (layout == 5) values.push_back(row == 0 ? 1 : 0);
    if (layout == 6) values.insert(values.begin() + 3, values[1] + values[2]);
    add(values);
  }
  if (has_matrix) text += "\n0.0\n180.0\n\n";
  for (std::size_t n = 0; has_matrix && n < (layout == 5 ? 2 : 2 * rows); ++n)
    add({1, -1, 1, 1, 0, 1});
  return text;
}

OpacityTable random_table(int layout, Typist& typist) {
  OpacityTable table;
  const auto uniform = [&] { return static_cast<double>(typist.below(1001)) / 1000; };
  double frequency = 1e10;
  for (std::size_t rows = 2 + typist.below(12); rows > 0; --rows) {
    table.frequency.push_back(frequency *= 1.01 + 2 * uniform());
    table.absorption.push_back(typist.chance(0.1) ? 0 : std::pow(10, 12 * uniform() - 6));
    table.scattering.push_back(layout == 1 ? 0 : 100 * uniform());
    table.asymmetry.push_back(layout == 1 || layout == 2 ? 0 : 2 * uniform() - 1);
  }
  return table;
}

TEST(OpacityTables, EveryLayoutOrderAndEncodingGivesTheTable) {
  for (unsigned seed = 0; seed < 700; ++seed) {
    SCOPED_TRACE(seed);
    Typist typist(seed);
    const int layout = static_cast<int>(seed % 7);
    const OpacityTable table = random_table(layout, typist);
    const OpacityTable read =
        parse_opacity_table(typist.save(table_text(table, layout, typist)), "t");
    EXPECT_THAT(read.frequency, Pointwise(testing::DoubleEq(), table.frequency));
    EXPECT_EQ(read.absorption, table.absorption);
    EXPECT_EQ(read.scattering, table.scattering);
    EXPECT_EQ(read.asymmetry, table.asymmetry);
  }
}

TEST(OpacityTables, DamagedFilesAreRefusedOrSound) {
  int refused = 0;
  for (unsigned seed = 0; seed < 2100; ++seed) {
    Typist typist(seed);
    const int layout = static_cast<int>(seed % 7);
    const std::string text =
        typist.damage(table_text(random_table(layout, typist), layout, typist));
    const std::string message = error_of([&] {
      const OpacityTable table = parse_opacity_table(text, "dust.inp");
      EXPECT_TRUE(std::ranges::is_sorted(table.frequency)) << seed;
      EXPECT_GE(std::ranges::min(table.absorption), 0) << seed;
    });
    refused += message.starts_with("dust.inp:") ? 1 : 0;
    EXPECT_TRUE(message == "no error" || message.starts_with("dust.inp:")) << message;
  }
  EXPECT_GT(refused, 1000);
}

TEST(OpacityTables, RefusalsNameLineAndCause) {
  const std::vector<std::array<std::string, 2>> cases{
      {"", "t:1: the file holds no table"},
      {"1\n3\n1.0 5.0\n2.0 4.0\n", "t:2: the header promises 3 rows, but the table has 2"},
      {"1\n2\n1.0 5.0\n2.0 4.0\n3.0 1.0\n", "t:2: the header promises 2 rows, but the table has 3"},
      {"2\n2\n1.0 5.0\n2.0 4.0 1.0\n", "t:3: expected 3 columns, not 2"},
      {"4\n2\n1.0 5.0\n2.0 4.0\n", "t:1: format 4"},
      {"1.0 5.0\n\n2.0 -4.0\n", "t:3: the opacity -4 is negative"},
      {"1.0 5.0 -1\n2.0 4.0 1\n", "t:1: the opacity -1 is negative"},
      {"1.0 5.0 1 1.5\n2.0 4.0 1 0\n", "t:1: the asymmetry"},
      {"-1.0 5.0\n2.0 4.0\n", "t:1: the wavelength -1"},
      {"1e12 5.0\n2e12 4.0\n", "is it a frequency"},
      {"1.0 5.0\n3.0 4.0\n2.0 4.0\n4.0 1.0\n", "t:3: the wavelength 2 repeats or is out of order"},
      {"1,0 5,0\n2,0 4,0\n", "t:1: '1,0' has a comma"},
      {"1.0 5,0\n2.0 4,0\n", "t:1: '5,0' has a comma"},
      {"1.0 nan\n2.0 4.0\n", "t:1: 'nan'"},
      {"lambda k_sca k_abs\n1.0 5.0 1\n2.0 4.0 1\n", "t:1: 'lambda k_sca k_abs'"},
      {"lambda[nm] kappa\n100 5.0\n200 4.0\n", "micron"},
      {"lambda[A] kappa\n100 5.0\n200 4.0\n", "micron"},
      {"wavelength,kabs,ksca\nNaN,2e4,9e3\n1,8,5\n10,1,1\n", "t:2: 'NaN' is not a finite"},
      {"wavelength,kabs\nN/A,N/A\n1,8\n10,1\n", "t:2: 'N/A'"},
      {"O.1 2e4 9e3\n1 8 5\n10 1 1\n", "t:1: 'O.1 2e4 9e3' is a row"},
      {"wavelength;kabs\nl.0;2e4\n2;8\n10;1\n", "t:2: 'l.0;2e4' is a row"},
      {"wavelength;kabs\n;2e4\n2;8\n10;1\n", "t:2: '' is not"},
      {"wavelength,kabs\nabout 0.1,2e4\n2,8\n10,1\n", "t:2: 'about 0.1,2e4' is a row"},
      {"≈ 0.1 2e4\n2 8\n10 1\n", "t:1: '≈ 0.1 2e4' is a row"},
      {"1,8\n2,4,checked\n", "t:2: 'checked' is not"},
      {"1,8\n#VALUE!,4\n10,1\n", "t:2: '#VALUE!,4'"},
      {"1\n2\n2\n1 1 1 0\n2 1 1 0\n0\n180\n1 0 1 1 0 1\n", "t:3: 2 angles"}};
  for (const auto& fault : cases) {
    EXPECT_THAT(error_of([&] { parse_opacity_table(fault[0], "t"); }), HasSubstr(fault[1]));
  }
}

TEST(OpacityTables, SpreadsheetAndOldFormsAreUnderstood) {
  for (const char* text :
       {"wavelength,kappa\n1.0,5.0\n2,4\n", "λ κ\n[µm] [cm²/g]\n1 5\n2 4\n",
        "Silicate of 0.1 micron\n; 7\n1 5\n2 4\n", "1.0, 5.0\n2.0, 4.0\n", "1.0;5.0\n2.0;4.0\n",
        "1   Format number\n2   Wavelengths\n1.0 5.0 ! first\n2.0 0.4+001\n"}) {
    EXPECT_THAT(parse_opacity_table(text, "t").absorption, ElementsAre(4, 5)) << text;
  }
}

TEST(StarSpectra, AreReadUnderATitleThatAgrees) {
  for (const std::string title :
       {"", "wavelength[micron] L_nu[erg/s/Hz]", "# lambda F_lambda",
        "An M2 star: wavelength/um L_nu", "λ (µm)  L_ν (erg s^-1 Hz^-1)"}) {
    const StarSpectrum star = parse_star_spectrum(title + "\n1 5e18\n2 4e18\n", "s");
    EXPECT_THAT(star.frequency, Pointwise(testing::DoubleEq(), {1.49896229e14, 2.99792458e14}));
    EXPECT_THAT(star.luminosity, ElementsAre(4e18, 5e18));
  }
}

TEST(StarSpectra, AreRefusedUnderATitleWithOtherUnits) {
  for (const std::string title :
       {"wavelength[A] F_lambda", "λ[Å] L", "lambda[nm] L_nu", "nu[Hz] L_nu[erg/s/Hz]",
        "micron F_nu", "micron Jy", "micron erg/s/cm2/Hz", "micron erg/s/um", "micron W/Hz",
        "micron nuL_nu"}) {
    EXPECT_THAT(error_of([&] { parse_star_spectrum(title + "\n1 5\n2 4\n", "s"); }),
                testing::AllOf(HasSubstr("s:1: '" + title), HasSubstr("L_ν in erg/s/Hz")));
  }
  EXPECT_THAT(error_of([] { parse_star_spectrum("1 5\n2 -4\n", "s"); }),
              HasSubstr("s:2: the luminosity -4 is negative"));
}

}  // namespace
}  // namespace halfmoon
