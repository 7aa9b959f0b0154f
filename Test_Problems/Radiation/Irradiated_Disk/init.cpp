// A flared, passive disk around a T Tauri star (Melon Fuksman et al. 2025, Sect. 6 and App. F).
// The gas is at rest and starts at 10 K; starlight heats its surface, and the surface its interior.
#include "halfmoon.hpp"

namespace {

constexpr double sky_temperature = 10;

/// Σ ∝ 1/R and H/R ∝ R^(2/7), with lengths in au and densities in code units.
struct Disk {
  double surface_density;
  double aspect_ratio;
  double floor;

  double density(double r, double theta) const {
    const double radius = r * std::sin(theta);
    const double scale_height = aspect_ratio * std::pow(radius, 9.0 / 7.0);
    const double height = r * std::cos(theta) / scale_height;
    const double midplane =
        surface_density / (radius * std::sqrt(2 * std::numbers::pi) * scale_height);
    return std::max(midplane * std::exp(-height * height / 2), floor);
  }

  /// ∫ ρ dr along a ray, by the midpoint rule in ln r.
  double column(double from, double to, double theta) const {
    constexpr int points = 400;
    const double step = std::log(to / from) / points;
    double sum = 0;
    for (int n = 0; n < points; ++n) {
      const double r = from * std::exp((n + 0.5) * step);
      sum += density(r, theta) * r * step;
    }
    return std::max(sum, 0.0);
  }
};

}  // namespace

void halfmoon::setup(Problem& problem) {
  const Units units = problem.units;
  const Disk disk{problem.parameter("SURFACE_DENSITY") * units.opacity(),
                  problem.parameter("ASPECT_RATIO"), 1e-22 / units.density};
  const double rim = problem.parameter("TRUNCATION_RADIUS") / units.length;

  problem.gamma = 1.4;
  problem.sample_at_midpoints = true;
  problem.initial = [=](Position x) {
    const double rho = disk.density(x.x1, x.x2);
    return Gas{.rho = rho, .prs = rho * sky_temperature / (2.35 * units.kelvin())};
  };
  problem.inner_column = [=](Position x) { return disk.column(rim, x.x1, x.x2); };
  problem.radiation_boundary = [](const Ghost& ghost) {
    if (ghost.side != Side::x1_end) return inflow(lte(sky_temperature));
    return outflow(std::pow(ghost.inside.x1 / ghost.x.x1, 2), lte(sky_temperature));
  };
}
