#pragma once

#include "Core/runge_kutta.hpp"
#include "Fluid/ghosts.hpp"
#include "Fluid/safeguards.hpp"
#include "Fluid/sweep.hpp"

namespace halfmoon::fluid {

/// Runge-Kutta steps. A stage never writes to the fields that it reads, so one that fails is
/// simply taken again, and the state is untouched until the whole step has succeeded.
class Stepper {
 public:
  /// Collective. Throws if the problem's hooks and the settings do not match. Between steps,
  /// others may use the `spare` gas too.
  Stepper(const Model& model, Field& spare);

  /// See `Fluid::advance`.
  double advance(Field& state, Flags& flags, double time, double dt);
  /// See `Fluid::step_limiter`.
  std::string step_limiter(const Field& state) const;

  std::int64_t floors() const { return floors_; }
  std::int64_t retried_steps() const { return retried_steps_; }

 private:
  /// Over all ranks and the stages so far.
  struct StepOutcome {
    double crossing_rate = 0;
    double diffusion_rate = 0;
    std::int64_t floors = 0;
    bool retried = false;
    std::optional<std::string> failure;  ///< about a cell that stayed unphysical
  };

  StepOutcome take_step(Field& state, Flags& flags, double time, double dt);
  StepOutcome take_short_steps(Field& state, Flags& flags, double time, double dt);
  double time_within_step(double start, double elapsed) const;
  void take_stage(const StageFields& stage, Flags& flags, bool with_rates, StepOutcome& outcome);

  const Model& model_;
  std::vector<Stage> stages_;
  Ghosts ghosts_;
  Safeguards safeguards_;
  std::optional<Sweep> sweep_;
  Field& odd_result_;  ///< of a stage
  Field even_result_;
  Fastest crossing_;  ///< on this rank, in the last stage that looked
  Fastest diffusion_;
  bool flags_are_clear_ = false;
  std::int64_t floors_ = 0;
  std::int64_t retried_steps_ = 0;
};

}  // namespace halfmoon::fluid
