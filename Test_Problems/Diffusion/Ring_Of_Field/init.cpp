// A hot patch on circular field lines (Parrish & Stone 2005). Heat may only go round. Gas and field
// are so weak that nothing moves.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double unit = 1e-30;  // of the temperature
  const bool is_polar = problem.definition("IS_POLAR") != 0;
  const double contrast = problem.parameter("CONTRAST");
  const double capacity = 1 / (problem.gamma - 1);
  const Conductivity conductivity{
      .parallel = 0.01 * capacity,
      .saturation = capacity * problem.parameter("TOP_SPEED") / (5 * std::sqrt(unit))};

  problem.initial = [=](Position x) {
    const double radius = is_polar ? x.x1 : std::hypot(x.x1, x.x2);
    const double angle = is_polar ? x.x2 : std::atan2(x.x2, x.x1);
    const bool is_hot = std::abs(radius - 0.6) < 0.1 && std::abs(angle) < std::numbers::pi / 12;
    return Gas{.rho = 1, .prs = unit * (is_hot ? contrast : 1), .A = {0, 0, 1e-20 * radius}};
  };
  problem.conductivity = [=](Position, const Gas&, double) { return conductivity; };
}
