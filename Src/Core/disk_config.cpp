#include "Core/disk_config.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/config.hpp"
#include "Core/input.hpp"

namespace halfmoon {
namespace {

/// FARGO3D's standard: a zone ends where the orbital period differs by this factor from the edge's.
constexpr double period_ratio = 1.15;

/// For a setting that acts on moving gas around a star. Returns whether it is given.
bool asks_for_disk(const Entry& entry, const Config& config) {
  if (!entry) return false;
  if (config.grid.geometry == Geometry::cartesian) {
    entry.refuse("it needs a star at the origin of a POLAR, CYLINDRICAL or SPHERICAL grid");
  } else if (config.radiation.freeze_gas) {
    entry.refuse("it needs gas that moves, and this run freezes it");
  } else if (std::isnan(config.units.density + config.units.time())) {
    entry.refuse(
        "it needs a number for each UNIT_*, and one of them depends on the problem's code");
  }
  return true;
}

void read_viscosity(Input& input, const Config& config, DiskConfig& disk) {
  const Entry alpha = input.ini.find_own("alpha_viscosity");
  if (!asks_for_disk(alpha, config) || !alpha.has_words(1, 2, "alpha_viscosity ALPHA [SLOPE]"))
    return;
  disk.alpha = alpha[0].non_negative();
  disk.alpha_slope = alpha[1].real();
  if (disk.alpha > 1) alpha.refuse("α cannot exceed 1, since turbulence is slower than sound");
  if (disk.alpha > 0 && !config.fluid.viscosity)
    alpha.refuse("it needs VISCOSITY EXPLICIT or RK_LEGENDRE");
}

void read_zones(const Entry& radii, const Config& config, DiskConfig& disk) {
  const std::vector<double>& edges = config.grid.edges[0];
  const double step = std::pow(period_ratio, 2.0 / 3.0);
  DampingConfig& damping = disk.damping;
  damping.inner = edges.front() * step;
  damping.outer = edges.back() / step;
  if (radii && radii.has_words(2, 2, "damping_radii INNER OUTER")) {
    // The edge itself switches a zone off, and may be typed with fewer digits.
    const auto snapped = [&](double radius, double edge) {
      return std::abs(radius - edge) <= 1e-6 * edge ? edge : radius;
    };
    damping.inner = snapped(radii[0].non_negative() * disk.units.length, edges.front());
    damping.outer = snapped(radii[1].positive() * disk.units.length, edges.back());
  }
  if (damping.inner < edges.front() || damping.outer > edges.back()) {
    radii.refuse(fmt::format("the zones must end inside the grid, which runs from {:g} to {:g}{}",
                             edges.front() / disk.units.length, edges.back() / disk.units.length,
                             disk.units.is_physical ? " au" : ""));
  } else if (damping.inner > damping.outer) {
    radii.refuse(radii ? "the two zones overlap"
                       : "the grid is so narrow that the default zones overlap; give two radii");
  }
}

void read_damping(Input& input, const Config& config, DiskConfig& disk) {
  using enum DampingConfig::Target;
  const Entry target = input.ini.find_own("damping");
  const Entry radii = input.ini.find_own("damping_radii");
  const Entry height = input.ini.find_own("damping_height");
  const Entry time = input.ini.find_own("damping_time");
  DampingConfig& damping = disk.damping;
  damping.target =
      target.choice({{"none", none}, {"no", none}, {"initial", initial}, {"mean", mean}},
                    radii || height || time ? initial : none);
  for (const Entry& entry : {radii, height, time}) {
    if (entry && damping.target == none) entry.note("not used, since `damping` is none");
  }
  if (damping.target == none) return;
  for (const Entry& entry : {target, radii, height, time}) asks_for_disk(entry, config);
  const int phi = azimuthal_axis(config.grid.geometry);
  if (phi < 0) return;
  if (damping.target == mean && !config.grid.active[phi])
    target.refuse("without cells along φ the gas is its own mean; take `initial`");
  read_zones(radii, config, disk);
  damping.time = time.positive(damping.time);
  damping.height = height.non_negative();
  if (damping.height > 1) height.refuse("this is a share of the grid's height, at most 1");
  if (damping.height > 0 && !vertical_axis(config.grid)) {
    constexpr const char* flat = "the grid has no cells along the vertical";
    disk.ready ? height.note(fmt::format("not used, since {}", flat)) : height.refuse(flat);
  }
}

void read_cooling(Input& input, const Config& config, DiskConfig& disk) {
  const Entry beta = input.ini.find_own("cooling_beta");
  if (!asks_for_disk(beta, config)) return;
  const double value = beta.non_negative();
  if (disk.ready && disk.ready->thermal != ReadyDisk::Thermal::cooling) {
    beta.note("not used, since `disk_thermal` is not cooling");
    return;
  }
  if (config.fluid.isothermal) beta.refuse("isothermal gas cannot cool; it needs EOS IDEAL");
  disk.cools = true;
  disk.cooling_beta = value;
}

}  // namespace

bool has_units(Input& input, const Config& config) {
  return config.radiation.enabled || input.definitions.find("UNIT_LENGTH") ||
         input.definitions.find("UNIT_DENSITY") || input.definitions.find("UNIT_VELOCITY");
}

std::optional<int> vertical_axis(const GridConfig& grid) {
  const int axis = 3 - azimuthal_axis(grid.geometry);
  return grid.geometry != Geometry::cartesian && grid.active[axis] ? std::optional(axis)
                                                                   : std::nullopt;
}

bool is_midplane(const GridConfig& grid, Side side) {
  if (vertical_axis(grid) != axis_of(side)) return false;
  const std::vector<double>& edges = grid.edges[axis_of(side)];
  const double middle = grid.geometry == Geometry::spherical ? std::numbers::pi / 2 : 0;
  const double cell = (edges.back() - edges.front()) / grid.cells(axis_of(side));
  return std::abs((is_upper(side) ? edges.back() : edges.front()) - middle) < cell / 4;
}

DiskConfig read_disk_config(Input& input, const Config& config, std::optional<ReadyDisk> ready) {
  DiskConfig disk;
  disk.ready = std::move(ready);
  disk.has_orbiting_dust = config.dust.needs_star;
  if (has_units(input, config)) disk.units = DiskUnits(config.units);
  const Entry mass = input.ini.find_own("star_mass");
  disk.gm = mass.positive(disk.units.is_physical ? 0 : 1) * disk.units.star_gm;
  if (disk.units.is_physical && mass && mass.real() > 1e6)
    mass.refuse("this is in solar masses, not in grams");
  const Entry radius = input.ini.find_own("reference_radius");
  disk.reference_radius = radius.positive() * disk.units.length;
  disk.molecular_weight = input.ini.find("molecular_weight").positive(0);

  read_viscosity(input, config, disk);
  disk.diffusivities = read_diffusivity_config(input, config);
  read_damping(input, config, disk);
  read_cooling(input, config, disk);
  asks_for_disk(input.ini.find_own("planet_mass"), config);
  if (disk.gm == 0 && (disk.needs_star() || input.ini.find_own("planet_mass"))) {
    mass.refuse(disk.has_orbiting_dust
                    ? "the drag or the diffusion of this dust needs it, in solar masses"
                    : "planets, damping, `cooling_beta`, `alpha_viscosity` and "
                      "`ambipolar_elsasser` need it, in solar masses");
    disk.gm = disk.units.star_gm;
  }
  disk.planets = read_planets_config(input, config, disk);
  if (mass && !disk.needs_star() && !disk.ready) mass.note("not used, since nothing orbits it");
  if (radius && disk.alpha_slope == 0 && !disk.ready)
    radius.note("not used, since there is no power law");
  return disk;
}

}  // namespace halfmoon
