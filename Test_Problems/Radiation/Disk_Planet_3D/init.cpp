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
               .v = {0, 0, std::sqrt(gm / x.x1) - omega * x.x1 * std::sin(x.x2)},
               .prs = rho * aspect * aspect * gm / x.x1};
  };

  problem.gamma = 1.4;
  problem.frame_rotation = omega;
  problem.initial = guess;
  problem.potential = [=](Position x) { return -gm / x.x1; };
  problem.moving_potential = [=](Position x, double time) { return planet.potential(x, time); };
  // The disk goes on inside the domain, and shades its edge.
  problem.inner_column = [=](Position x) { return guess(x).rho * x.x1 / 2; };
  problem.radiation_boundary = [](const Ghost&) { return inflow(lte(sky_temperature)); };
  // A lid, above which the gas goes on in hydrostatic balance.
  problem.boundary = [=](const Ghost& ghost, Gas gas) {
    const double sine = std::sin(ghost.inside.x2);
    const double speed = gas.v[2] + omega * ghost.x.x1 * sine;
    const double factor = std::pow(std::sin(ghost.x.x2) / sine, speed * speed * gas.rho / gas.prs);
    gas.rho *= factor;
    gas.prs *= factor;
    gas.v[1] *= -1;
    return gas;
  };
}
