// Heat spreads from a point with κ ∝ T^(5/2), from its time 1 on. The gas is so cold that it has no
// time to move.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double unit = 1e-20;  // of the temperature
  const double growth = 1 / (2.5 * problem.parameter("SPREADS_IN") + 2);
  const bool has_angle = problem.parameter("HAS_ANGLE") != 0;
  const bool is_line = problem.definition("DIMENSIONS") == 1;
  const double top_speed = problem.parameter("TOP_SPEED");
  const double capacity = 1 / (problem.gamma - 1);

  problem.initial = [=](Position x) {
    if (top_speed > 0)
      return Gas{.rho = 1, .prs = unit * (1 + 0.5 * std::cos(std::numbers::pi * x.x1 / 2))};
    const double squared =
        x.x1 * x.x1 + (has_angle ? 0.25 - x.x1 * std::cos(x.x2) : (is_line ? 0 : x.x2 * x.x2));
    const double inside = std::max(0.25 - 1.25 * growth * squared, 0.0);
    return Gas{.rho = 1, .prs = unit * std::max(std::pow(inside, 0.4), 1e-6)};
  };
  problem.conductivity = [=](Position, const Gas& gas, double) {
    const double temperature = gas.prs / (gas.rho * unit);
    return Conductivity{.parallel = capacity * temperature * temperature * std::sqrt(temperature),
                        .saturation = capacity * top_speed / (5 * std::sqrt(unit))};
  };
}
