// The wording of the log.
#pragma once

#include <string>

#include "Core/config.hpp"
#include "Driver/simulation.hpp"
#include "IO/log.hpp"
#include "IO/output_index.hpp"

namespace halfmoon {

/// The code units in the layout from which PyPLUTO reads them.
std::string units_text(const Units& units);

/// The contents of settings.out, for tools that work on a run's outputs.
std::string settings_text(const Setup& setup, const Units& units,
                          const std::string& problem_folder);

/// Reports on the time loop. All calls are collective.
class StepReport {
 public:
  StepReport(Log& log, const Config& config, Simulation& simulation, const Clock& start);

  /// Call before each step.
  void update(const Clock& clock);
  void summarise(const Clock& clock);

 private:
  struct Sample {
    Clock clock;
    double seconds;
    Statistics statistics;
  };

  double fraction(const Clock& clock) const;
  double zone_steps_a_second(const Sample& since, const Clock& clock) const;
  std::string time_left(const Clock& clock) const;
  std::string work_text(const Sample& since, const Sample& now) const;
  std::string energy_text(const Statistics& now) const;

  Log& log_;
  const Config& config_;
  Simulation& simulation_;
  Sample first_;
  Sample last_;
  double next_redraw_ = 0;
};

}  // namespace halfmoon
