#include "Core/planet_config.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/config.hpp"
#include "Core/input.hpp"

namespace halfmoon {
namespace {

using Motion = PlanetConfig::Motion;

/// Reads the keys that have a word for each planet, or one for all.
class PlanetKeys {
 public:
  PlanetKeys(Settings& ini, std::size_t planets) : ini_(ini), planets_(planets) {}

  Entry find(const char* key) {
    Entry line = ini_.find_own(key);
    if (line && planets_ == 0) line.refuse("there is no `planet_mass`, and so no planet");
    return line;
  }

  Entry word(const char* key, std::size_t planet) {
    return find(key).word_for(planet, planets_, "planets in `planet_mass`");
  }

 private:
  Settings& ini_;
  std::size_t planets_;
};

void require_whole_rings(const Entry& entry, const Config& config) {
  const GridConfig& grid = config.grid;
  const int phi = azimuthal_axis(grid.geometry);
  if (phi < 0) return;
  const std::vector<double>& azimuth = grid.edges[phi];
  if (!grid.active[phi]) {
    entry.refuse("a planet needs a grid with cells along φ, and this one is axisymmetric");
  } else if (std::abs(azimuth.back() - azimuth.front() - 2 * std::numbers::pi) > angle_tolerance ||
             grid.boundary(side_of(phi, false)) != BoundaryKind::periodic) {
    entry.refuse("a planet needs a periodic grid that spans the full circle in φ");
  } else if (grid.geometry == Geometry::spherical && !grid.active[1]) {
    entry.refuse("a planet in a flat disk needs GEOMETRY POLAR");
  } else if (!config.fluid.potential && !config.fluid.acceleration) {
    entry.refuse("the gas must feel the star too; set BODY_FORCE POTENTIAL");
  }
  const std::optional<int> vertical = vertical_axis(grid);
  if (!vertical) return;
  const double middle = grid.geometry == Geometry::spherical ? std::numbers::pi / 2 : 0;
  const bool is_inside =
      grid.edges[*vertical].front() < middle && grid.edges[*vertical].back() > middle;
  if (!is_inside && !is_midplane(grid, side_of(*vertical, false)) &&
      !is_midplane(grid, side_of(*vertical, true)))
    entry.refuse("planets orbit in the midplane, which lies outside the grid");
}

void read_orbit(PlanetKeys& keys, std::size_t n, const Config& config, const DiskUnits& units,
                PlanetConfig& planet) {
  const Entry orbit = keys.word("planet_orbit", n);
  const Entry eccentricity = keys.word("planet_eccentricity", n);
  planet.semi_major_axis = orbit.positive() * units.length;
  planet.eccentricity = eccentricity.non_negative();
  planet.periapsis = keys.word("planet_periapsis", n).real();
  planet.azimuth = keys.word("planet_azimuth", n).real();
  planet.motion = keys.word("planet_motion", n)
                      .choice({{"fixed", Motion::fixed},
                               {"nbody", Motion::nbody},
                               {"migrating", Motion::migrating}},
                              Motion::fixed);
  if (planet.eccentricity >= 1)
    return eccentricity.refuse("a bound orbit has an eccentricity below 1");
  const std::vector<double>& edges = config.grid.edges[0];
  const double nearest = planet.semi_major_axis * (1 - planet.eccentricity);
  const double farthest = planet.semi_major_axis * (1 + planet.eccentricity);
  if (!orbit || (nearest > edges.front() && farthest < edges.back())) return;
  orbit.refuse(fmt::format(
      "planet {} is outside the grid: it reaches {:g}{}, and the grid runs from {:g} to {:g}",
      n + 1, (nearest > edges.front() ? farthest : nearest) / units.length,
      units.is_physical ? " au" : "", edges.front() / units.length, edges.back() / units.length));
}

PlanetConfig read_planet(PlanetKeys& keys, std::size_t n, const Config& config,
                         const DiskConfig& disk) {
  const DiskUnits& units = disk.units;
  PlanetConfig planet;
  const Entry mass = keys.word("planet_mass", n);
  planet.gm = mass.positive(1e-6) *
              (units.is_physical ? units.star_gm * cgs::jupiter_mass / cgs::solar_mass : disk.gm);
  if (planet.gm >= disk.gm) {
    mass.refuse(fmt::format(
        "a planet must be lighter than its star; this is in {}",
        units.is_physical ? "Jupiter masses" : "star masses, since the run has no units"));
  }
  read_orbit(keys, n, config, units, planet);
  planet.smoothing =
      keys.word("planet_smoothing", n).positive(vertical_axis(config.grid) ? 0.3 : 0.6);
  planet.start = keys.word("planet_start", n).non_negative() * units.time;
  planet.growth_time = keys.word("planet_growth", n).non_negative() * units.time;
  planet.accretion = keys.word("planet_accretion", n).non_negative();
  const Entry luminosity = keys.word("planet_luminosity", n);
  planet.luminosity = luminosity.non_negative() * units.power;
  if (planet.luminosity > 0 && config.fluid.isothermal)
    luminosity.refuse("isothermal gas cannot be heated");
  return planet;
}

void refuse_shared_places(const Entry& orbits, const std::vector<PlanetConfig>& planets) {
  for (std::size_t n = 0; n < planets.size(); ++n) {
    for (std::size_t m = 0; m < n; ++m) {
      const PlanetConfig& a = planets[m];
      const PlanetConfig& b = planets[n];
      if (a.semi_major_axis == b.semi_major_axis && a.eccentricity == b.eccentricity &&
          a.azimuth == b.azimuth && a.periapsis == b.periapsis)
        orbits.refuse(fmt::format("planets {} and {} start at the same place", m + 1, n + 1));
    }
  }
}

}  // namespace

PlanetsConfig read_planets_config(Input& input, const Config& config, const DiskConfig& disk) {
  using Unit = PlanetsConfig::SmoothingUnit;
  using Indirect = PlanetsConfig::Indirect;
  const Entry masses = input.ini.find_own("planet_mass");
  if (masses && masses.size() == 0) masses.refuse("expected a mass for each planet");
  PlanetKeys keys(input.ini, masses.size());
  PlanetsConfig planets;
  const Entry unit = keys.find("smoothing_unit");
  planets.smoothing_unit = unit.choice({{"scale_height", Unit::scale_height},
                                        {"hill_radius", Unit::hill_radius},
                                        {"distance", Unit::distance}},
                                       Unit::scale_height);
  planets.indirect =
      keys.find("indirect_terms")
          .choice({{"none", Indirect::none}, {"paired", Indirect::paired}, {"all", Indirect::all}},
                  Indirect::paired);
  planets.log_steps = keys.find("planet_log").integer(planets.log_steps, 1);
  const Entry corotate = keys.find("corotate");
  // Without a planet, this only makes the keys known and refuses those that are given.
  const PlanetConfig first = read_planet(keys, 0, config, disk);
  if (masses.size() == 0) return planets;

  require_whole_rings(masses, config);
  const Entry orbits = keys.find("planet_orbit");
  if (!orbits) orbits.refuse("each planet needs its semi-major axis");
  if (unit && planets.smoothing_unit != Unit::scale_height && !keys.find("planet_smoothing"))
    unit.refuse("the default `planet_smoothing` is in scale heights; give one in this unit");
  planets.list.push_back(first);
  for (std::size_t n = 1; n < masses.size(); ++n)
    planets.list.push_back(read_planet(keys, n, config, disk));
  if (orbits) refuse_shared_places(orbits, planets.list);
  if (corotate.yes_no()) {
    if (!config.fluid.rotating_frame) corotate.refuse("it needs ROTATING_FRAME YES");
    planets.frame_rotation = std::sqrt((disk.gm + first.gm) / std::pow(first.semi_major_axis, 3));
  }
  return planets;
}

}  // namespace halfmoon
