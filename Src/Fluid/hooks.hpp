// The gas, as problem files see it.
#pragma once

#include <array>
#include <functional>

#include "Core/coordinates.hpp"

namespace halfmoon {

inline constexpr int max_tracers = 8;

/// The primitive state at a point, in code units.
struct Gas {
  double rho = 0;
  Vector v{};
  double prs = 0;
  Vector B{};
  Vector A{};  ///< vector potential, with ASSIGN_VECTOR_POTENTIAL
  std::array<double, max_tracers> tracers{};
};

struct FluidHooks {
  double gamma = 5.0 / 3.0;

  /// The state of a ghost cell on a `userdef` side, given that of the last cell inside.
  std::function<Gas(const Ghost& ghost, const Gas& inside)> boundary;
};

}  // namespace halfmoon
