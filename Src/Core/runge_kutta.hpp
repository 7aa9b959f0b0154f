#pragma once

#include <vector>

#include "Core/grid_config.hpp"

namespace halfmoon {

/// One stage of a strong-stability-preserving scheme (Shu & Osher 1988):
/// U ← keep Uⁿ + (1 - keep) (U + Δt L(U)), with L taken at tⁿ + time Δt.
struct Stage {
  double keep;
  double time;
};

inline std::vector<Stage> stages_of(TimeStepping scheme) {
  if (scheme == TimeStepping::euler) return {{0, 0}};
  if (scheme == TimeStepping::rk2) return {{0, 0}, {0.5, 1}};
  return {{0, 0}, {0.75, 1}, {1.0 / 3.0, 0.5}};
}

}  // namespace halfmoon
