// Beams cross in a vacuum, obliquely to the grid (Melon Fuksman et al. 2025, Sect. 5.1).
// [Parameters] gives each beam's energy density. The units make c and the radiation constant 1.
#include "halfmoon.hpp"

namespace {

constexpr double background = 2e-8;
constexpr double beam_width = 0.1;

struct Beam {
  double energy;
  double height;  ///< of its middle, where it enters
  halfmoon::Vector direction;

  bool enters(const halfmoon::Ghost& ghost) const {
    return energy > 0 && is_upper(ghost.side) == (direction[0] < 0) &&
           std::abs(ghost.x.x2 - height) <= beam_width / 2;
  }
};

}  // namespace

void halfmoon::setup(Problem& problem) {
  const std::array beams{Beam{problem.parameter("LEFT_RISING"), 0.15, {1, 1, 0}},
                         Beam{problem.parameter("RIGHT_RISING"), 0.15, {-1, 1, 0}},
                         Beam{problem.parameter("LEFT_FALLING"), 1.85, {1, -1, 0}},
                         Beam{problem.parameter("RIGHT_FALLING"), 1.85, {-1, -1, 0}},
                         Beam{problem.parameter("LOWER_CONVERGING"), 0.55, {std::sqrt(5), 1, 0}},
                         Beam{problem.parameter("UPPER_CONVERGING"), 1.45, {std::sqrt(5), -1, 0}}};

  problem.light_speed = problem.radiation_constant = problem.gas_constant = 1;
  problem.initial = [](Position) { return Gas{.rho = 1, .prs = std::pow(background, 0.25)}; };
  // Next to a beam the side must be dark: a zero gradient would copy the beam along it.
  problem.radiation_boundary = [=](const Ghost& ghost) {
    for (const Beam& one : beams) {
      if (one.enters(ghost)) return inflow(lte() + beam(one.energy, one.direction));
    }
    return inflow(lte());
  };
}
