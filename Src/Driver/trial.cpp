#include "Driver/trial.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Driver/machine.hpp"
#include "Driver/resources.hpp"
#include "Driver/run.hpp"
#include "Grid/communicator.hpp"
#include "Grid/transfer.hpp"

namespace halfmoon {
namespace {

/// In bytes: the largest grid that is set up as it is, and the size to which others are coarsened.
constexpr double largest_trial = 1e9;
constexpr double coarse_trial = 1e8;
constexpr int fewest_coarse_cells = 8;

std::string steps_text(const Config& config, const StepEstimate& steps) {
  const double stop = config.time.stop;
  if (!steps.step && !steps.substep)
    return "> The gas is frozen, and the implicit steps grow from first_dt by up to CFL_max_var";
  if (!steps.step) {
    return fmt::format(
        "> The gas is frozen, and radiation sets the step\n"
        "> Expected substeps: up to {:.3g} to tstop, of at least {:.2e} each",
        std::ceil(stop / steps.substep.value()), steps.substep.value());
  }
  std::string text = fmt::format("> Expected time step: about {:.2e}, or {:.3g} steps to tstop",
                                 *steps.step, std::ceil(stop / *steps.step));
  if (!steps.substep) return text;
  const double dt = std::min(*steps.step, stop);
  return text + fmt::format("\n> Expected substeps: up to {:.3g} a step, of at least {:.2e} each",
                            2 * std::ceil(dt / 2 / *steps.substep), *steps.substep);
}

/// The run's own cells are `refinement` times smaller than those of `config`.
void try_grid(const Config& config, double refinement, const Problem& problem, const RunView& view,
              Log& log) {
  const Mesh mesh(config.grid);
  Simulation simulation(config, problem, mesh, reporter_for(log));
  if (view.started) view.started();
  if (simulation.only_equilibrium()) {
    log.note("Expected substeps: none, since this run solves for equilibrium only");
    return;
  }
  StepEstimate steps = simulation.estimate_step();
  if (steps.step) *steps.step /= refinement;
  if (steps.substep) *steps.substep /= refinement;
  log.line(steps_text(config, steps));
}

}  // namespace

void try_problem(const Config& config, const Problem& problem, const RunView& view, Log& log) {
  Config trial = config;
  trial.grid.ranks = {0, 0, 0};
  const auto needs_more_than = [&](double bytes) {
    const bool more =
        memory_per_rank(trial, parallel::size()) > std::min(bytes, machine_memory() / 2);
    return parallel::max(more ? 1 : 0) > 0;
  };
  if (!needs_more_than(largest_trial)) return try_grid(trial, 1, problem, view, log);

  double refinement = 1;
  while (needs_more_than(coarse_trial)) {
    const std::optional<GridConfig> coarser = coarsened(trial.grid, fewest_coarse_cells);
    if (!coarser) return log.note("The grid is too large to set up here, so the step is unknown");
    trial.grid = *coarser;
    refinement *= 2;
  }
  log.note(fmt::format("The grid is too large to set up here; {} x {} x {} cells stand in for it",
                       trial.grid.cells(0), trial.grid.cells(1), trial.grid.cells(2)));
  try {
    try_grid(trial, refinement, problem, view, log);
  } catch (const Error& error) {
    // The problem's code may well be written for its own grid alone.
    log.warning(fmt::format("the step is unknown, since on that grid: {}", error.what()));
  }
}

}  // namespace halfmoon
