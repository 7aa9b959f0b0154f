#include "Pluto/constants.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {

void pass_constants(Problem& problem) {
  const Config& config = problem.config;
  std::array<double, 3> units{};
  session.code->units(units.data());
  problem.units = {units[0], units[1], units[2]};
  problem.gamma = g_gamma;
  problem.fluid_fields.small_density = g_smallDensity;
  problem.fluid_fields.small_pressure = g_smallPressure;
  problem.min_cooling_temperature = g_minCoolingTemp;
  problem.max_cooling_change = g_maxCoolingRate;
  if (config.fluid.rotating_frame) problem.frame_rotation = g_OmegaZ;
  if (!config.radiation.enabled) return;

  problem.light_speed = g_radC;
  problem.reduced_light_speed = g_reducedC;
  problem.radiation_constant = g_radiationConst;
  problem.gas_constant = g_idealGasConst;
  if (!problem.opacity) problem.constant_opacity = Opacity{g_absorptionCoeff, g_scatteringCoeff};
}

FixedConstants::FixedConstants(const Config& config) {
  const auto fix = [&](bool used, const char* name, const double& global) {
    if (used) constants_.push_back({name, &global, global});
  };
  const bool radiates = config.radiation.enabled;
  const bool constant_opacity = radiates && session.code->variable_opacities == 0;
  fix(!config.fluid.isothermal, "g_gamma", g_gamma);
  fix(config.fluid.isothermal, "g_isoSoundSpeed", g_isoSoundSpeed);
  fix(config.fluid.rotating_frame, "g_OmegaZ", g_OmegaZ);
  const bool cools = config.fluid.cooling.law != CoolingConfig::Law::none;
  fix(cools, "g_minCoolingTemp", g_minCoolingTemp);
  fix(cools, "g_maxCoolingRate", g_maxCoolingRate);
  fix(radiates, "g_radC", g_radC);
  fix(radiates, "g_reducedC", g_reducedC);
  fix(radiates, "g_radiationConst", g_radiationConst);
  fix(radiates, "g_idealGasConst", g_idealGasConst);
  fix(constant_opacity, "g_absorptionCoeff", g_absorptionCoeff);
  fix(constant_opacity, "g_scatteringCoeff", g_scatteringCoeff);
}

void FixedConstants::require_unchanged(const char* hook) const {
  for (const Constant& constant : constants_) {
    if (*constant.global == constant.value) continue;
    throw Error(fmt::format(
        "{} is {} after {}(), but was {} after InitDomain(); changing it during a run is not "
        "implemented",
        constant.name, *constant.global, hook, constant.value));
  }
}

}  // namespace halfmoon::pluto
