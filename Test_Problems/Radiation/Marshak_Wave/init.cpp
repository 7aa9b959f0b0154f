// A wall at a million kelvin heats a cold slab. The gas and the radiation hold similar energies,
// so the radiation runs ahead of the gas. The first group absorbs with OPACITY, and each further
// one OPACITY_RATIO times as much as the last. The units are cgs.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double rho = 1e-4;
  constexpr double cold = 1e4;
  constexpr double hot = 1e6;

  problem.gamma = 5.0 / 3.0;
  problem.initial = [kelvin = problem.units.kelvin()](Position) {
    return Gas{.rho = rho, .prs = rho * cold / kelvin};
  };
  problem.opacity = [first = problem.parameter("OPACITY"),
                     ratio = problem.parameter("OPACITY_RATIO")](const OpacityQuery& query) {
    return Opacity{.absorption = first * std::pow(ratio, query.group)};
  };
  problem.radiation_boundary = [](const Ghost& ghost) {
    return inflow(lte(is_upper(ghost.side) ? cold : hot));
  };
}
