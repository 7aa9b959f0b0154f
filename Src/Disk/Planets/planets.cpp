#include "Disk/Planets/planets.hpp"

#include <fmt/format.h>

namespace halfmoon {
namespace {

using planets::length_of;
using planets::Planet;
using planets::turned;
using Indirect = PlanetsConfig::Indirect;
using Motion = PlanetConfig::Motion;

/// Of the Hill radius, within which a planet accretes.
constexpr double feeding_zone = 0.5;

bool migrates(const PlanetConfig& planet) { return planet.motion == Motion::migrating; }

}  // namespace

Planets::Planets(const OperatorContext& context)
    : disk_(context.config.disk),
      config_(disk_.planets),
      hooks_(context.problem),
      mesh_(context.mesh),
      matter_(context.matter),
      reporter_(context.reporter),
      rings_wait_(context.config.fluid.orbit.enabled),
      feels_gas_(config_.indirect == Indirect::all || std::ranges::any_of(config_.list, migrates)),
      orbits_(config_, disk_.gm),
      gas_(mesh_, matter_, hooks_, context.config.fluid.dust_feedback),
      smoothing_(context),
      planets_(orbits_.at_start()),
      clocks_(planets_.size()),
      has_strayed_(planets_.size()) {}

std::int64_t Planets::memory_needed(const Config& config, const Shape& shape) {
  const bool keeps_start = !config.fluid.isothermal && !config.disk.cools &&
                           config.disk.damping.target != DampingConfig::Target::initial;
  return keeps_start ? Matter::memory_of_start(config.fluid, shape) : 0;
}

FixedSettings Planets::fixed_settings(const Config& config) {
  return {{"corotation", fmt::format("{}", config.disk.planets.frame_rotation)}};
}

void Planets::begin() {
  smoothing_.measure();
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    const double orbit = config_.list[n].semi_major_axis;
    const double smoothing = smoothing_.length(n, orbit);
    const std::vector<double>& edges = mesh_.config().edges[0];
    const auto outer = std::ranges::upper_bound(edges, orbit);
    const double cells = smoothing / (outer[0] - outer[-1]);
    reporter_.note(
        fmt::format("planet {}: {:.4g} star masses, a period of {:.6g}, and a smoothing of {:.4g}, "
                    "or {:.2g} cells",
                    n + 1, config_.list[n].gm / disk_.gm,
                    2 * M_PI * std::sqrt(std::pow(orbit, 3) / (disk_.gm + config_.list[n].gm)),
                    smoothing, cells));
    if (cells < 0.5)
      reporter_.warning(
          fmt::format("the grid does not resolve the smoothing of planet {}, so its pull depends "
                      "on where it is in a cell",
                      n + 1));
  }
}

// The gas meets the planets where they are in the middle of the step. But if orbital advection
// holds the rings back until the fluid is done, the planets wait with them.
double Planets::advance(const Interval& interval) {
  const double dt = 2 * interval.length;
  if (interval.part == Interval::Part::first_half) {
    meet_gas(interval.start, rings_wait_ ? 0 : dt / 2, feels_gas_ || interval.count.is_recorded);
  } else {
    part_from_gas(interval.start + interval.length, dt);
  }
  return no_limit;
}

std::vector<Planar> Planets::measure_pulls() {
  std::vector<Planar> pulls = gas_.pulls_on(encounter_.bodies);
  for (Planar& pull : pulls)
    pull = {disk_.units.gravitation * pull[0], disk_.units.gravitation * pull[1]};
  return pulls;
}

/// It leaves the planets themselves as they are, in case the fluid fails.
void Planets::meet_gas(double time, double ahead, bool measures) {
  encounter_ = {time + ahead, planets_, {}, {}};
  orbits_.advance(encounter_.planets, time, ahead);
  const double angle = frame_angle(encounter_.time);
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    const Planar place = encounter_.planets[n].place;
    encounter_.bodies.push_back({orbits_.gm(planets_, n, encounter_.time), turned(place, -angle),
                                 smoothing_.length(n, length_of(place))});
  }
  Surroundings& surroundings = matter_.surroundings();
  surroundings.masses = encounter_.bodies;
  if (feels_gas_ && config_.indirect != Indirect::none) encounter_.bodies.push_back({disk_.gm});
  if (measures) encounter_.pulls = measure_pulls();

  if (config_.indirect == Indirect::none) return;
  const Planar by_planets =
      turned(orbits_.pull_on_star(encounter_.planets, encounter_.time), -angle);
  const Planar by_gas = config_.indirect == Indirect::all ? encounter_.pulls.back() : Planar{};
  surroundings.uniform_pull = {-by_planets[0] - by_gas[0], -by_planets[1] - by_gas[1]};
}

void Planets::part_from_gas(double end, double dt) {
  if (!encounter_.pulls.empty()) {
    const std::vector<Planar> after = measure_pulls();
    for (std::size_t n = 0; n < after.size(); ++n) {
      for (const int c : {0, 1})
        encounter_.pulls[n][c] = (encounter_.pulls[n][c] + after[n][c]) / 2;
    }
  }
  planets_ = encounter_.planets;
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    if (encounter_.bodies[n].gm > 0) exchange_with_gas(n, dt);
  }
  orbits_.advance(planets_, encounter_.time, end - encounter_.time);
  std::ranges::fill(clocks_, end);
  warn_of_strays();
}

