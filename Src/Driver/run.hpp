// A run from its first state to its last: start or restart, equilibrium, and the time loop.
#pragma once

#include "Driver/context.hpp"
#include "Driver/recorder.hpp"
#include "Driver/report.hpp"
#include "Driver/stop_requests.hpp"

namespace halfmoon {

/// Sends what the physics says to the log.
Reporter reporter_for(Log& log);

class Run {
 public:
  /// Sets up the simulation, and loads the state to restart from. `start` is a `wall_clock`.
  Run(const Context& context, const Problem& problem, double start);

  /// Returns the word for status.out: finished, interrupted or stopped.
  std::string execute();
  std::vector<TextFile> descriptions() const { return simulation_.descriptions(); }

 private:
  Reporter interruptible_reporter();
  void throw_if_stopped();
  void find_equilibrium();
  void evolve();
  void step(StepReport& report);
  double next_dt(double stable_dt);

  const Context& run_;
  StopRequests stop_requests_;
  bool stoppable_ = false;
  double next_progress_line_ = 0;
  bool warned_of_fixed_step_ = false;
  Simulation simulation_;
  RunState run_state_;
  Recorder recorder_;
};

}  // namespace halfmoon
