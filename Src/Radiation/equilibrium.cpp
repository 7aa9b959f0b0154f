#include "Radiation/equilibrium.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "Core/error.hpp"
#include "Grid/communicator.hpp"
#include "Grid/matter.hpp"
#include "Grid/transfer.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int fewest_coarse_cells = 24;
constexpr int steps_between_reports = 10;

/// Long enough for light to cross the grid's longest direction once, at a cell every other step.
int window_steps(const GridConfig& grid) {
  return std::max({100, grid.cells(0), grid.cells(1), grid.cells(2)});
}

struct Change {
  double largest = 1;
  double mean = 1;
  std::string where;
};

/// The gas's internal energy averaged over the last window, and over the one before.
class WindowMeans {
 public:
  explicit WindowMeans(const Mesh& mesh) : mesh_(mesh), means_(mesh.shape(), 2) {}

  void add(const Field& matter, double weight) {
    for_each_row(mesh_.interior(), [&](int j, int k) {
      double* sum = means_.row(running, j, k);
      const double* energy = matter.row(matter::internal_energy, j, k);
      for (int i = 0; i < mesh_.axis(0).cells; ++i) sum[i] += weight * energy[i];
    });
  }

  /// Ends a window. Its mean change is summed in integers, so it is the same on any ranks.
  Change close() {
    constexpr double counts_per_unit = 1e9;
    std::int64_t counts = 0;
    double largest = 0;
    Index worst{};
    for_each_cell(mesh_.interior(), [&](Index cell) {
      const double now = std::exchange(means_(running, cell), 0.0);
      const double before = std::exchange(means_(closed, cell), now);
      const double change = std::abs(now - before) / std::max(now, before);
      counts += std::llround(change * counts_per_unit);
      if (change > largest) worst = cell;
      largest = std::max(largest, change);
    });
    const double anywhere = parallel::max(largest);
    const auto where = parallel::first_message(
        largest == anywhere ? std::optional(mesh_.describe(worst)) : std::nullopt);
    const auto cells = static_cast<double>(mesh_.domain().size());
    return {anywhere, static_cast<double>(parallel::sum(counts)) / counts_per_unit / cells,
            where.value_or("")};
  }

  void apply_to(Field& matter) const {
    for_each_cell(mesh_.interior(), [&](Index cell) {
      matter(matter::internal_energy, cell) = means_(closed, cell);
    });
  }

 private:
  static constexpr int running = 0;
  static constexpr int closed = 1;

  const Mesh& mesh_;
  Field means_;
};

struct Outcome {
  bool converged = false;
  int steps = 0;
  Change change;
};

std::string size_of(const GridConfig& grid) {
  std::string size = std::to_string(grid.cells(0));
  for (const int axis : {1, 2})
    size += grid.active[axis] ? fmt::format(" x {}", grid.cells(axis)) : "";
  return size;
}

/// How far the change is from the test, which passes at 1. Single cells may be ten times worse than
/// the mean, since a limit cycle does not quite average out.
double excess(const Change& change, double tolerance) {
  return std::max(change.mean, change.largest / 10) / tolerance;
}

Outcome relax(Stepper& stepper, int most_steps, const Progress& progress) {
  const GridConfig& grid = stepper.mesh().config();
  const double tolerance = stepper.model().config.equilibrium.tolerance;
  const int window = window_steps(grid);
  WindowMeans means(stepper.mesh());
  Outcome outcome;
  stepper.gas_changed();
  while (!outcome.converged && outcome.steps < most_steps) {
    stepper.relax(0);
    means.add(stepper.matter(), 1.0 / window);
    ++outcome.steps;
    if (outcome.steps % window == 0) {
      outcome.change = means.close();
      outcome.converged = excess(outcome.change, tolerance) <= 1;
    } else if (outcome.steps % steps_between_reports != 0) {
      continue;
    }
    stepper.check();
    const double fraction = 1 - std::log(excess(outcome.change, tolerance)) / -std::log(tolerance);
    progress(
        fmt::format("equilibrium on {} cells: step {}; change of T: mean {:.1e}, largest {:.1e}",
                    size_of(grid), outcome.steps, outcome.change.mean, outcome.change.largest),
        std::clamp(fraction, 0.0, 1.0));
  }
  stepper.check();
  if (outcome.converged) means.apply_to(stepper.matter());
  return outcome;
}

/// Multiplies each variable by the density to the given power.
void weigh(Field& field, const Field& matter, int power) {
  for (int v = 0; v < field.variables(); ++v) {
    for_each_cell(field.shape().interior(), [&](Index cell) {
      field(v, cell) *= std::pow(matter(matter::density, cell), power);
    });
  }
}

void restrict_problem(Stepper& fine, Stepper& coarse) {
  const auto down = [&](const Field& from, Field& to) {
    restrict_field(fine.mesh(), from, coarse.mesh(), to);
  };
  down(fine.radiation(), coarse.radiation());
  down(fine.matter(), coarse.matter());
  down(fine.sources(), coarse.sources());
  Field dust = fine.abundances();
  weigh(dust, fine.matter(), 1);
  down(dust, coarse.abundances());
  weigh(coarse.abundances(), coarse.matter(), -1);
}

void prolong_solution(Stepper& coarse, Stepper& fine) {
  prolong_field(coarse.mesh(), coarse.radiation(), fine.mesh(), fine.radiation());
  Field per_mass = coarse.matter();
  weigh(per_mass, coarse.matter(), -1);
  Field fine_per_mass(fine.mesh().shape(), matter::variables);
  prolong_field(coarse.mesh(), per_mass, fine.mesh(), fine_per_mass);
  for_each_cell(fine.mesh().interior(), [&](Index cell) {
    fine.matter()(matter::internal_energy, cell) =
        fine.matter()(matter::density, cell) * fine_per_mass(matter::internal_energy, cell);
  });
}

}  // namespace

bool guess_from_coarser_grids(Stepper& stepper, const Progress& progress) {
  std::optional<GridConfig> grid = coarsened(stepper.mesh().config(), fewest_coarse_cells);
  if (!grid) return true;
  grid->ranks = {0, 0, 0};
  if (!Decomposition::fits(*grid, parallel::size())) return false;

  const Mesh mesh(*grid);
  Stepper coarse(stepper.model(), mesh);
  restrict_problem(stepper, coarse);
  const bool complete = guess_from_coarser_grids(coarse, progress);
  // A guess need not have converged.
  constexpr int most_windows = 50;
  relax(coarse,
        std::min(most_windows * window_steps(*grid), stepper.model().config.equilibrium.max_steps),
        progress);
  prolong_solution(coarse, stepper);
  return complete;
}

std::string relax_to_equilibrium(Stepper& stepper, const Progress& progress) {
  const EquilibriumConfig& config = stepper.model().config.equilibrium;
  const Outcome outcome = relax(stepper, config.max_steps, progress);
  const std::string change = fmt::format(
      "the temperature, averaged over {} steps, last changed by {:.2e} in the mean and by {:.2e} "
      "in {}",
      window_steps(stepper.mesh().config()), outcome.change.mean, outcome.change.largest,
      outcome.change.where);
  if (outcome.converged)
    return fmt::format("equilibrium after {} steps: {}", outcome.steps, change);
  throw Error(
      fmt::format("no equilibrium after {} steps (equilibrium_max_steps): {}. "
                  "equilibrium_tolerance allows {:.2e} in "
                  "the mean and ten times that in any cell",
                  outcome.steps,
                  outcome.change.where.empty() ? "not one window of steps was completed" : change,
                  config.tolerance));
}

}  // namespace halfmoon::radiation
