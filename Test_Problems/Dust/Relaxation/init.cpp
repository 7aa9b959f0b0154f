// Gas and radiation of different temperatures, which can trade energy only through the dust.
#include <numbers>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const double rho = problem.parameter("DENSITY");
  const double gas = problem.parameter("GAS");
  const double light = problem.parameter("LIGHT");
  const double ripple = problem.parameter("RIPPLE");
  const double wavenumber = 2 * std::numbers::pi / problem.parameter("WAVELENGTH");
  const double kelvin = 2.35 * problem.units.kelvin();
  problem.gamma = 1.4;
  problem.initial = [=](Position x) {
    const double factor = 1 + ripple * std::cos(wavenumber * x.x1);
    return State{Gas{.rho = rho, .prs = rho * gas * factor / kelvin}, lte(light * factor)};
  };
}
