#include "Driver/plausibility.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Driver/closures.hpp"
#include "IO/log.hpp"
#include "Problem/problem.hpp"

namespace halfmoon {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const auto is_quiet = AllOf(Not(HasSubstr("warning")), Not(HasSubstr("error")));
const std::string sun = "star 5772 6.957e10\n";

auto warns(const std::string& place, const std::string& text) {
  return AllOf(HasSubstr("! warning: " + place), HasSubstr(text), Not(HasSubstr("error")));
}

auto refuses(const std::string& place, const std::string& text) {
  return AllOf(HasSubstr("error: the input has 1 problem:\n  " + place), HasSubstr(text));
}

/// A spherical grid from 1 to 100 au, whose files start with the lines of a test.
class Plausibility : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::string review(const std::string& lines, const std::string& macros = "") {
    std::string text;
    testing::internal::CaptureStdout();
    try {
      const halfmoon::Setup setup = read_setup(
          {.definitions = macros +
                          "\n#define RADIATION YES\n#define PHYSICS HD\n#define DIMENSIONS " +
                          dimensions + "\n#define GEOMETRY " + geometry,
           .ini = lines + "\nX1-grid 1 1 8 l+ 100\nX1-beg outflow\nX1-end " + outer_side +
                  "\nCFL " + cfl + "\ntstop 1\nfirst_dt 1\nSolver hll\ndbl 1 -1\n" + latitudes,
           .ini_name = "my.ini",
           .folders = {folder},
           .definitions_name = "my.h",
           .has_init_c = has_init_c},
          closures());
      Problem problem(setup.config);
      prepare(problem);
      Log log;
      for (const std::string& warning : setup.warnings) log.warning(warning);
      review_input(setup, problem, log);
    } catch (const Error& error) {
      text = std::string("error: ") + error.what();
    }
    return testing::internal::GetCapturedStdout() + text;
  }

  /// The Sun as a blackbody, with each column times a factor.
  std::string review_spectrum(double shortest, double longest, int rows = 200,
                              double wavelength_factor = 1, double luminosity_factor = 1) {
    std::ofstream file(folder + "/star.txt");
    for (int n = 0; n < rows; ++n) {
      const double micron = shortest * std::pow(longest / shortest, n / (rows - 1.0));
      const double nu = 1e4 * cgs::light_speed / micron;
      const double intensity = 2 * cgs::planck * std::pow(nu, 3) / std::pow(cgs::light_speed, 2) /
                               std::expm1(cgs::planck * nu / (cgs::boltzmann * 5772));
      file << fmt::format("{} {}\n", wavelength_factor * micron,
                          luminosity_factor * std::pow(2 * M_PI * 6.957e10, 2) * intensity);
    }
    file.close();
    return review("star_spectrum star.txt");
  }

  std::string review_table(const std::string& rows, const std::string& more = "0.01") {
    std::ofstream(folder + "/dust.txt") << rows;
    return review("opacity_table dust.txt " + more);
  }

  void set_latitudes(double from, double to, const std::string& lower, const std::string& upper) {
    latitudes = fmt::format("X2-grid 1 {} 8 u {}\nX2-beg {}\nX2-end {}\n", from, to, lower, upper);
  }

  const std::string folder = testing::TempDir() + fmt::format("plausibility_{}", getpid());
  std::string dimensions = "2";
  std::string geometry = "SPHERICAL";
  std::string cfl = "0.4";
  std::string outer_side = "userdef";
  bool has_init_c = false;
  std::string latitudes = "X2-grid 1 1.2 8 u 1.9\nX2-beg userdef\nX2-end userdef\n";
  std::function<void(Problem&)> prepare = [](Problem& problem) {
    problem.constant_opacity = Opacity{.absorption = 1};
  };
};

TEST_F(Plausibility, TheLogGivesTheStarsLuminosityAndRange) {
  EXPECT_THAT(review(sun), AllOf(is_quiet, HasSubstr("3.828e+33 erg/s = 1 L☉"),
                                 HasSubstr("between 0.229 and 5.09 micron")));
  EXPECT_THAT(review_spectrum(0.1, 1000, 2000),
              AllOf(is_quiet, HasSubstr("3.828e+33 erg/s"), HasSubstr("from 0.1 to 1000 micron"),
                    HasSubstr("5772 K and 1 R☉")));
}

TEST_F(Plausibility, RealStarsAndLampsPass) {
  for (const char* star : {"star 900 8e9", "star 2500 1e10", "star 45000 1e12", "star 3500 1e13"}) {
    EXPECT_THAT(review(star), is_quiet);
  }
  EXPECT_THAT(review("star 10000 8e8", "#define UNIT_LENGTH 1e10"), is_quiet);
  EXPECT_THAT(review("star 3000 0.5", "#define UNIT_LENGTH 1"), is_quiet);
  EXPECT_THAT(review("star 4000 1e11", "#define UNIT_LENGTH 1e11"), is_quiet);
}

