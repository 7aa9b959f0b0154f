#include "Fluid/needed_hooks.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"

namespace halfmoon::fluid {

void require_pair(bool has_setting, const char* setting, bool has_hook, const char* hook) {
  if (has_setting && !has_hook)
    throw Error(fmt::format("{} needs the problem to set {}.", setting, hook));
  if (has_hook && !has_setting) {
    throw Error(
        fmt::format("The problem sets {}, which needs {} in definitions.h.", hook, setting));
  }
}

void require_hooks(const Model& model) {
  const FluidConfig& config = model.config;
  const FluidHooks& hooks = model.hooks;
  require_pair(config.potential, "BODY_FORCE POTENTIAL", hooks.potential || hooks.moving_potential,
               "`potential` or `moving_potential`");
  require_pair(config.acceleration, "BODY_FORCE VECTOR", static_cast<bool>(hooks.acceleration),
               "`acceleration`");
  require_pair(config.rotating_frame, "ROTATING_FRAME YES", hooks.frame_rotation.has_value(),
               "`frame_rotation`");
  require_pair(config.viscosity,
               config.diffusion.split.viscosity ? "VISCOSITY RK_LEGENDRE" : "VISCOSITY EXPLICIT",
               hooks.viscosity || hooks.kinematic_viscosity || hooks.fluid_fields.viscous_time ||
                   hooks.fluid_fields.viscosities,
               "`viscosity` or `kinematic_viscosity`");
  const auto& rows = hooks.fluid_fields;
  require_pair(config.diffusion.ohmic(), "RESISTIVITY",
               hooks.ohmic_diffusivity || rows.ohmic_diffusivities,
               "`ohmic_diffusivity` (as a hook, a key or a `diffusivity_table`)");
  require_pair(
      config.diffusion.ambipolar(), "AMBIPOLAR_DIFFUSION",
      hooks.ambipolar_diffusivity || rows.ambipolar_diffusivities,
      "`ambipolar_diffusivity` (as a hook, `ambipolar_elsasser` or a `diffusivity_table`)");
  require_pair(config.diffusion.conduction(), "THERMAL_CONDUCTION",
               hooks.conductivity || rows.conductivities, "`conductivity`");
  if (config.well_balanced && !hooks.potential)
    throw Error("WELL_BALANCED needs the problem to set `potential`, which is what it balances.");
  require_pair(config.internal_boundary, "INTERNAL_BOUNDARY YES",
               hooks.internal_boundary || hooks.fluid_fields.before_boundaries,
               "`internal_boundary`");
  for (const Side side : all_sides) {
    const bool needs_hook = model.mesh.active(axis_of(side)) &&
                            model.mesh.config().boundary(side) == BoundaryKind::userdef;
    if (needs_hook && !hooks.boundary && !hooks.fluid_fields.boundary) {
      throw Error(fmt::format("X{}-{} is userdef, which needs the problem to set `boundary`.",
                              axis_of(side) + 1, is_upper(side) ? "end" : "beg"));
    }
  }
}

}  // namespace halfmoon::fluid
