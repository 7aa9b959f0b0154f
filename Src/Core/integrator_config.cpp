#include "Core/integrator_config.hpp"

#include <fmt/format.h>

#include "Core/input.hpp"

namespace halfmoon {
namespace {

/// A sweep needs all photons of a sector to move one way along each active axis.
bool can_be_swept(const GridConfig& grid, const RadiationConfig& config) {
  for (int axis = 0; axis < 3; ++axis) {
    if (grid.active[axis] && !config.splits_along(axis)) return false;
  }
  return true;
}

std::string closure_to_choose(const GridConfig& grid) {
  if (grid.active[1] && grid.active[2]) return "RADIATION_CLOSURE OCTANT";
  if (!grid.active[1] && !grid.active[2])
    return "RADIATION_CLOSURE HALF_MOMENT or QUADRANT, with RADIATION_SPLIT_DIR IDIR";
  return fmt::format(
      "RADIATION_CLOSURE QUADRANT, with RADIATION_SPLIT_DIR IDIR and RADIATION_SPLIT_DIR2 {}",
      grid.active[1] ? "JDIR" : "KDIR");
}

/// For a setting that only the implicit solver has. It then also takes the search for equilibrium.
void require_sweeps(const Entry& entry, const GridConfig& grid, const Entry& transport,
                    RadiationConfig& config) {
  if (!can_be_swept(grid, config)) {
    entry.refuse(fmt::format("it needs implicit transport, and so {}", closure_to_choose(grid)));
  } else if (config.flux_source != FluxSource::weighted) {
    entry.refuse("it needs implicit transport, and so `flux_source weighted`");
  } else if (!config.is_implicit && (transport || config.mode != RadiationMode::equilibrium)) {
    entry.refuse("it needs `transport implicit`");
  }
  config.equilibrium.is_implicit = true;
}

/// Returns whether the species follow the light alone, as only the implicit search lets them.
bool read_dust_temperature(Settings& ini, const Entry& entry, RadiationConfig& config) {
  config.own_dust_temperatures = entry.choice({{"shared", false}, {"own", true}}, false);
  if (!config.enabled || !config.own_dust_temperatures) return false;
  if (config.dust.empty()) entry.refuse("there is no `opacity_table`, and so no dust species");
  if (config.freeze_temperature) entry.refuse("`freeze_temperature` leaves nothing to find");
  if (ini.find_own("grain_size")) return false;
  if (config.mode != RadiationMode::equilibrium) {
    entry.refuse(
        "it needs `grain_size` and `grain_density` for the collisions with the gas, or else `mode "
        "equilibrium`");
  } else if (config.gas_absorption || ini.find_own("sublimation").yes_no()) {
    entry.refuse("beside gas that absorbs, it needs `grain_size` and `grain_density`");
  }
  return true;
}

}  // namespace

void read_integrator(Input& input, const GridConfig& grid, RadiationConfig& config) {
  Settings& ini = input.ini;
  const Entry transport = ini.find("transport");
  config.is_implicit = transport.choice({{"explicit", false}, {"implicit", true}}, false);
  // Of the sides of an init.c, the sweeps cannot tell whether they copy the inside.
  const bool suits_sweeps = config.closure.split_axes > 1 && can_be_swept(grid, config) &&
                            config.flux_source == FluxSource::weighted && !input.has_init_c;
  config.equilibrium.is_implicit = transport ? config.is_implicit : suits_sweeps;
  config.implicit_tolerance = ini.find("implicit_tolerance").positive(config.implicit_tolerance);
  config.implicit_max_iterations =
      ini.find("implicit_max_iterations").integer(config.implicit_max_iterations, 1);
  const Entry rays = ini.find("ray_correction");
  config.rays.corrects = rays.yes_no(false);
  const Entry dust = ini.find("dust_temperature");
  const bool follows_light = read_dust_temperature(ini, dust, config);
  if (!config.enabled) return;
  if (config.rays.corrects) require_sweeps(rays, grid, transport, config);
  if (follows_light) require_sweeps(dust, grid, transport, config);
  if (!config.is_implicit) return;

  if (!can_be_swept(grid, config)) {
    transport.refuse(fmt::format(
        "it needs a closure that is split along every active direction, and this {} is not; "
        "choose {}, or `transport explicit`",
        config.closure.name, closure_to_choose(grid)));
  }
  if (config.flux_source != FluxSource::weighted)
    ini.find("flux_source").refuse("implicit transport has only the `weighted` form");
}

}  // namespace halfmoon
