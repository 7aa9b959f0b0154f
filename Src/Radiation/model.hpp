// What a radiation run is, apart from its grid: settings, constants, groups and opacities.
#pragma once

#include "Core/radiation_config.hpp"
#include "Core/units.hpp"
#include "Grid/field.hpp"
#include "Problem/radiation_hooks.hpp"
#include "Radiation/Opacity/colour_table.hpp"
#include "Radiation/Opacity/group_choice.hpp"
#include "Radiation/Opacity/group_table.hpp"
#include "Radiation/Opacity/mixture_table.hpp"
#include "Radiation/kernels.hpp"

namespace halfmoon::radiation {

/// In code units.
struct Constants {
  double light_speed = 1;
  double reduced_light_speed = 1;
  double radiation_constant = 1;
  double specific_heat = 1;  ///< internal energy per mass and kelvin

  /// c/ĉ: what a unit of radiation energy is worth to the gas.
  double energy_ratio() const { return light_speed / reduced_light_speed; }
  double blackbody(double temperature) const {
    return radiation_constant * (temperature * temperature) * (temperature * temperature);
  }
};

/// The variables of the field of sources, in energy per volume.
namespace source {
inline constexpr int heating = 0;    ///< per time: starlight and the problem's own heating
inline constexpr int starlight = 1;  ///< per time
inline constexpr int scattered = 2;  ///< per path length, one for each group
}  // namespace source

/// The variables of each species in the field of dust that has its own temperatures.
namespace dust {
inline constexpr int per_species = 2;
inline int temperature(int species) { return per_species * species; }
/// Per time, and per mass of gas at an abundance of 1.
inline int starlight(int species) { return per_species * species + 1; }
}  // namespace dust

/// The variables of the field from which dust that collides with the gas starts its next solve.
namespace contrast {
inline constexpr int to_gas = 0;  ///< the medium's temperature over the gas's
/// A species' temperature over the medium's.
inline int of_species(int species) { return 1 + species; }
}  // namespace contrast

/// Everything that a model is built from.
struct Parameters {
  RadiationConfig config;
  SchemeConfig scheme;
  Units units;
  double gamma;
  ClosureKernels kernels;
  RadiationHooks hooks;
  /// Writes a factor on each species' dust-to-gas ratio, unless all are evenly mixed.
  std::function<void(Field&)> write_abundances{};
};

Constants constants_of(const RadiationConfig& config, const Units& units, double gamma,
                       const RadiationHooks& hooks);

struct Model : Parameters {
  /// Throws if the hooks contradict the settings.
  Model(Parameters parameters, TemperatureRange temperatures);

  ClosureOptions closure_options() const { return {config.widened_speeds, config.flux_fix}; }
  bool has_sources() const {
    return config.is_irradiated() || hooks.heating || hooks.radiation_fields.irradiate;
  }
  int source_variables() const;
  bool has_abundances() const { return write_abundances || config.sublimation; }
  /// An adapter's hooks see only the run's own grid, and lend their ghosts to others by blocks.
  bool is_adapted() const { return static_cast<bool>(hooks.radiation_fields.boundary); }

  Constants constants;
  /// Those of the dust, and then any gas that absorbs beside it. None with an opacity hook.
  std::vector<OpacitySpectrum> species;
  std::vector<Band> bands;
  Layout layout;
  GroupTable table;
  bool sector_exchange;
  bool scatters;
  bool scatters_starlight;
  std::optional<ColourTable> colours;   ///< if absorption follows the radiation's spectrum
  std::optional<MixtureTable> mixture;  ///< if there are several species of dust
};

}  // namespace halfmoon::radiation
