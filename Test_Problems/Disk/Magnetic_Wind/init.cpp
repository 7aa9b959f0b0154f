// A ready-made disk gains a vertical field, which has the same β all along the midplane and bends
// outwards above the disk.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const auto disk = problem.initial;
  const auto pressure = [=](double r) { return disk({r, std::numbers::pi / 2, 0}).gas.prs; };
  // In the midplane, B = field (r/10)^-slope.
  const double field = std::sqrt(2 * pressure(10) / problem.parameter("PLASMA_BETA"));
  const double slope = std::log2(pressure(10) / pressure(20)) / 2;
  constexpr double bend = 0.3;  // the z/r at which it bends
  const auto magnetised = [=](Position x, Gas gas) {
    const double strength = field * std::pow(x.x1 / 10, -slope);
    const double height = std::hypot(std::cos(x.x2), bend);
    const double upwards = strength * (1 + bend - height) / std::sin(x.x2);
    gas.B = {strength * std::cos(x.x2) / (height * (2 - slope)), -upwards, 0};
    gas.A[2] = upwards * x.x1 / (2 - slope);
    return gas;
  };
  problem.initial = [=](Position x) { return magnetised(x, disk(x).gas); };

  // Gas may leave. Above and inside the grid, the field stays as it was at the start, which stands
  // in for a corona that takes up any twist.
  problem.boundary = [=](const Ghost& ghost, const Gas& inside) {
    const double ratio =
        ghost.inside.x1 * std::sin(ghost.inside.x2) / (ghost.x.x1 * std::sin(ghost.x.x2));
    Gas gas = ghost.side == Side::x1_end ? inside : magnetised(ghost.x, inside);
    double& normal = gas.v[axis_of(ghost.side)];
    normal = is_upper(ghost.side) ? std::max(normal, 0.0) : std::min(normal, 0.0);
    gas.v[2] *= ghost.side == Side::x2_beg ? 1 : std::sqrt(ratio);
    gas.B[2] *= ratio;
    return gas;
  };

  // Until the wind has filled it, the corona is so empty that Alfvén waves would stall the run.
  const double share = problem.parameter("FASTEST_WAVE");
  problem.internal_boundary = [=, potential = problem.potential](Position x, Gas& gas, double) {
    const double squared = gas.B[0] * gas.B[0] + gas.B[1] * gas.B[1] + gas.B[2] * gas.B[2];
    const double filling = std::max(squared / (-share * share * potential(x) * gas.rho), 1.0);
    gas.rho *= filling;
    gas.prs *= filling;
    return false;
  };
}
