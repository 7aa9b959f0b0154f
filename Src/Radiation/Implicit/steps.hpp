// Implicit transport in time: one backward Euler step for each step of the gas.
#pragma once

#include "Radiation/Implicit/iteration.hpp"
#include "Radiation/integrator.hpp"

namespace halfmoon::radiation {

class ImplicitSteps final : public Integrator {
 public:
  explicit ImplicitSteps(GridState& state);

  /// A step that does not converge is taken in halves. If those fail too, it throws, and leaves the
  /// state at the end of the last part that did converge.
  double advance(double time, double duration) override;
  SavedState saved_state() override;
  void add_statistics(Statistics& statistics) const override;

 private:
  void advance_in_parts(double time, double dt, int halvings_left);
  Correction solve(double time, double dt);
  bool has_converged(const Correction& correction) const;
  double negligible_change() const;
  void guess_temperature(double dt);
  void write_gas(double dt);
  double accurate_step(double dt, double change);

  GridState& state_;
  std::optional<Iteration> iteration_;  ///< takes its room only after the search for equilibrium
  Field trend_;                         ///< d ln T/dt by radiation in the last step
  double last_step_ = 0;
  double last_rate_ = 0;         ///< its mean change over its length
  double steps_since_rays_ = 0;  ///< a real, so that checkpoints can hold it
  double next_step_ = no_limit;
  std::int64_t iterations_ = 0;
  std::int64_t retries_ = 0;
  double repaired_ = 0;
};

}  // namespace halfmoon::radiation