TEST_F(Plausibility, AStarInOtherUnitsDoesNot) {
  EXPECT_THAT(review("star 4000 2.0"), refuses("my.ini:1: star '4000 2.0'", "radius in cm"));
  EXPECT_THAT(review("star 4000 1.4e6"), warns("my.ini:1: star", "too small"));
  EXPECT_THAT(review("star 4000 1.4e9"), warns("my.ini:1: star", "too small"));
  EXPECT_THAT(review("star 1.4e11 4000"), HasSubstr("no star has the colour of 1.4e+11 K"));
  EXPECT_THAT(review("star 1e300 1e11"), refuses("my.ini:1: star", "luminosity is inf"));
}

TEST_F(Plausibility, TheGridAndTheRimLieOutsideTheStar) {
  EXPECT_THAT(review(sun, "#define UNIT_LENGTH 1e10"), warns("my.ini:1: star", "begins inside"));
  EXPECT_THAT(review(sun + "inner_rim 1e12"), is_quiet);
  EXPECT_THAT(review(sun + "inner_rim 0.1"), refuses("my.ini:2: inner_rim", "inside the star"));
  EXPECT_THAT(review(sun + "inner_rim 1e14"), warns("my.ini:2: inner_rim", "inner edge"));
  prepare = [](Problem& problem) { problem.units.length = 1; };
  EXPECT_THAT(review(sun),
              refuses("my.ini:1: star", "from 1 to 100 cm by UNIT_LENGTH, lies inside"));
}

TEST_F(Plausibility, ASpectrumIsWholeAndInOurUnits) {
  const std::string place = "my.ini:1: star_spectrum 'star.txt'";
  EXPECT_THAT(review_spectrum(0.2, 5, 20), is_quiet);
  EXPECT_THAT(review_spectrum(1, 3000), warns(place, "light at shorter wavelengths is missing"));
  EXPECT_THAT(review_spectrum(0.1, 1), warns(place, "light at longer wavelengths is missing"));
  EXPECT_THAT(review_spectrum(0.1, 1000, 10), warns(place, "far apart"));
  for (const double angstrom_nm_cm : {1e4, 1e3, 1e-4}) {
    EXPECT_THAT(review_spectrum(0.1, 1000, 200, angstrom_nm_cm),
                warns(place, "no star has the colour"));
  }
  for (const double watt_flux_per_micron : {1e-7, 1e-38, 1e14}) {
    EXPECT_THAT(review_spectrum(0.1, 1000, 200, 1, watt_flux_per_micron), warns(place, "erg/s/Hz"));
  }
  EXPECT_THAT(review_spectrum(0.1, 1000, 200, 1, 0), refuses(place, "luminosity is 0"));
  std::ofstream(folder + "/star.txt") << "1 3e14 1e19\n2 1.5e14 1e19\n";
  EXPECT_THAT(review("star_spectrum star.txt"), warns(place, "of its 3 columns"));
}

TEST_F(Plausibility, ATableCoversTheStarlightAndTheInfrared) {
  const std::string place = "my.ini:1: opacity_table";
  EXPECT_THAT(review_table("0.1 1e4\n1000 1\n", "0.01\n" + sun), is_quiet);
  EXPECT_THAT(review_table("1 1e4\n1000 1\n"), is_quiet);
  // A blackbody has 72 % of its light below λT = 5772 micron K.
  EXPECT_THAT(review_table("1 1e4\n1000 1\n", "0.01\n" + sun),
              warns(place, "72 % of the starlight"));
  review_spectrum(0.1, 1000);
  EXPECT_THAT(review_table("1 1e4\n1000 1\n", "0.01\nstar_spectrum star.txt"),
              warns(place, "72 % of the starlight"));
  EXPECT_THAT(review_table("1e-5 1e4\n0.1 1\n"), warns(place, "misses the infrared"));
  EXPECT_THAT(review_table("100 1e4\n1e6 1\n"), warns(place, "misses the infrared"));
  EXPECT_THAT(review_table("0.1 0 5\n1000 0 1\n"), warns(place, "absorption is zero"));
  EXPECT_THAT(review_table("0.1 1e4\n1000 1\n", "100"), warns(place, "dust-to-gas"));
}

TEST_F(Plausibility, AVacuumMustBeAskedFor) {
  const auto is_transparent = warns("my.h:2: RADIATION", "no opacity");
  prepare = [](Problem&) {};
  EXPECT_THAT(review("absorbtion 0.1"), is_transparent);
  EXPECT_THAT(review("absorption 0"), is_quiet);
  EXPECT_THAT(review("scattering 1"), is_quiet);
  prepare = [](Problem& problem) {
    problem.opacity = [](const OpacityQuery&) { return Opacity{}; };
  };
  EXPECT_THAT(review(""), is_quiet);
  prepare = [](Problem& problem) { problem.constant_opacity = Opacity{}; };
  EXPECT_THAT(review(""), is_quiet);
  prepare = [](Problem& as_for_init_c) {
    as_for_init_c.constant_opacity = Opacity{};
    as_for_init_c.radiation_fields.initialise = [](RadiationField&) {};
  };
  EXPECT_THAT(review(""), is_transparent);
}

