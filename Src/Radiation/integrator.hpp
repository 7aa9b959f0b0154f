// What advances the radiation in time: explicit substeps, or implicit steps.
#pragma once

#include "Step/operator.hpp"

namespace halfmoon::radiation {

/// `advance`, `estimate_step` and `add_statistics` are collective.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Returns the longest next step of gas that is frozen, and so has no limit of its own.
  virtual double advance(double time, double duration) = 0;
  /// No step of frozen gas may be longer than this, not even the first.
  virtual double step_limit() const { return no_limit; }
  virtual StepEstimate estimate_step() const { return {}; }
  /// After a failure: whether the state is still that at the end of some substep.
  virtual bool is_intact() const { return true; }
  /// What a restart needs besides the radiation itself.
  virtual SavedState saved_state() = 0;
  virtual void add_statistics(Statistics& statistics) const = 0;
  virtual std::int64_t halo_bytes() const { return 0; }
};

}  // namespace halfmoon::radiation
