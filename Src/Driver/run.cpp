#include "Driver/run.hpp"

#include <fmt/format.h>

#include <utility>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Driver/plausibility.hpp"
#include "Driver/restart.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

constexpr double seconds_between_progress_lines = 2;

/// Unwinds the time loop or the search for equilibrium, on all ranks at once.
struct Stopped : std::exception {
  explicit Stopped(StopRequest its_request) : request(std::move(its_request)) {}
  StopRequest request;
};

}  // namespace

Reporter reporter_for(Log& log) {
  return {[&log](const std::string& text) { log.note(text); },
          [&log](const std::string& text) { log.warning(text); },
          [&log](const std::string& text, double fraction) { log.bar(fraction, text); }};
}

Run::Run(const Context& context, const Problem& problem, double start)
    : run_(context),
      stop_requests_(context.folder(), start, context.command.wall_seconds),
      simulation_(context.config, problem, context.mesh, interruptible_reporter()),
      run_state_{{0, context.config.time.first_dt, 0}, -1, simulation_.needs_equilibrium(), {}},
      recorder_(context, simulation_, run_state_) {
  if (run_.view.started) run_.view.started();
  review_input(run_.setup, problem, run_.log);
  if (run_.command.restart) run_state_ = restart(run_, *run_.command.restart, simulation_);
  run_state_.needs_equilibrium = run_state_.needs_equilibrium && simulation_.needs_equilibrium();
  run_.view.clock = run_state_.clock;

  std::vector<std::string> traffic;
  for (const auto& [name, bytes] : simulation_.halo_bytes())
    traffic.push_back(fmt::format("{} bytes a {} stage", bytes, name));
  if (parallel::size() > 1) run_.log.note("Halos: a rank sends up to " + joined(traffic, " and "));
}

Reporter Run::interruptible_reporter() {
  Reporter reporter = reporter_for(run_.log);
  reporter.progress = [this](const std::string& text, double fraction) {
    if (wall_clock() >= next_progress_line_) {
      next_progress_line_ = wall_clock() + seconds_between_progress_lines;
      run_.log.record(text);
    }
    run_.log.bar(fraction, text);
    if (stoppable_) throw_if_stopped();
  };
  return reporter;
}

void Run::throw_if_stopped() {
  if (auto request = stop_requests_.poll()) throw Stopped(std::move(*request));
}

std::string Run::execute() {
  const bool fresh = !run_.command.restart;
  const bool only_first_state = run_.command.last_step == 0;
  try {
    if (fresh && (simulation_.only_equilibrium() || only_first_state) &&
        run_state_.needs_equilibrium) {
      recorder_.write_all();
    }
    if (run_state_.needs_equilibrium && !only_first_state) {
      find_equilibrium();
    } else if (fresh) {
      recorder_.record();
      if (run_.config.output.analysis.enabled()) recorder_.analyse();
      recorder_.write_missing();
    }
    if (!simulation_.only_equilibrium() && !only_first_state) evolve();
  } catch (const Stopped& stopped) {
    recorder_.write_stop_checkpoint();
    const std::string advice =
        fmt::format("; {} goes on from stop.ckpt", run_.command.as_typed("-restart"));
    run_.log.note(fmt::format("Stopped by {} at step {}{}", stopped.request.cause,
                              run_state_.clock.step, run_.command.write ? advice : ""));
    return stopped.request.by_user ? "stopped" : "interrupted";
  }
  const bool at_end =
      simulation_.only_equilibrium() || run_state_.clock.time >= run_.config.time.stop;
  const bool finished = at_end && !run_state_.needs_equilibrium;
  run_.log.note(finished ? "Finished" : "Stopped by -maxsteps");
  return finished ? "finished" : "stopped";
}

void Run::find_equilibrium() {
  stoppable_ = true;
  try {
    simulation_.solve_equilibrium();
  } catch (const Error& error) {
    write_then_throw(run_.ranks, error, [&] { recorder_.write_all(true); });
  }
  stoppable_ = false;
  run_state_.needs_equilibrium = false;
  recorder_.record();
  if (run_.config.output.analysis.enabled()) recorder_.analyse();
  recorder_.write_all();
}

void Run::evolve() {
  const Clock& clock = run_state_.clock;
  const auto last_step = run_.command.last_step;
  StepReport report(run_.log, run_.config, simulation_, clock);
  try {
    while (clock.time < run_.config.time.stop && clock.step != last_step) step(report);
  } catch (const Stopped&) {
    report.summarise(clock);
    throw;
  }
  report.summarise(clock);
  if (clock.time >= run_.config.time.stop && run_.config.output.analysis.time > 0)
    recorder_.analyse();
  recorder_.write_missing();
}

void Run::step(StepReport& report) {
  const TimeConfig& limits = run_.config.time;
  Clock& clock = run_state_.clock;
  throw_if_stopped();
  clock.dt = std::min(clock.dt, simulation_.step_limit());
  // The clock keeps the uncut step, with which a restart to a later tstop goes on.
  const bool is_last = clock.time + clock.dt >= limits.stop * (1 - 1e-8);
  const Clock coming{clock.time, is_last ? limits.stop - clock.time : clock.dt, clock.step};
  run_.view.clock = coming;
  if (!is_last) recorder_.before_step(coming, stop_requests_.elapsed());
  report.update(clock);
  const StepCount count{clock.step,
                        is_last || (clock.step + 1) % run_.config.disk.planets.log_steps == 0};

  try {
    const double smallest = 1e-9 * std::min(limits.first_dt, simulation_.step_limit());
    if (!(clock.dt >= smallest) || clock.time + clock.dt == clock.time) {
      throw Error(fmt::format("the time step has collapsed to {:.3e}", clock.dt));
    }
    clock.dt = next_dt(simulation_.advance(coming.time, coming.dt, count));
  } catch (const Error& error) {
    const Error located(
        fmt::format("step {}, t = {:.6e}: {}", clock.step, clock.time, error.what()));
    if (!simulation_.is_intact()) throw Error(located);
    write_then_throw(run_.ranks, located, [&] { recorder_.write_failed_state(); });
  }
  clock.time = is_last ? limits.stop : clock.time + coming.dt;
  ++clock.step;
  run_.view.clock = clock;
  if (count.is_recorded) recorder_.record();
}

double Run::next_dt(double stable_dt) {
  const double dt = run_state_.clock.dt;
  const double growth = run_.config.time.dt_growth;
  if (growth != 1) return growth * dt < stable_dt ? growth * dt : stable_dt;
  if (dt > stable_dt * (1 + 1e-8) && !std::exchange(warned_of_fixed_step_, true)) {
    run_.log.warning(fmt::format(
        "CFL_max_var 1 keeps the step at {:.3e}, above the {:.3e} that CFL allows", dt, stable_dt));
  }
  return dt;
}

}  // namespace halfmoon
