// Steps towards radiative equilibrium on one grid, until a convergence test is met.
#pragma once

#include <string>

#include "Radiation/Explicit/stepper.hpp"
#include "Step/reporting.hpp"

namespace halfmoon::radiation {

struct Goal {
  double tolerance;
  int window;  ///< in steps
  int most_steps;
};

struct Convergence {
  bool converged = false;
  std::string summary;  ///< the steps taken and the last change
};

/// The temperature is averaged over successive windows of steps. If the change from one window to
/// the next decays by a ratio q, the error that remains is q/(1 - q) times the last change. The
/// test is met when both are below the tolerance in the mean over cells, and below ten times that
/// in every cell. A limit cycle meets it when the mean change is below ten times the tolerance, has
/// stopped falling, and reverses the one before. The gas is left at the last window's mean.
Convergence iterate_in_pseudo_time(GridState& state, const Goal& goal,
                                   const ProgressCallback& progress);

}  // namespace halfmoon::radiation
