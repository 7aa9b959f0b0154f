// The disk of Irradiated_Disk with gas that moves. `mode hydrostatic_first` replaces the first
// guess below by the disk that is in radiative and hydrostatic equilibrium, and that should stay
// quiet.
#include "halfmoon.hpp"

namespace {

using namespace halfmoon;

constexpr double sky_temperature = 10;

/// Σ ∝ 1/R and H/R ∝ R^(2/7), with lengths in au.
struct Disk {
  double surface_density;
  double aspect_ratio;

  double scale_height(double radius) const { return aspect_ratio * std::pow(radius, 9.0 / 7.0); }

  double density(double r, double theta) const {
    const double radius = r * std::sin(theta);
    const double height = r * std::cos(theta) / scale_height(radius);
    return surface_density / (radius * std::sqrt(2 * std::numbers::pi) * scale_height(radius)) *
           std::exp(-height * height / 2);
  }

  /// ∫ ρ dr along a ray, by the midpoint rule in ln r.
  double column(double from, double to, double theta) const {
    constexpr int points = 100;
    const double step = std::log(to / from) / points;
    double sum = 0;
    for (int n = 0; n < points; ++n) {
      const double r = from * std::exp((n + 0.5) * step);
      sum += density(r, theta) * r * step;
    }
    return sum;
  }
};

/// A wall, behind which the gas goes on in balance with the same temperature and v_φ² ∝ 1/r.
Gas behind_wall(const Ghost& ghost, Gas gas, double gm) {
  const double nearer = ghost.inside.x1 / ghost.x.x1;
  const double speed2 = gas.v[2] * gas.v[2];
  const double work = (speed2 - gm / ghost.inside.x1) * (1 - nearer) +
                      speed2 * std::log(std::sin(ghost.x.x2) / std::sin(ghost.inside.x2));
  const double factor = std::exp(work * gas.rho / gas.prs);
  gas.rho *= factor;
  gas.prs *= factor;
  gas.v[2] *= std::sqrt(nearer);
  gas.v[axis_of(ghost.side)] *= -1;
  return gas;
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  const Units units = problem.units;
  const Disk disk{problem.parameter("SURFACE_DENSITY") * units.opacity(),
                  problem.parameter("ASPECT_RATIO")};
  const double rim = problem.parameter("TRUNCATION_RADIUS") / units.length;
  const double gm = cgs::gravitation * problem.parameter("STAR_MASS") * cgs::solar_mass /
                    (units.length * units.velocity * units.velocity);

  problem.gamma = 1.4;
  problem.potential = [=](Position x) { return -gm / x.x1; };
  problem.initial = [=](Position x) {
    const double rho = disk.density(x.x1, x.x2);
    const double speed = std::sqrt(gm / x.x1);
    const double sound_speed = speed * disk.scale_height(x.x1) / x.x1;
    return Gas{.rho = rho, .v = {0, 0, speed}, .prs = rho * sound_speed * sound_speed};
  };
  problem.boundary = [=](const Ghost& ghost, const Gas& inside) {
    return behind_wall(ghost, inside, gm);
  };
  // The disk inside the domain keeps the first guess. That is thicker than its midplane asks for,
  // to stand for its warm surface; a thinner one would let the domain's edge swell into a rim.
  problem.inner_column = [=](Position x) { return disk.column(rim, x.x1, x.x2); };
  problem.radiation_boundary = [](const Ghost& ghost) {
    if (ghost.side != Side::x1_end) return inflow(lte(sky_temperature));
    return outflow(std::pow(ghost.inside.x1 / ghost.x.x1, 2), lte(sky_temperature));
  };
}
