#include "Disk/disk_hooks.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Disk/diffusivities.hpp"
#include "Disk/ready_disk.hpp"
#include "Step/force_balance.hpp"

namespace halfmoon {
namespace {

constexpr double sky_temperature = 10;

/// Light leaves freely, and a molecular cloud shines in.
RadiationGhost open_sky(const Ghost& ghost, Geometry geometry) {
  if (ghost.side == Side::x1_beg) return outflow();
  if (ghost.side != Side::x1_end) return inflow(lte(sky_temperature));
  return outflow(std::pow(ghost.inside.x1 / ghost.x.x1, geometry == Geometry::spherical ? 2 : 1),
                 lte(sky_temperature));
}

/// ν = α c²/Ω, with the isothermal speed of sound.
void adopt_viscosity(Setup& setup, Problem& problem) {
  const DiskConfig& disk = setup.config.disk;
  if (disk.alpha == 0) return;
  if (problem.viscosity || problem.kinematic_viscosity || problem.fluid_fields.viscosities) {
    setup.notes.emplace_back("The problem's own viscosity replaces `alpha_viscosity`");
    return;
  }
  const auto time = [&disk, geometry = setup.config.grid.geometry](Position x) {
    return disk.turbulent_time(disk.alpha, std::abs(x.x1 * sine_at(geometry, x)));
  };
  if (setup.config.fluid.isothermal) {
    problem.kinematic_viscosity = [time, &problem](Position x) {
      return time(x) * std::pow(problem.sound_speed(x), 2);
    };
  } else {
    problem.fluid_fields.viscous_time = time;
  }
}

void adopt_cooling(Setup& setup, Problem& problem) {
  Config& config = setup.config;
  DiskConfig& disk = config.disk;
  if (!problem.cooling_time && !problem.reference_temperature) return;
  const char* hook = problem.cooling_time ? "cooling_time" : "reference_temperature";
  if (disk.ready && (config.fluid.isothermal || (!disk.cools && !problem.cooling_time))) {
    setup.notes.push_back(
        fmt::format("The hook `{}` is not used, since `disk_thermal` is not cooling", hook));
    problem.reference_temperature = {};
    return;
  }
  if (config.fluid.isothermal || config.radiation.freeze_gas)
    throw Error(
        fmt::format("The problem sets `{}`, which needs EOS IDEAL and gas that moves.", hook));
  if (!problem.cooling_time && !disk.cools)
    throw Error(
        "The problem sets `reference_temperature`, which needs `cooling_beta` or the hook "
        "`cooling_time`.");
  if (!problem.cooling_time) return;
  if (disk.cooling_beta)
    setup.notes.emplace_back("The hook `cooling_time` replaces `cooling_beta`");
  if (disk.ready && !disk.cools)
    setup.notes.emplace_back("The hook `cooling_time` acts beside the irradiation");
  disk.cools = true;
  disk.cooling_beta.reset();
}

/// A hook's star that is not that of `star_mass` would put planets and time scales out of step.
void compare_stars(Setup& setup, const Problem& problem) {
  const Config& config = setup.config;
  if (!config.disk.needs_star() || !problem.potential || config.fluid.acceleration) return;
  const std::vector<double>& edges = config.grid.edges[0];
  const double inner = (edges.front() + edges[1]) / 2;
  const double outer = edges.back();
  const double x2 = config.grid.geometry == Geometry::spherical ? std::acos(0.0) : 0;
  const double gm = (problem.potential({outer, x2, 0}) - problem.potential({inner, x2, 0})) /
                    (1 / inner - 1 / outer);
  if (!(std::abs(gm / config.disk.gm - 1) > 0.1)) return;
  setup.warnings.push_back(fmt::format(
      "{}: the `potential` hook has a star of {:.3g} times this mass, but planets, damping, "
      "`cooling_beta` and `alpha_viscosity` follow the key",
      setup.places.at("star_mass"), gm / config.disk.gm));
}

void adopt_sides(Setup& setup, Problem& problem) {
  GridConfig& grid = setup.config.grid;
  const std::optional<ReadyDisk>& ready = setup.config.disk.ready;
  const bool has_own_sides = std::ranges::count(grid.boundaries, BoundaryKind::userdef) > 0;
  const bool is_lit =
      setup.config.radiation.enabled && std::ranges::count(grid.disk_sides, true) > 0;
  if (is_lit && problem.radiation_fields.boundary)
    throw Error(
        "In a run with radiation, an init.c cannot have the sides `disk` and `disk_outflow`; take "
        "`userdef`.");
  if ((is_lit || ready) && !problem.radiation_boundary)
    problem.radiation_boundary = [geometry = grid.geometry](const Ghost& ghost) {
      return open_sky(ghost, geometry);
    };
  if (!ready || !problem.boundary || has_own_sides) return;
  for (const Side side : ready->chosen_sides) {
    grid.boundaries[static_cast<int>(side)] = BoundaryKind::userdef;
    grid.disk_sides[static_cast<int>(side)] = false;
  }
  setup.notes.emplace_back("The hook `boundary` replaces the sides that [Disk] has chosen");
}

}  // namespace

void offer_disk_hooks(Problem& problem) {
  const DiskConfig& disk = problem.config.disk;
  if (disk.planets.frame_rotation != 0) problem.frame_rotation = disk.planets.frame_rotation;
  if (disk.ready) set_up_ready_disk(problem);
}

void adopt_disk_hooks(Setup& setup, Problem& problem) {
  const Config& config = setup.config;
  const Units& units = problem.units;
  const bool has_own_units = std::abs(units.length / config.units.length - 1) +
                                 std::abs(units.time() / config.units.time() - 1) +
                                 std::abs(units.density / config.units.density - 1) >
                             1e-9;
  if (has_own_units && (config.disk.needs_star() || config.disk.ready))
    throw Error(
        "The problem's code changes `units`, but the settings about the disk need them in " +
        config.definitions_name);
  problem.fluid_fields.values_at_midpoints = problem.sample_at_midpoints;
  if (config.radiation.mode != RadiationMode::hydrostatic_first)
    problem.fluid_fields.initial_gas = [&problem](Position x) { return problem.initial(x).gas; };
  compare_stars(setup, problem);
  adopt_viscosity(setup, problem);
  adopt_diffusivities(setup, problem);
  adopt_cooling(setup, problem);
  adopt_sides(setup, problem);
}

}  // namespace halfmoon
