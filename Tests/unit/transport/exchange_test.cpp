// The choices for the exchange between gas and radiation, in whole runs.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "Core/error.hpp"
#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

const Lines fixed_point{{"RADIATION_IMPL", "RADIATION_FIXEDPOINT_GAS"}, {"velocity_terms", "no"}};

/// The root of a rising function, by bisection.
double root_of(const std::function<double(double)>& rising, double low, double high) {
  for (int n = 0; n < 100; ++n) {
    const double middle = (low + high) / 2;
    (rising(middle) > 0 ? high : low) = middle;
  }
  return low;
}

/// The backward Euler step of gray gas at T = 50 in light of energy 2, with ζ = ĉ Δt ρκ = 1.
double temperature_after_one_step(double rho) {
  const auto surplus = [&](double temperature) {
    return 1.5 * rho * (temperature - 50) / 100 + (std::pow(temperature / 100, 4) - 2) / 2;
  };
  return root_of(surplus, 50, 200);
}

/// The plain fixed-point iteration diverges where ζ/(1 + ζ) 4aT³ exceeds the heat capacity. That
/// ratio is about 1e-3, 0.3, 3 and 2e6 here.
TEST(ImplicitSolvers, FindTheSameTemperatureAlsoWherePlainIterationDiverges) {
  for (const Lines& physics : gray_and_grouped()) {
    for (const double rho : {100.0, 2.0, 0.5, 1e-6}) {
      const Lines lines =
          physics + Lines{{"TIME_STEPPING", "EULER"}, {"absorption", fmt::format("{}", 20 / rho)}};
      const auto cold_gas = [=](Position) {
        return State(Experiment::gas(rho, 50), moments(2, {}));
      };
      Experiment newton(lines, cold_gas);
      Experiment iterated(lines + fixed_point, cold_gas);
      for (Experiment* box : {&newton, &iterated}) {
        EXPECT_NEAR(box->run(0.05, 1)["temp"][0] / temperature_after_one_step(rho), 1, 1e-8)
            << rho << ": " << lines;
      }
      if (rho < 1) continue;
      EXPECT_GT(iterated.implicit_iterations(), newton.implicit_iterations())
          << rho << ": " << lines;
    }
  }
}

TEST(ImplicitSolvers, AgreeOnAWaveThroughThinAndDenseGas) {
  const auto slab = [](Position x) {
    return State(Experiment::gas(std::pow(10, 8 * x.x1 - 6), 20), x.x1 < 0.3 ? lte(200) : lte());
  };
  const auto dusty = [](Problem& problem) {
    problem.opacity = [](const OpacityQuery& query) {
      return Opacity{(1 + query.group) * std::pow(query.temperature / 30, 2), 1};
    };
  };
  for (const Lines& physics : gray_and_grouped()) {
    const Lines lines = physics + direction(0, "0 24 u 1", "reflective");
    Experiment newton(lines, slab, dusty);
    Experiment iterated(lines + fixed_point, slab, dusty);
    EXPECT_LT(largest_error(iterated.run(1, 100)["temp"], newton.run(1, 100)["temp"]), 1e-6)
        << lines;
  }
}

/// In a parallel run, the ranks that do not hold the cell must stop too.
TEST(ParallelImplicitSolvers, ReportACellThatDoesNotConverge) {
  using ::testing::HasSubstr;
  const auto one_cold_cell = [](Position x) {
    return State(std::abs(x.x1 - 10.5) < 0.1 ? Experiment::gas(0.125, 7) : Experiment::gas(),
                 lte(100));
  };
  const Lines hasty = direction(0, "0 12 u 12", "periodic") +
                      Lines{{"absorption", "100"}, {"RADIATION_MAXITER", "1"}};
  for (const Lines& physics : gray_and_grouped()) {
    for (const Lines& solver : {Lines{}, fixed_point}) {
      Experiment box(hasty + physics + solver, one_cold_cell);
      EXPECT_THAT([&] { box.take_steps(1); }, ::testing::ThrowsMessage<Error>(::testing::AllOf(
                                                  HasSubstr("cell (10"), HasSubstr("10.5"),
                                                  HasSubstr("rho = 0.125"), HasSubstr("T = 7 "))))
          << physics + solver;
    }
  }
}

/// A table with κ ∝ ν and σ ∝ ν², whose means are worked out here by the midpoint rule.
class DustTable : public ::testing::Test {
 protected:
  struct Means {
    double share = 0;  ///< of aT⁴
    double absorption = 0;
    double scattering = 0;
    double albedo = 0;
    double extinction = 0;  ///< Rosseland's; the others are Planck's
  };

  static double absorption(double frequency) { return 3 * frequency / 1e13; }
  static double scattering(double frequency) { return 5 * std::pow(frequency / 1e13, 2); }

  static Means means(double low, double high) {
    constexpr int points = 4000;
    const double per_hertz = cgs::planck / (cgs::boltzmann * Experiment::warm);
    const double width = (high - low) / points;
    Means sum;
    double rosseland = 0;
    for (int n = 0; n < points; ++n) {
      const double frequency = low + (n + 0.5) * width;
      const double x = per_hertz * frequency;
      const double planck = 15 / std::pow(M_PI, 4) * x * x * x / std::expm1(x) * per_hertz * width;
      const double slope = -planck * x / std::expm1(-x);
      const double extinction = absorption(frequency) + scattering(frequency);
      sum = {sum.share + planck, sum.absorption + planck * absorption(frequency),
             sum.scattering + planck * scattering(frequency),
             sum.albedo + planck * scattering(frequency) / extinction,
             sum.extinction + slope / extinction};
      rosseland += slope;
    }
    return {sum.share, sum.absorption / sum.share, sum.scattering / sum.share,
            sum.albedo / sum.share, rosseland / sum.extinction};
  }

