// Matter that drag ties to the gas. It cannot wait for the end of the gas's step, since its own
// fluxes would then come from velocities that drag has not yet slowed.
#pragma once

#include "Core/coordinates.hpp"
#include "Grid/field.hpp"

namespace halfmoon {

/// A Runge-Kutta stage that the gas has just taken.
struct SharedStage {
  const Field& start;  ///< this and the next with their ghosts filled
  const Field& now;
  Field& next;
  double inherited;  ///< the weight of `now` in `next`; 0 in the first stage, where it is `start`
  double halfway;    ///< the middle of the step lies this share of the way from `start` to `now`
  double dt;
  double reach;  ///< from `start` to `next`, in time
  bool is_last;
};

/// Its variables lie behind those of the gas, so they share its messages and its retries. Between
/// two stages they stand for the middle of the step.
class Passenger {
 public:
  virtual ~Passenger() = default;

  /// The times that hooks are to see.
  virtual void begin_step(double start, double middle) = 0;
  /// Sets the ghosts of a `userdef` side, once the gas has its own.
  virtual void fill_side(Field& state, Side side, const Box& ghosts) = 0;
  /// Writes its part of `next`, and may push and heat the gas there. Collective; a failure is
  /// thrown in the last stage at the latest.
  virtual void take_stage(const SharedStage& stage) = 0;
};

}  // namespace halfmoon
