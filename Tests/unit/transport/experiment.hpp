// Small radiation runs for tests, set up through the input files and run through `Simulation`.
#pragma once

#include <map>
#include <memory>
#include <ostream>
#include <string>
#include <valarray>
#include <vector>

#include "Core/config.hpp"
#include "Driver/closures.hpp"
#include "Driver/simulation.hpp"
#include "Problem/problem.hpp"

namespace halfmoon::testing {

/// Lines of both input files. A key in capitals, but for CFL, goes to definitions.h.
struct Lines : std::map<std::string, std::string> {
  using map::map;
};

/// The lines of both, with those of `changes` winning.
Lines operator+(Lines lines, const Lines& changes);
std::ostream& operator<<(std::ostream& stream, const Lines& lines);

/// One direction of a grid, as in "0 8 u 1", and its two boundaries.
Lines direction(int axis, const std::string& patch, const std::string& lower,
                const std::string& upper = "");
Lines closure(const std::string& name, int split_axis = 0, int second_axis = -1);
/// M1, half moments and quadrants split along the first axes, and octants.
std::vector<Lines> each_closure();
/// Every closure with every choice of its axes.
std::vector<Lines> each_splitting();
/// Three groups that all hold light at the temperatures, near 100, that the tests use.
Lines three_groups();
/// Each closure with one group and with three.
std::vector<Lines> gray_and_grouped();

/// A variable on the whole domain, x1 fastest.
using Values = std::valarray<double>;

/// The largest difference, over the largest size of `expected`. Infinite if there is a NaN.
double largest_error(const Values& found, const Values& expected);
/// The same of the mean difference and size.
double mean_error(const Values& found, const Values& expected);

/// Unless a test says otherwise: a periodic line of frozen, transparent gas, and units in which
/// c = 1 and gas of density 1 at `warm` has the pressure aT⁴ = 1.
class Experiment {
 public:
  static constexpr double warm = 100;
  using Prepare = std::function<void(Problem&)>;
  using Initial = std::function<State(Position)>;

  Experiment(const Lines& lines, Initial initial, const Prepare& prepare = {},
             const std::vector<OperatorKind>& kinds = operator_kinds(),
             const std::vector<ClosureInfo>& known = closures());

  static Gas gas(double rho = 1, double temperature = warm) {
    return {.rho = rho, .prs = rho * temperature / warm};
  }

  /// With the longest stable steps, or in so many equal ones.
  Experiment& run(double duration);
  Experiment& run(double duration, int steps);
  Experiment& take_steps(int steps);

  /// An output variable, single sectors included. Every rank gets all of it.
  Values operator[](const std::string& name);
  /// The sum of a moment such as "enr" over the sectors of group 1 whose signs match, as "p?" does.
  Values sectors(const std::string& moment, const std::string& signs);
  std::vector<std::string> radiation_names();
  Values at_centres(const std::function<double(Position)>& function) const;
  Values volumes() const;
  Index cells() const { return mesh_.domain().end; }
  Statistics statistics() const { return simulation_->statistics(); }
  double gas_energy() const { return statistics().energies.front().value; }
  std::int64_t implicit_iterations() const { return statistics().ratios.back().count; }
  /// Of the gas, plus c/ĉ times the radiation's.
  double total_energy() const { return statistics().total_energy(); }

 private:
  Values gather(const std::function<double(Index)>& value) const;
  void step(double longest);

  Config config_;
  Problem problem_;
  Mesh mesh_;
  std::unique_ptr<Simulation> simulation_;
  double time_ = 0;
  double next_step_ = 1e-3;
};

}  // namespace halfmoon::testing
