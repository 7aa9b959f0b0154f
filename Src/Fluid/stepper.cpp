#include "Fluid/stepper.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Fluid/Reconstruction/shocks.hpp"
#include "Fluid/needed_hooks.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::fluid {
namespace {

/// Safer fluxes in one cell may make its neighbour fail, but that seldom goes on for long.
constexpr int most_retries = 8;
constexpr int short_steps = 8;

}  // namespace

Stepper::Stepper(const Model& model, Field& spare)
    : model_(model),
      stages_(stages_of(model.scheme.time_stepping)),
      ghosts_(model),
      safeguards_(model),
      odd_result_(spare) {
  require_hooks(model);
  parallel::attempt_together([&] { sweep_.emplace(model); });
  if (stages_.size() > 1) even_result_ = Field(model.mesh.shape(), model.layout.variables());
}

/// With orbital advection the rings wait for the shift, and so must a planet in a hook: it would
/// leave its own gas behind.
double Stepper::time_within_step(double start, double elapsed) const {
  return model_.orbit() != nullptr ? start : start + elapsed;
}

std::string Stepper::step_limiter(const Field& state) const {
  const char* diffusion = model_.config.diffusion.in_stages.any() ? "diffusion" : "viscosity";
  const bool is_diffusive = 2 * parallel::max(diffusion_.rate) > parallel::max(crossing_.rate);
  const Fastest& fastest = is_diffusive ? diffusion_ : crossing_;
  std::optional<std::string> text;
  if (fastest.rate == parallel::max(fastest.rate)) {
    text = fmt::format("{} in {}, with", is_diffusive ? diffusion : "the signal speed",
                       model_.mesh.describe(fastest.cell));
    for (int n = 0; n < model_.layout.tracers; ++n) {
      *text += fmt::format("{} {} = {:.3g}", n > 0 ? "," : "", model_.layout.name(n),
                           state(n, fastest.cell));
    }
  }
  return parallel::first_message(text).value_or("no cell");
}

double Stepper::advance(Field& state, Flags& flags, double time, double dt) {
  StepOutcome outcome = take_step(state, flags, time, dt);
  if (outcome.failure) {
    const std::string cause = *outcome.failure;
    outcome = take_short_steps(state, flags, time, dt);
    if (outcome.failure) {
      throw Error(fmt::format(
          "The fluid step failed: {}, and so did shorter steps. Check the boundaries and sources "
          "there, or try a smaller CFL or first_dt, SHOCK_FLATTENING MULTID, or density_floor and "
          "pressure_floor.",
          cause));
    }
  }
  if (outcome.retried) ++retried_steps_;
  floors_ += outcome.floors;
  return model_.scheme.cfl / (outcome.crossing_rate + 2 * outcome.diffusion_rate);
}

/// The length of a step comes from the speeds of the one before, and thin gas can outgrow those.
Stepper::StepOutcome Stepper::take_short_steps(Field& state, Flags& flags, double time, double dt) {
  Field trial = state;
  StepOutcome outcome;
  for (int n = 0; n < short_steps && !outcome.failure; ++n) {
    const std::int64_t floors = outcome.floors;
    outcome =
        take_step(trial, flags, time_within_step(time, n * dt / short_steps), dt / short_steps);
    outcome.floors += floors;
  }
  if (!outcome.failure) std::swap(state, trial);
  outcome.retried = true;
  return outcome;
}

Stepper::StepOutcome Stepper::take_step(Field& state, Flags& flags, double time, double dt) {
  if (!flags_are_clear_) flags.clear();
  flags_are_clear_ = false;
  bool flags_shocks = false;

  Passenger* passenger = model_.passenger();
  if (passenger != nullptr) passenger->begin_step(time, time_within_step(time, dt / 2));

  StepOutcome outcome;
  Field* now = &state;
  for (std::size_t n = 0; n < stages_.size(); ++n) {
    const Stage& stage = stages_[n];
    const double stage_time = time_within_step(time, stage.time * dt);
    if (const auto& tell = model_.hooks.fluid_fields.begin_stage) tell(static_cast<int>(n) + 1);
    ghosts_.fill(*now, flags, stage_time);
    sweep_->prepare(*now, stage_time);
    if (n == 0) flags_shocks = flag_shocks(model_, state, flags);

    Field& next = n % 2 == 0 ? odd_result_ : even_result_;
    const StageWeights weights{stage.keep, (1 - stage.keep) * dt};
    take_stage({state, *now, next, flags, weights, stage_time}, flags,
               n == 0 || model_.mesh.dimensions() == 1, outcome);
    if (outcome.failure) return outcome;
    if (passenger != nullptr) {
      const bool is_last = n + 1 == stages_.size();
      passenger->take_stage({state, *now, next, n == 0 ? 0 : 1 - stage.keep,
                             n == 0 ? 0 : 0.5 / stage.time, dt,
                             is_last ? dt : stages_[n + 1].time * dt, is_last});
      sweep_->hold_all({state, *now, next, flags, weights, stage_time});
    }
    now = &next;
  }
  std::swap(state, *now);
  flags_are_clear_ = !outcome.retried && !flags_shocks && !model_.config.internal_boundary;
  return outcome;
}

void Stepper::take_stage(const StageFields& stage, Flags& flags, bool with_rates,
                         StepOutcome& outcome) {
  for (int retries = 0;; ++retries) {
    SweepReport report;
    parallel::attempt([&] { report = sweep_->run(stage, with_rates); });
    const std::vector<Index> failed = safeguards_.failed_cells(stage.next, report.suspect_rows);

    // One reduction serves a stage in which nothing goes wrong.
    enum Trouble { none, low_cells, failed_cells, hook_failed };
    Trouble trouble = report.suspect_rows.empty() ? none : low_cells;
    if (!failed.empty()) trouble = failed_cells;
    if (parallel::deferred_failure()) trouble = hook_failed;
    std::array<double, 3> largest{report.crossing.rate, report.diffusion.rate,
                                  static_cast<double>(trouble)};
    parallel::max_in_place(largest);
    trouble = static_cast<Trouble>(largest[2]);

    if (trouble == hook_failed) parallel::throw_if_any();
    if (trouble == failed_cells && retries < most_retries &&
        safeguards_.flag_for_retry(failed, flags)) {
      outcome.retried = true;
      continue;
    }
    outcome.crossing_rate = std::max(outcome.crossing_rate, largest[0]);
    outcome.diffusion_rate = std::max(outcome.diffusion_rate, largest[1]);
    if (with_rates) std::tie(crossing_, diffusion_) = std::pair(report.crossing, report.diffusion);
    if (trouble == none) return;

    const Safeguards::Outcome floored = safeguards_.apply_floors(stage, report.suspect_rows);
    outcome.failure = parallel::first_message(floored.failure);
    outcome.floors += parallel::sum(floored.floors);
    return;
  }
}

}  // namespace halfmoon::fluid
