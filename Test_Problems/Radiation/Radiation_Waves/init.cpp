// A sound wave of small amplitude that radiation damps. The gas at rest has ρ = p = T = 1 and the
// radiation energy aT⁴ = RADIATION_ENERGY. DEPTH is the optical depth across 1/2π of a wavelength.
#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  constexpr double wavenumber = 2 * std::numbers::pi;
  constexpr double gamma = 5.0 / 3.0;
  problem.gamma = gamma;
  problem.gas_constant = 1;
  problem.light_speed = problem.parameter("LIGHT_SPEED");
  problem.radiation_constant = problem.parameter("RADIATION_ENERGY");
  problem.constant_opacity = Opacity{.absorption = wavenumber * problem.parameter("DEPTH")};
  problem.initial = [](Position x) {
    const double wave = 1e-6 * std::cos(wavenumber * x.x1);
    return Gas{.rho = 1 + wave, .v = {std::sqrt(gamma) * wave, 0, 0}, .prs = 1 + gamma * wave};
  };
}
