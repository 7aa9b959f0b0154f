// Steps towards radiative equilibrium on one grid, until a convergence test is met.
#pragma once

#include <functional>
#include <string>

#include "Radiation/Explicit/stepper.hpp"

namespace halfmoon::radiation {

/// A line for the user and the fraction done. It is called on all ranks alike, and may throw.
using ProgressCallback = std::function<void(const std::string&, double fraction)>;

struct Goal {
  double tolerance;
  int window;  ///< in steps
  int most_steps;
};

struct Convergence {
  bool converged = false;
  std::string summary;  ///< the steps taken and the last change
};

/// The test compares the temperature's means over successive windows of steps. It is met when their
/// difference, and what its decay says is still to come, is below the tolerance in the mean over
/// cells and below ten times that in every cell. In a limit cycle it is also met when the mean
/// difference is below ten times the tolerance, has stopped falling, and points against the one
/// before. The gas is left at the mean.
Convergence iterate_in_pseudo_time(Stepper& stepper, const Goal& goal,
                                   const ProgressCallback& progress);

}  // namespace halfmoon::radiation