void Planets::exchange_with_gas(std::size_t n, double dt) {
  const PlanetConfig& config = config_.list[n];
  const PointMass& body = encounter_.bodies[n];
  Planet& planet = planets_[n];
  const double angle = frame_angle(encounter_.time);
  const double distance = length_of(body.place);
  if (migrates(config)) {
    const Planar of_star = config_.indirect == Indirect::none ? Planar{} : encounter_.pulls.back();
    const Planar pull =
        turned({encounter_.pulls[n][0] - of_star[0], encounter_.pulls[n][1] - of_star[1]}, angle);
    for (const int c : {0, 1}) planet.velocity[c] += dt * pull[c];
  }
  if (config.accretion > 0) {
    const double radius =
        std::max(feeding_zone * planets::hill_radius(distance, body.gm / disk_.gm),
                 gas_.cell_size(distance));
    const auto haul =
        gas_.accrete(body.place, radius, config.accretion * disk_.kepler_frequency(distance) * dt);
    const double gravitation = disk_.units.gravitation;
    const Planar momentum = turned(haul.momentum, angle);
    for (const int c : {0, 1}) {
      if (migrates(config))
        planet.velocity[c] = (body.gm * planet.velocity[c] + gravitation * momentum[c]) /
                             (body.gm + gravitation * haul.mass);
    }
    planet.accreted += gravitation * haul.mass;
  }
  if (config.luminosity > 0) {
    gas_.heat(body.place, std::max(body.smoothing, gas_.cell_size(distance)),
              config.luminosity * orbits_.grown(n, encounter_.time) * dt);
  }
}

void Planets::warn_of_strays() {
  const std::vector<double>& edges = mesh_.config().edges[0];
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    const double distance = length_of(planets_[n].place);
    if (has_strayed_[n] || (distance > edges.front() && distance < edges.back())) continue;
    has_strayed_[n] = true;
    reporter_.warning(
        fmt::format("planet {} has left the grid at t = {:.6e}, at a distance of {:.6g}; it goes "
                    "on pulling the gas",
                    n + 1, clocks_[n], distance));
  }
}

SavedState Planets::saved_state() {
  SavedState state;
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    Planet& planet = planets_[n];
    const auto add = [&](const char* name, double& value) {
      state.scalars.push_back({fmt::format("planet_{}_{}", n + 1, name), &value});
    };
    add("time", clocks_[n]);
    add("x", planet.place[0]);
    add("y", planet.place[1]);
    add("vx", planet.velocity[0]);
    add("vy", planet.velocity[1]);
    add("accreted", planet.accreted);
  }
  return state;
}

void Planets::place_unknown_planets(double time) {
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    if (clocks_[n] > 0 || time == 0) continue;
    planets_[n] =
        planets::on_kepler_orbit(config_.list[n], orbits_.central_gm(planets_, n, time), time);
    clocks_[n] = time;
    reporter_.note(fmt::format("planet {} was not saved, and starts on its given orbit", n + 1));
  }
}

void Planets::resume(double time) {
  smoothing_.measure();
  place_unknown_planets(time);
}

void Planets::continue_from_outputs(double time) {
  const auto has_history = [](const PlanetConfig& planet) {
    return planet.motion != Motion::fixed || planet.accretion > 0;
  };
  if (time > 0 && std::ranges::any_of(config_.list, has_history))
    reporter_.warning(
        "without a checkpoint, the planets have lost what they accreted and how their orbits "
        "changed");
  resume(time);
}

// The torque is that of the last step, in which it was measured before and after the fluid's turn.
std::vector<Record> Planets::records(double time, std::int64_t step) {
  if (encounter_.pulls.empty()) meet_gas(time, 0, true);
  Record record{"planets.out",
                "# Halfmoon's planets, in code units. Masses are in star masses, and torque and "
                "power per planet mass.\n",
                ""};
  if (disk_.units.is_physical)
    record.header +=
        fmt::format("# star_mass_g {:.9g}\n", disk_.gm / disk_.units.star_gm * cgs::solar_mass);
  record.header +=
      "# step time planet mass x y vx vy semi_major_axis eccentricity torque power accreted\n";
  for (std::size_t n = 0; n < planets_.size(); ++n) {
    const Planar place = turned(planets_[n].place, -frame_angle(time));
    const Planar velocity = turned(planets_[n].velocity, -frame_angle(time));
    const planets::Elements orbit =
        planets::elements_of(planets_[n], orbits_.central_gm(planets_, n, time));
    const Planar pull = encounter_.pulls[n];
    const Planar lever = encounter_.bodies[n].place;
    const Planar motion = turned(encounter_.planets[n].velocity, -frame_angle(encounter_.time));
    record.rows += fmt::format(
        "{} {} {} {} {} {} {} {} {} {} {} {} {}\n", step, time, n + 1,
        orbits_.gm(planets_, n, time) / disk_.gm, place[0], place[1], velocity[0], velocity[1],
        orbit.semi_major_axis, orbit.eccentricity, lever[0] * pull[1] - lever[1] * pull[0],
        motion[0] * pull[0] + motion[1] * pull[1], planets_[n].accreted / disk_.gm);
  }
  return {record};
}

void Planets::add_statistics(Statistics& statistics) {
  double luminosity = 0;
  for (std::size_t n = 0; n < planets_.size(); ++n)
    luminosity += config_.list[n].luminosity * orbits_.grown(n, clocks_[n]);
  statistics.powers.push_back({"the planets' light", luminosity / gas_.halves()});
}

}  // namespace halfmoon