TEST_F(Plausibility, HalvesSplitAlongThetaNeedTheExchangeExceptInAWedgeUnderASky) {
  const std::string halves = "#define RADIATION_CLOSURE HALF_MOMENT\n";
  const std::string theta = "#define RADIATION_SPLIT_DIR JDIR\n";
  const auto drifts = warns("my.h:1: RADIATION_SPLIT_DIR", "`sector_exchange yes` to my.ini");
  EXPECT_THAT(review("", theta + halves), is_quiet);
  set_latitudes(1.07, M_PI / 2, "userdef", "eqtsymmetric");
  EXPECT_THAT(review("", theta + halves), is_quiet);
  set_latitudes(1.2, 1.9, "reflective", "reflective");
  EXPECT_THAT(review("", theta + halves), drifts);
  set_latitudes(1.47, 1.67, "outflow", "outflow");
  EXPECT_THAT(review("", theta + halves), drifts);
  set_latitudes(0.8, M_PI / 2, "userdef", "eqtsymmetric");
  EXPECT_THAT(review("", theta + halves), AllOf(drifts, Not(HasSubstr("pole"))));

  set_latitudes(0, M_PI, "axisymmetric", "axisymmetric");
  EXPECT_THAT(review("", theta + halves), AllOf(drifts, HasSubstr("CFL 0.1")));
  const auto pushes = warns("my.h:2: RADIATION_CLOSURE", "towards the pole");
  EXPECT_THAT(review("sector_exchange no", theta + halves), AllOf(pushes, HasSubstr("uniform")));
  EXPECT_THAT(review("sector_exchange yes", theta + halves), AllOf(pushes, HasSubstr("CFL 0.1")));
  EXPECT_THAT(review("", "#define RADIATION_CLOSURE QUADRANT"),
              AllOf(is_quiet, HasSubstr("CFL 0.1")));
  EXPECT_EQ(review("", theta), "");
  EXPECT_EQ(review("", halves), "");
  EXPECT_EQ(review("", halves + "#define RADIATION_SPLIT_DIR KDIR"), "");
  cfl = "0.1";
  EXPECT_THAT(review("sector_exchange yes", theta + halves), Not(HasSubstr("CFL")));
  geometry = "POLAR";
  set_latitudes(0, M_PI, "reflective", "reflective");
  EXPECT_EQ(review("", theta + halves), "");
}

TEST_F(Plausibility, ExplicitSectorsGainLightThroughAnOuterOutflowSide) {
  const std::string halves = "#define RADIATION_CLOSURE HALF_MOMENT\n";
  const std::string quadrants = "#define RADIATION_CLOSURE QUADRANT\n";
  const auto gains = warns("my.ini:", "X1-end 'outflow': on a curved grid, light comes back");
  outer_side = "outflow";
  EXPECT_THAT(review("", halves), gains);
  EXPECT_THAT(review("", quadrants), gains);
  EXPECT_THAT(review("mode equilibrium\ntransport explicit", quadrants), gains);
  EXPECT_THAT(review("mode equilibrium", quadrants), Not(gains));
  EXPECT_THAT(review("transport implicit", quadrants), is_quiet);
  EXPECT_THAT(review(""), is_quiet);
  has_init_c = true;
  EXPECT_THAT(review("mode equilibrium", quadrants), gains);
  EXPECT_THAT(review("mode equilibrium\ntransport implicit", quadrants), Not(gains));
  has_init_c = false;
  geometry = "CARTESIAN";
  EXPECT_THAT(review("", halves), is_quiet);
}

TEST_F(Plausibility, TheStretchingFluxFixBreaksTheSymmetryOfADiskIn3D) {
  const std::string halves = "#define RADIATION_CLOSURE HALF_MOMENT\n";
  const std::string azimuth = "\nX3-grid 1 0 8 u 1\nX3-beg periodic\nX3-end periodic";
  EXPECT_THAT(review("flux_fix v1", halves), is_quiet);
  dimensions = "3";
  cfl = "0.3";
  EXPECT_THAT(review("flux_fix v1" + azimuth, halves), warns("my.ini:1: flux_fix", "OCTANT"));
  EXPECT_THAT(review("flux_fix v2" + azimuth, halves), is_quiet);
  geometry = "CARTESIAN";
  EXPECT_THAT(review("flux_fix v1" + azimuth, halves), is_quiet);
}

}  // namespace
}  // namespace halfmoon