  void SetUp() override {
    std::ofstream file(path);
    file << "2\n8\n";
    for (double micron = 0.1; micron < 2e6; micron *= 10) {
      const double frequency = 1e4 * cgs::light_speed / micron;
      file << fmt::format("{} {} {}\n", micron, absorption(frequency), scattering(frequency));
    }
  }
  void TearDown() override { std::filesystem::remove(path); }

  Lines dust() const {
    return {{"opacity_table", path + " 1"},
            {"table_scattering", "yes"},
            {"spectral_absorption", "no"},
            {"freeze_temperature", "yes"}};
  }

  /// One backward Euler step of a uniform field, twice as bright as the gas and with a flux.
  void expect_step(const Lines& physics, const std::string& source, double sectors) const {
    constexpr double dt = 0.05;
    const bool grouped = physics.contains("group_edges");
    const std::vector<double> edges =
        grouped ? std::vector{0.0, 5e12, 1e13, 1e14} : std::vector{0.0, 1e14};
    const Lines lines =
        physics + dust() + Lines{{"flux_source", source}, {"TIME_STEPPING", "EULER"}};
    Experiment box(lines, [](Position) {
      return State(Experiment::gas(), moments(2, {0.3, 0.2, 0}, Experiment::warm));
    });
    box.run(dt, 1);
    for (std::size_t g = 1; g < edges.size(); ++g) {
      const Means mean = means(edges[g - 1], edges[g]);
      const double energy = (2 + dt * mean.absorption) / (1 + dt * mean.absorption);
      const double follows_energy = source == "weighted" ? mean.albedo : source == "energy";
      const double isotropic = (1 + follows_energy * (energy - 1)) / sectors;
      const double beamed = std::hypot(0.3, 0.2);
      const double cosine = sectors > 1 ? 0.5 : 0;
      const double flux =
          (0.3 + cosine * ((2 - beamed) / sectors + dt * mean.extinction * isotropic)) /
          (1 + dt * mean.extinction);
      const double forward = (beamed + (2 - beamed) / sectors +
                              dt * (mean.absorption + mean.scattering * energy) / sectors) /
                             (1 + dt * (mean.absorption + mean.scattering));
      const std::string sector = fmt::format("_{}{}", g, std::string(int(sectors) / 2, 'p'));
      EXPECT_NEAR(box["enr" + sector][0] / mean.share, forward, 2e-5) << sector << ": " << lines;
      EXPECT_NEAR(box["fr1" + sector][0] / mean.share, flux, 2e-5) << sector << ": " << lines;
    }
  }

  std::string path = fmt::format("{}dustkappa_{}.inp", ::testing::TempDir(), getpid());
};

TEST_F(DustTable, FluxRelaxesToTheChosenSourceWithTheRosselandMean) {
  for (const Lines& groups : {Lines{}, three_groups()}) {
    for (const char* source : {"weighted", "planck", "energy"}) {
      expect_step(groups + closure("M1"), source, 1);
      expect_step(groups + closure("HALF_MOMENT"), source, 2);
      expect_step(groups + closure("QUADRANT"), source, 4);
    }
  }
}

class FreezeSwitches : public ::testing::TestWithParam<Lines> {
 protected:
  /// The largest change of each variable, for gas out of balance in every way.
  static std::map<std::string, double> changes(const Lines& switches) {
    const Lines lines = GetParam() + direction(0, "0 16 u 1", "periodic") + switches;
    Experiment box(lines + Lines{{"absorption", "2"}}, [](Position x) {
      Gas gas = Experiment::gas(2 + std::sin(2 * M_PI * x.x1), 50);
      gas.v = {0.01, 0.02, 0};
      return State(gas, lte() + beam(1, {1, 1, 1}, 100));
    });
    std::map<std::string, Values> before;
    for (const char* name : {"rho", "vx1", "vx2", "prs", "temp", "enr"}) before[name] = box[name];
    box.run(0.2);
    std::map<std::string, double> result;
    for (const auto& [name, values] : before) result[name] = largest_error(box[name], values);
    return result;
  }
};

TEST_P(FreezeSwitches, HoldWhatTheyName) {
  for (const auto& [name, change] : changes({{"freeze_gas", "no"}}))
    EXPECT_GT(change, 0.01) << name;
  for (const char* ssp2 : {"NO", "YES"}) {
    for (const auto& [name, change] : changes({{"RADIATION_IMEX_SSP2", ssp2}})) {
      const bool frozen = name == "rho" || name.starts_with("vx");
      EXPECT_TRUE(frozen ? change < 1e-15 : change > 0.01) << name << ' ' << change;
    }
    for (const auto& [name, change] :
         changes({{"RADIATION_IMEX_SSP2", ssp2}, {"freeze_temperature", "yes"}})) {
      EXPECT_TRUE(name == "enr" ? change > 0.01 : change < 1e-15) << name << ' ' << change;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Closures, FreezeSwitches, ::testing::ValuesIn(gray_and_grouped()));

}  // namespace
}  // namespace halfmoon::testing
