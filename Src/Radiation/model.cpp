#include "Radiation/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "Core/error.hpp"

namespace halfmoon::radiation {
namespace {

double checked(double value, const char* name) {
  if (!(value > 0) || !std::isfinite(value)) {
    throw Error(fmt::format("the {} must be a positive number, but is {}", name, value));
  }
  return value;
}

/// What the input files say comes before what the problem's code says.
Parameters with_one_opacity(Parameters given) {
  const RadiationConfig& config = given.config;
  if (config.absorption || config.scattering) {
    given.hooks.constant_opacity = {config.absorption.value_or(0) / given.units.opacity(),
                                    config.scattering.value_or(0) / given.units.opacity()};
  }
  if (config.absorption || config.scattering || !config.dust.empty()) {
    given.hooks.opacity = {};
  } else if (config.needs_opacity_hook && !given.hooks.opacity) {
    throw Error("RADIATION_VAR_OPACITIES is YES, but the problem sets no `opacity`");
  }
  if (config.needs_irradiation_hook && !config.star && !given.hooks.radiation_fields.irradiate) {
    throw Error("IRRADIATION is YES, but the input has no `star`");
  }
  if (config.star && config.star->inner_rim && !given.hooks.inner_column) {
    throw Error("the input has an `inner_rim`, but the problem sets no `inner_column`");
  }
  if (given.hooks.dust_abundance && !given.write_abundances) {
    throw Error("the problem sets `dust_abundance`, but the input has no `opacity_table`");
  }
  if (config.dust.empty()) given.write_abundances = {};
  if (config.has_collisions() && given.hooks.radiation_fields.irradiate) {
    throw Error(
        "`dust_temperature own` needs to know which species absorbs the starlight, so it takes a "
        "`star`, and not the irradiation of an init.c");
  }
  if (given.hooks.inner_column && !config.star) {
    throw Error("the problem sets `inner_column`, but the input has no `star`");
  }
  if (given.hooks.inner_column && config.star && config.star->sphere) {
    throw Error("the problem sets `inner_column`, which can shade a point, but no `star_sphere`");
  }
  const Opacity constant = given.hooks.constant_opacity.value_or(Opacity{});
  if (!(constant.absorption >= 0 && constant.scattering >= 0)) {
    throw Error(fmt::format("opacities cannot be negative, but absorption is {} and scattering {}",
                            constant.absorption, constant.scattering));
  }
  return given;
}

std::vector<OpacitySpectrum> species_of(const Parameters& given) {
  std::vector<OpacitySpectrum> species;
  for (const DustSpecies& dust : given.config.dust) {
    species.emplace_back(dust, given.config, given.units.opacity());
  }
  if (const std::optional<double> gas = given.config.gas_absorption)
    species.emplace_back(Opacity{*gas / given.units.opacity(), 0});
  if (species.empty() && !given.hooks.opacity) {
    species.emplace_back(given.hooks.constant_opacity.value_or(Opacity{}));
  }
  return species;
}

std::vector<OpacitySpectrum> without_gas(std::vector<OpacitySpectrum> species,
                                         const RadiationConfig& config) {
  if (config.gas_absorption) species.pop_back();
  return species;
}

/// The exchange keeps an isotropic field steady in curved grids. The published disk results for
/// half moments split along θ are without it, so that case alone has it off by default.
bool exchanges_by_default(const Parameters& given) {
  return given.kernels.split_axes > 1 || given.config.split_axes[0] == 0;
}

}  // namespace

Constants constants_of(const RadiationConfig& config, const Units& units, double gamma,
                       const RadiationHooks& hooks) {
  Constants constants;
  constants.light_speed =
      checked(hooks.light_speed.value_or(cgs::light_speed / units.velocity), "speed of light");
  constants.reduced_light_speed =
      checked(config.reduced_c ? *config.reduced_c * constants.light_speed
                               : hooks.reduced_light_speed.value_or(constants.light_speed),
              "reduced speed of light");
  if (config.is_implicit) constants.reduced_light_speed = constants.light_speed;
  constants.radiation_constant =
      checked(hooks.radiation_constant.value_or(cgs::radiation_constant / units.pressure()),
              "radiation constant");
  const double gas_constant = config.molecular_weight ? *config.molecular_weight * units.kelvin()
                                                      : hooks.gas_constant.value_or(units.kelvin());
  constants.specific_heat = checked(1 / (gas_constant * (gamma - 1)), "gas's specific heat");
  if (constants.reduced_light_speed > constants.light_speed * (1 + 1e-12)) {
    throw Error(fmt::format("the reduced speed of light, {}, exceeds the speed of light, {}",
                            constants.reduced_light_speed, constants.light_speed));
  }
  return constants;
}

Model::Model(Parameters parameters, TemperatureRange temperatures)
    : Parameters(with_one_opacity(std::move(parameters))),
      constants(constants_of(config, units, gamma, hooks)),
      species(species_of(*this)),
      bands(bands_between(
          config.auto_groups > 0
              ? choose_group_edges(without_gas(species, config), temperatures, config.auto_groups)
              : config.group_edges)),
      layout(config.groups(), kernels.split_axes, config.split_axes),
      table(bands, species),
      sector_exchange(config.sector_exchange.value_or(exchanges_by_default(*this))),
      scatters(hooks.opacity || std::ranges::any_of(species, &OpacitySpectrum::scatters)),
      scatters_starlight(scatters && config.is_irradiated()) {
  // M1 and half moments keep the published Planck and Rosseland means unless asked otherwise.
  const bool spectral = config.spectral_absorption.value_or(kernels.split_axes > 1);
  if (spectral && bands.size() > 1 && !config.dust.empty()) colours.emplace(bands);
  if (config.dust.size() > 1) mixture.emplace(bands, without_gas(species, config));
}

int Model::source_variables() const {
  if (!has_sources()) return 0;
  return source::scattered + (scatters_starlight ? layout.groups() : 0);
}

}  // namespace halfmoon::radiation
