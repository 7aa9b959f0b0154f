// Matter that drag ties to the gas. It cannot wait for the end of the gas's step, since its own
// fluxes would then come from velocities that drag has not yet slowed.
#pragma once

#include "Core/coordinates.hpp"
#include "Grid/field.hpp"

namespace halfmoon {

/// A Runge-Kutta stage that the gas has just taken:
/// next = keep · start + (1 - keep) · (now + dt · rate).
struct SharedStage {
  const Field& start;
  const Field& now;  ///< with its ghosts filled
  Field& next;
  double keep;
  double dt;
  double time;   ///< of `now`
  double reach;  ///< from `start` to `next`, in time
  /// The state at half that time lies this share of the way from `start` to `now`.
  double halfway;
  bool is_last;
};

/// Its variables lie behind those of the gas, so they share its messages and its retries.
class Passenger {
 public:
  virtual ~Passenger() = default;

  /// Sets the ghosts of a `userdef` side, once the gas has its own.
  virtual void fill_side(Field& state, Side side, const Box& ghosts, double time) = 0;
  /// Writes its part of `next`, and may push and heat the gas there. Collective; a failure is
  /// thrown in the last stage at the latest.
  virtual void take_stage(const SharedStage& stage) = 0;
};

}  // namespace halfmoon
