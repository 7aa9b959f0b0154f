// The order in which the operators take their parts of a step.
#pragma once

#include <algorithm>
#include <vector>

#include "Step/operator.hpp"

namespace halfmoon {

class StepSchedule {
 public:
  /// Places an operator relative to all that were added before it.
  void add(Operator& physics, Splitting splitting) {
    if (splitting == Splitting::after || turns_.empty()) {
      turns_.push_back({&physics, 0, 1, Interval::Part::whole});
    } else {
      turns_.insert(turns_.begin(), {&physics, 0, 0.5, Interval::Part::first_half});
      turns_.push_back({&physics, 0.5, 0.5, Interval::Part::second_half});
    }
  }

  /// Takes one step, and returns the longest next one that all operators allow.
  double advance(double time, double dt, StepCount count = {}) const {
    double next = no_limit;
    for (const Turn& turn : turns_) {
      const bool follows_others = &turn != &turns_.front();
      next = std::min(next, turn.physics->advance({time + turn.start * dt, turn.length * dt,
                                                   follows_others, turn.part, count}));
    }
    return next;
  }

 private:
  /// Its start and length are fractions of the step.
  struct Turn {
    Operator* physics;
    double start;
    double length;
    Interval::Part part;
  };

  std::vector<Turn> turns_;
};

}  // namespace halfmoon
