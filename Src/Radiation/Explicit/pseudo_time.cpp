#include "Radiation/Explicit/pseudo_time.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "Grid/error_norms.hpp"
#include "Grid/failures.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

/// The gas's internal energy, averaged over successive windows of steps.
class WindowMeans {
 public:
  WindowMeans(const Mesh& mesh, int steps) : steps_(steps), means_(mesh.shape(), 3) {}

  void add(const Field& absorber) {
    const int cells = means_.shape().cells[0];
    const double weight = 1.0 / steps_;
    for_each_row(means_.shape().interior(), [&](int j, int k) {
      double* sum = means_.row(running, j, k);
      const double* energy = absorber.row(absorber::internal_energy, j, k);
      for (int i = 0; i < cells; ++i) sum[i] += weight * energy[i];
    });
  }

  /// Ends a cell's window, and returns the relative change since the one before.
  double close(Index cell) {
    const double now = std::exchange(means_(running, cell), 0.0);
    const double before = std::exchange(means_(closed, cell), now);
    return means_(change, cell) = (now - before) / std::max(now, before);
  }

  double mean(Index cell) const { return means_(closed, cell); }
  double last_change(Index cell) const { return means_(change, cell); }

 private:
  enum : int { running, closed, change };

  int steps_;
  Field means_;
};

/// Of the temperature, from one window to the next.
struct Change : ErrorNorms {
  bool reverses = false;  ///< most of it points against the change before
};

Change close_window(WindowMeans& means, const Mesh& mesh) {
  const double agreement = exact_mean(mesh, [&](Index cell) {
    const double before = means.last_change(cell);
    const double change = means.close(cell);
    return change * before < 0 ? -std::abs(change) : std::abs(change);
  });
  return {norms_of(mesh, [&](Index cell) { return means.last_change(cell); }), agreement < 0};
}

/// What is still to come of a change that decays geometrically, in units of the last one.
double remainder_factor(const Change& change, const Change& before) {
  const double ratio = std::min(change.mean / std::max(before.mean, 1e-300), 0.95);
  return change.reverses ? 1 : std::max(ratio / (1 - ratio), 1.0);
}

bool is_limit_cycle(const Change& change, const Change& before, double tolerance) {
  return change.reverses && change.mean <= 10 * tolerance && change.mean > 0.7 * before.mean;
}

/// Heat diffuses out of opaque regions slowly and steadily. Every few steps, this repeats part of
/// the last change there, which about halves the steps needed (Nesterov 1983). Where light streams,
/// changes travel as waves, which this would amplify.
class NesterovAcceleration {
 public:
  static constexpr int stride = 10;

  explicit NesterovAcceleration(GridState& state) : state_(state), means_(state.mesh(), stride) {}

  void after_step(int step) {
    means_.add(state_.absorber());
    if (step % stride != 0) return;
    RadiationField field = state_.field();
    for_each_cell(state_.mesh().interior(), [&](Index cell) {
      const double change = std::clamp(means_.close(cell), -0.02, 0.02);
      const RadiationField::Totals totals = field.totals(cell);
      double flux = 0;
      for (const double component : totals.flux) flux += component * component;
      const double diffusive = 2 - 10 * std::sqrt(flux) / totals.energy;
      if (step > stride && diffusive > 0)
        field.warm(cell, 1 + repeated * std::min(diffusive, 1.0) * change);
    });
  }

 private:
  static constexpr double repeated = 0.7;

  GridState& state_;
  WindowMeans means_;
};

std::string size_of(const GridConfig& grid) {
  std::string size = std::to_string(grid.cells(0));
  for (const int axis : {1, 2})
    size += grid.active[axis] ? fmt::format(" x {}", grid.cells(axis)) : "";
  return size;
}

}  // namespace

Convergence iterate_in_pseudo_time(GridState& state, const Goal& goal,
                                   const ProgressCallback& progress) {
  const Mesh& mesh = state.mesh();
  const double tolerance = goal.tolerance;
  const int window = goal.window;
  WindowMeans means(mesh, window);
  NesterovAcceleration acceleration(state);
  Change change;
  bool converged = false;
  int steps = 0;
  Stepper stepper(state);
  stepper.gas_changed();
  while (!converged && steps < goal.most_steps) {
    stepper.pseudo_time_step(0);
    means.add(state.absorber());
    if (++steps % window == 0) {
      const Change before = std::exchange(change, close_window(means, mesh));
      converged = steps >= 3 * window &&
                  (change.excess(tolerance) * remainder_factor(change, before) <= 1 ||
                   is_limit_cycle(change, before, tolerance));
    }
    if (!converged) acceleration.after_step(steps);
    if (converged || steps % NesterovAcceleration::stride != 0) continue;
    parallel::throw_if_any();
    const double fraction = 1 + std::log(change.excess(tolerance)) / std::log(tolerance);
    std::string line =
        fmt::format("equilibrium on {} cells: step {}", size_of(mesh.config()), steps);
    if (steps >= 2 * window)
      line +=
          fmt::format("; change of T: mean {:.1e}, largest {:.1e}", change.mean, change.largest);
    progress(line, std::clamp(fraction, 0.0, 1.0));
  }
  parallel::throw_if_any();
  if (converged) {
    for_each_cell(mesh.interior(), [&](Index cell) {
      state.absorber()(absorber::internal_energy, cell) = means.mean(cell);
    });
  }
  if (steps < 3 * window)
    return {false,
            fmt::format("after {} steps: the test needs three windows of {}", steps, window)};
  return {converged,
          fmt::format("after {} steps: the temperature, averaged over {} steps, last changed by "
                      "{:.2e} in the mean and by {:.2e} in {}{}",
                      steps, window, change.mean, change.largest, change.where,
                      converged && change.excess(tolerance) > 1 ? ", in a limit cycle" : "")};
}

}  // namespace halfmoon::radiation
