// Light from the left falls on a cold, opaque ellipse (Melon Fuksman et al. 2025, Sect. 5.2).
// Half of it is tilted upwards by the angle of sine BEAM_SINE, and half downwards. The units are
// cgs.
#include "halfmoon.hpp"

namespace {

constexpr double gas_temperature = 10;
constexpr double injected = 2 * halfmoon::cgs::radiation_constant * 1e16;

double density(double x, double y) {
  constexpr double thin = 1e-5;
  constexpr double dense = 1e2;
  const double outside = 10 * (std::pow(x / 0.1, 2) + std::pow(y / 0.06, 2) - 1);
  return thin + (dense - thin) / (1 + std::exp(outside));
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  problem.initial = [kelvin = problem.units.kelvin()](Position x) {
    const double rho = density(x.x1, x.x2);
    return Gas{.rho = rho, .prs = rho * gas_temperature / kelvin};
  };

  const double sine = problem.parameter("BEAM_SINE");
  const double cosine = std::sqrt(1 - sine * sine);
  problem.radiation_boundary = [=](const Ghost&) {
    return inflow(beam(injected / 2, {cosine, sine, 0}) + beam(injected / 2, {cosine, -sine, 0}));
  };
}
