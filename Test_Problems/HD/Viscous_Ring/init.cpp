// A thin ring of cold gas spreads in a Keplerian potential under a constant kinematic viscosity
// (Lynden-Bell & Pringle 1974). Its age is measured by τ = 12νt/R₀², with GM = R₀ = 1.
#include "halfmoon.hpp"

namespace {

/// Σ ∝ R^(-1/4) τ⁻¹ exp(-(1 + R²)/τ) I_¼(2R/τ), with the Bessel function's form for 2R ≫ τ.
double ring(double radius, double tau) {
  const double bessel =
      (1 + 3 * tau / (64 * radius)) / std::sqrt(4 * std::numbers::pi * radius / tau);
  return std::pow(radius, -0.25) / tau * std::exp(-std::pow(radius - 1, 2) / tau) * bessel;
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  const double nu = problem.parameter("VISCOSITY_NU");
  const double tau = problem.parameter("START_TAU");
  const double omega = problem.parameter("FRAME_OMEGA");
  const auto orbit = [=](double radius) { return 1 / std::sqrt(radius) - omega * radius; };

  problem.sound_speed = [](Position) { return 0.005; };
  problem.potential = [](Position x) { return -1 / x.x1; };
  problem.kinematic_viscosity = [=](Position) { return nu; };
  if (omega != 0) problem.frame_rotation = omega;

  problem.initial = [=](Position x) {
    constexpr double background = 1e-4;
    const double rho = ring(x.x1, tau) + background;
    const double drift = 6 * nu * (x.x1 - 1) / tau * (1 - background / rho);
    return Gas{.rho = rho, .v = {drift, orbit(x.x1), 0}};
  };
  problem.boundary = [=](const Ghost& ghost, const Gas& inside) {
    return Gas{.rho = inside.rho, .v = {0, orbit(ghost.x.x1), 0}};
  };
}
