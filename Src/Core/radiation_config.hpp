#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "Core/closure.hpp"
#include "Core/grid_config.hpp"
#include "Core/opacity_table.hpp"

namespace halfmoon {

struct Input;

enum class RadiationSolver { lax_friedrichs, hll, hllc };
enum class ImplicitMethod { newton, fixed_point };

/// What is done to a half moment whose flux is below the least that a maximum-entropy field has.
enum class FluxFix { none, v1, v2 };

/// What the flux of a sector relaxes to where absorption and scattering are frequency averages.
enum class FluxSource { weighted, planck, energy };

enum class RadiationMode { real_time, equilibrium, equilibrium_first, hydrostatic_first };

struct StarConfig {
  double temperature = 0;          ///< K
  double radius = 0;               ///< cm
  std::vector<double> frequency;   ///< Hz, rising; with `luminosity`, in place of the blackbody
  std::vector<double> luminosity;  ///< erg/s/Hz
  /// cm. Where the disk inside the domain begins, if the light that it absorbs is emitted again.
  std::optional<double> inner_rim;
  std::optional<double> sphere;  ///< cm. Its radius, unless it shines as a point.
};

/// The part of point n in the integral of a tabulated spectrum, by the trapezoid rule.
double part_at(const std::vector<double>& frequency, const std::vector<double>& values,
               std::size_t n);
/// erg/s.
double luminosity_of(const StarConfig& star);

struct RayConfig {
  bool corrects = false;
  std::optional<int> count;
  int interval = 20;  ///< steps between two corrections in time

  /// The default gives each row of the grid the same number of lines.
  int count_on(const GridConfig& grid) const;
};

struct DustSpecies {
  std::string file;
  OpacityTable table;
  double dust_to_gas = 1;
  double grain_column = 0;  ///< the grains' radius times their density in g/cm², if it is given
};

struct SublimationConfig {
  std::vector<double> temperatures;  ///< of each species, in gas of 1 g/cm³
  double width = 0.02;               ///< relative to the temperature
  double time = 0;                   ///< years
};

struct EquilibriumConfig {
  bool is_implicit = false;
  double tolerance = 4e-4;
  int max_steps = 50000;
  bool mirrored = false;  ///< solve the lower half of x2 alone
  double hydrostatic_tolerance = 1e-3;
  double hydrostatic_aim = 1e-3;  ///< sought while iterations are left
  int hydrostatic_max_iterations = 60;
};

struct RadiationConfig {
  bool enabled = false;
  ClosureInfo closure;
  std::array<int, 3> split_axes{0, 1, 2};  ///< the closure uses as many as it splits
  RadiationMode mode = RadiationMode::real_time;

  std::vector<double> group_edges;  ///< inner edges in Hz
  int auto_groups = 0;              ///< if positive, the program picks the edges of this many
  std::array<double, 2> group_range{1.5e11, 6e15};

  bool is_implicit = false;  ///< the transport in real time
  double implicit_tolerance = 1e-4;
  int implicit_max_iterations = 40;

  RadiationSolver solver = RadiationSolver::hll;
  bool imex_ssp2 = false;
  bool diffusion_limiting = true;
  bool widened_speeds = true;
  double flat_below = 0;
  FluxFix flux_fix = FluxFix::none;
  std::optional<bool> sector_exchange;
  std::optional<double> initial_dt;
  double dt_growth = 1.1;

  ImplicitMethod implicit_method = ImplicitMethod::newton;
  int max_iterations = 200;
  FluxSource flux_source = FluxSource::weighted;
  bool velocity_terms = false;
  bool freeze_gas = false;
  bool freeze_temperature = false;

  std::optional<double> reduced_c;  ///< ĉ/c
  std::optional<double> molecular_weight;
  std::optional<double> absorption;  ///< cm²/g of gas
  std::optional<double> scattering;
  std::vector<DustSpecies> dust;
  bool table_scattering = false;
  bool scattering_anisotropy = true;
  std::optional<bool> spectral_absorption;
  std::optional<double> gas_absorption;  ///< cm²/g, beside that of the dust
  bool own_dust_temperatures = false;
  double accommodation = 1;
  std::optional<SublimationConfig> sublimation;

  std::optional<StarConfig> star;
  std::optional<SkySpectrum> sky;
  RayConfig rays;
  bool irradiation_follows_gas = true;  ///< trace the rays again after every fluid step
  EquilibriumConfig equilibrium;
  bool write_sectors = false;
  bool needs_opacity_hook = false;      ///< RADIATION_VAR_OPACITIES
  bool needs_irradiation_hook = false;  ///< IRRADIATION

  bool splits_along(int axis) const {
    const auto end = split_axes.begin() + closure.split_axes;
    return std::find(split_axes.begin(), end, axis) != end;
  }
  /// Of the steps in time, or of the search if the mode takes none.
  bool has_implicit_transport() const {
    return mode == RadiationMode::equilibrium ? equilibrium.is_implicit : is_implicit;
  }
  /// Whether dust that has its own temperature trades heat with the gas.
  bool has_collisions() const {
    return own_dust_temperatures && !dust.empty() && dust[0].grain_column > 0;
  }
  /// Whether such dust follows the light alone, as it may in equilibrium.
  bool has_free_dust() const { return own_dust_temperatures && !has_collisions(); }
  /// The tables of the dust, and the gas if it absorbs beside them.
  int absorbers() const { return static_cast<int>(dust.size()) + (gas_absorption ? 1 : 0); }
  bool is_irradiated() const { return star || sky; }
  bool has_lines() const { return rays.corrects || sky || (star && star->sphere); }
  int groups() const {
    return auto_groups > 0 ? auto_groups : static_cast<int>(group_edges.size()) + 1;
  }
};

RadiationConfig read_radiation_config(Input& input, const GridConfig& grid,
                                      const SchemeConfig& scheme,
                                      const std::vector<ClosureInfo>& closures);
/// Only the keys of the star and of the opacities, ahead of the others.
RadiationConfig read_star_and_dust(const Input& input);

}  // namespace halfmoon
