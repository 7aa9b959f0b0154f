// A planet grows on a circular orbit in an irradiated disk, seen from the frame that turns with it.
// The disk starts in radiative and hydrostatic equilibrium. Lengths are in au.
#include "halfmoon.hpp"

namespace {

using namespace halfmoon;

constexpr double sky_temperature = 10;

struct Planet {
  double gm;
  double orbit;
  double smoothing;
  double growth_time;

  /// The second term is the acceleration of the star, which stays at the origin.
  double potential(Position x, double time) const {
    const double grown = std::sin(std::numbers::pi / 2 * std::min(time / growth_time, 1.0));
    const double towards = x.x1 * std::sin(x.x2) * std::cos(x.x3);
    const double distance2 = x.x1 * x.x1 - 2 * orbit * towards + orbit * orbit;
    return grown * grown * gm *
           (-1 / std::sqrt(distance2 + smoothing * smoothing) + towards / (orbit * orbit));
  }
};

double frame_speed(Position x, double omega) { return omega * x.x1 * std::sin(x.x2); }

/// The gas at the same temperature, after forces have done this work per mass on it.
Gas compressed(Gas gas, double work) {
  const double factor = std::exp(work * gas.rho / gas.prs);
  gas.rho *= factor;
  gas.prs *= factor;
  return gas;
}

/// A wall, above which the gas goes on in hydrostatic balance.
Gas above_lid(const Ghost& ghost, Gas gas, double omega) {
  const double speed = gas.v[2] + frame_speed(ghost.inside, omega);
  gas.v[1] *= -1;
  return compressed(gas,
                    speed * speed * std::log(std::sin(ghost.x.x2) / std::sin(ghost.inside.x2)));
}

/// An open side, beyond which the gas goes on in balance with v_φ² ∝ 1/r.
Gas beyond_edge(const Ghost& ghost, Gas gas, double gm, double omega) {
  const double nearer = ghost.inside.x1 / ghost.x.x1;
  const double speed = gas.v[2] + frame_speed(ghost.inside, omega);
  gas.v[2] = speed * std::sqrt(nearer) - frame_speed(ghost.x, omega);
  return compressed(gas, (speed * speed - gm / ghost.inside.x1) * (1 - nearer));
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  const Units units = problem.units;
  const double gm = cgs::gravitation * problem.parameter("STAR_MASS") * cgs::solar_mass /
                    (units.length * units.velocity * units.velocity);
  const double orbit = problem.parameter("ORBIT");
  const double omega = std::sqrt(gm / std::pow(orbit, 3));
  const Planet planet{gm * problem.parameter("MASS_RATIO"), orbit, problem.parameter("SMOOTHING"),
                      problem.parameter("GROWTH_ORBITS") * 2 * std::numbers::pi / omega};
  const double column = problem.parameter("SURFACE_DENSITY") * units.opacity();

  // Σ ∝ 1/r. Only that lasts; the thickness is a first guess.
  const auto guess = [=](Position x) {
    const double aspect = 0.03 * std::pow(x.x1, 2.0 / 7.0);
    const double rho = column / (std::sqrt(2 * std::numbers::pi) * aspect * x.x1 * x.x1) *
                       std::exp(-std::pow(std::cos(x.x2) / aspect, 2) / 2);
    return Gas{.rho = rho,
               .v = {0, 0, std::sqrt(gm / x.x1) - frame_speed(x, omega)},
               .prs = rho * aspect * aspect * gm / x.x1};
  };

  problem.gamma = 1.4;
  problem.frame_rotation = omega;
  problem.initial = guess;
  problem.potential = [=](Position x) { return -gm / x.x1; };
  problem.moving_potential = [=](Position x, double time) { return planet.potential(x, time); };
  // The disk goes on inside the domain, and shades its edge.
  problem.inner_column = [=](Position x) { return guess(x).rho * x.x1 / 2; };
  // A copy of the light at the outer side would come back in, and half moments would never settle.
  problem.radiation_boundary = [](const Ghost&) { return inflow(lte(sky_temperature)); };
  problem.boundary = [=](const Ghost& ghost, const Gas& inside) {
    return ghost.side == Side::x1_end ? beyond_edge(ghost, inside, gm, omega)
                                      : above_lid(ghost, inside, omega);
  };
}
