#include "Disk/Planets/orbits.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/error.hpp"

namespace halfmoon::planets {
namespace {

using std::numbers::pi;

/// The angle that the fastest pair of bodies may turn in a substep.
constexpr double largest_turn = 0.03;
/// Two bodies that would need more substeps than this in a step have collided.
constexpr double most_substeps = 1e7;

/// Seven leapfrog steps of these lengths make one of sixth order (Yoshida 1990, solution A).
constexpr std::array leaps{0.784513610477560, 0.235573213359357, -1.17767998417887,
                           1.315186320683906, -1.17767998417887, 0.235573213359357,
                           0.784513610477560};

Planar way_between(Planar from, Planar to) { return {to[0] - from[0], to[1] - from[1]}; }

/// Adds the pull of a mass at the end of `way`.
void add_pull(Planar& pull, double gm, Planar way) {
  const double distance2 = way[0] * way[0] + way[1] * way[1];
  for (const int c : {0, 1}) pull[c] += gm * way[c] / (distance2 * std::sqrt(distance2));
}

/// Solves Kepler's equation E - e sin E = M. From π, Newton's method converges for any e < 1.
double eccentric_anomaly(double mean_anomaly, double eccentricity) {
  mean_anomaly = std::remainder(mean_anomaly, 2 * pi);
  double anomaly = std::copysign(pi, mean_anomaly);
  for (int pass = 0; pass < 100; ++pass) {
    const double step = (anomaly - eccentricity * std::sin(anomaly) - mean_anomaly) /
                        (1 - eccentricity * std::cos(anomaly));
    anomaly -= step;
    if (std::abs(step) < 1e-12) break;
  }
  return anomaly;
}

}  // namespace

Elements elements_of(const Planet& planet, double gm) {
  const Planar r = planet.place;
  const Planar v = planet.velocity;
  const double distance = length_of(r);
  const double spin = r[0] * v[1] - r[1] * v[0];
  return {1 / (2 / distance - square(length_of(v)) / gm),
          length_of({v[1] * spin / gm - r[0] / distance, -v[0] * spin / gm - r[1] / distance})};
}

Planet on_kepler_orbit(const PlanetConfig& orbit, double gm, double time) {
  const double a = orbit.semi_major_axis;
  const double e = orbit.eccentricity;
  const double flattening = std::sqrt(1 - e * e);
  const double true_anomaly = orbit.azimuth - orbit.periapsis;
  const double at_start =
      std::atan2(flattening * std::sin(true_anomaly), e + std::cos(true_anomaly));
  const double frequency = std::sqrt(gm / std::pow(a, 3));
  const double anomaly = eccentric_anomaly(at_start - e * std::sin(at_start) + frequency * time, e);
  const double speed = a * frequency / (1 - e * std::cos(anomaly));
  return {
      turned({a * (std::cos(anomaly) - e), a * flattening * std::sin(anomaly)}, orbit.periapsis),
      turned({-speed * std::sin(anomaly), speed * flattening * std::cos(anomaly)},
             orbit.periapsis)};
}

Orbits::Planets Orbits::at_start() const {
  Planets planets(config_.list.size());
  for (std::size_t n = 0; n < planets.size(); ++n)
    planets[n] = on_kepler_orbit(config_.list[n], central_gm(planets, n, 0), 0);
  return planets;
}

double Orbits::grown(std::size_t n, double time) const {
  const PlanetConfig& planet = config_.list[n];
  const double age = time - planet.start;
  if (age >= planet.growth_time) return 1;
  return age <= 0 ? 0 : square(std::sin(pi / 2 * age / planet.growth_time));
}

double Orbits::central_gm(const Planets& planets, std::size_t n, double time) const {
  return star_gm_ + (is_fixed(n) ? config_.list[n].gm : gm(planets, n, time));
}

Planar Orbits::pull_on_star(const Planets& planets, double time) const {
  Planar pull{};
  for (std::size_t n = 0; n < planets.size(); ++n)
    add_pull(pull, gm(planets, n, time), planets[n].place);
  return pull;
}

/// Of all pairs in which one body is free, by their free fall and by their relative speed.
double Orbits::fastest_frequency(const Planets& planets, double time, double dt) const {
  double fastest = 0;
  const auto note = [&](Planar way, Planar velocity, double gm, const auto& names) {
    const double distance = length_of(way);
    const double frequency = std::max(std::sqrt(gm / distance), length_of(velocity)) / distance;
    if (!(frequency * dt < largest_turn * most_substeps))
      throw Error(fmt::format("{} have collided at t = {:.6e}", names(), time));
    fastest = std::max(fastest, frequency);
  };
  for (std::size_t n = 0; n < planets.size(); ++n) {
    if (is_fixed(n)) continue;
    const Planet& own = planets[n];
    note(own.place, own.velocity, star_gm_,
         [&] { return fmt::format("planet {} and the star", n + 1); });
    for (std::size_t m = 0; m < planets.size(); ++m) {
      if (m == n) continue;
      note(way_between(own.place, planets[m].place), way_between(own.velocity, planets[m].velocity),
           gm(planets, n, time) + gm(planets, m, time),
           [&] { return fmt::format("planets {} and {}", n + 1, m + 1); });
    }
  }
  return fastest;
}

void Orbits::drift(Planets& planets, double end, double dt) const {
  for (std::size_t n = 0; n < planets.size(); ++n) {
    Planet& planet = planets[n];
    if (is_fixed(n)) {
      const Planet on_orbit = on_kepler_orbit(config_.list[n], central_gm(planets, n, end), end);
      planet = {on_orbit.place, on_orbit.velocity, planet.accreted};
    } else {
      for (const int c : {0, 1}) planet.place[c] += dt * planet.velocity[c];
    }
  }
}

void Orbits::kick(Planets& planets, double time, double dt) const {
  for (std::size_t n = 0; n < planets.size(); ++n) {
    if (is_fixed(n)) continue;
    Planar pull{};
    add_pull(pull, -central_gm(planets, n, time), planets[n].place);
    for (std::size_t m = 0; m < planets.size(); ++m) {
      if (m == n) continue;
      add_pull(pull, gm(planets, m, time), way_between(planets[n].place, planets[m].place));
      if (config_.indirect != PlanetsConfig::Indirect::none)
        add_pull(pull, -gm(planets, m, time), planets[m].place);
    }
    for (const int c : {0, 1}) planets[n].velocity[c] += dt * pull[c];
  }
}

void Orbits::advance(Planets& planets, double time, double dt) const {
  for (double left = dt; left > 0;) {
    const double now = time + (dt - left);
    const double frequency = fastest_frequency(planets, now, dt);
    if (frequency == 0) break;
    const double substep = left / std::ceil(left * frequency / largest_turn);
    double done = 0;
    for (const double leap : leaps) {
      drift(planets, now + (done + leap / 2) * substep, leap / 2 * substep);
      kick(planets, now + (done + leap / 2) * substep, leap * substep);
      done += leap;
      drift(planets, now + done * substep, leap / 2 * substep);
    }
    left -= substep;
  }
  drift(planets, time + dt, 0);
}

}  // namespace halfmoon::planets
