// When outputs are due, and the order in which their files reach the disk.
#pragma once

#include "Core/error.hpp"
#include "Driver/context.hpp"

namespace halfmoon {

/// Tries to save the state at which `error` struck, and reports both if that fails too.
[[noreturn]] void write_then_throw(const Ranks& ranks, const Error& error,
                                   const std::function<void()>& write);

/// Whether the step that `clock` describes passes a multiple of a period in time or in steps.
bool passes_period(const Schedule& schedule, const Clock& clock);

/// Fires once in each period of wall clock.
class WallTimer {
 public:
  bool fires(const Schedule& schedule, double elapsed);

 private:
  double periods_ = 0;
};

/// All calls are collective.
class Recorder {
 public:
  Recorder(const Context& run, Simulation& simulation, RunState& run_state)
      : run_(run), simulation_(simulation), run_state_(run_state) {}

  /// Writes what is due before the step `coming`, and calls the analysis.
  void before_step(const Clock& coming, double elapsed);
  /// Writes the enabled formats, except those that already have this step.
  void write_missing();
  /// Writes the enabled formats, and `dbl` if none of them could be restarted from.
  void write_all(bool ensure_checkpoint = false);
  /// The last good state, in the enabled formats and with a checkpoint.
  void write_failed_state();
  void analyse();
  /// Adds the present state to the tables against time.
  void record();
  /// A checkpoint without an output, so that stopping leaves the numbering as it is.
  void write_stop_checkpoint();

 private:
  std::vector<Format> enabled_formats() const;
  bool has_this_step(Format format) const;
  std::vector<Variable> output_variables();
  void write(const std::vector<Format>& formats);
  std::uint64_t write_data(Format format, std::vector<Variable> variables);
  void save(const std::string& path, std::uint64_t output_checksum);

  const Context& run_;
  Simulation& simulation_;
  RunState& run_state_;
  std::array<WallTimer, all_formats.size()> format_timers_{};
  WallTimer analysis_timer_;
};

}  // namespace halfmoon
