#include "Core/radiation_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "Core/input.hpp"
#include "Core/integrator_config.hpp"
#include "Core/ray_config.hpp"
#include "Core/text.hpp"
#include "Core/units.hpp"

namespace halfmoon {
namespace {

constexpr int most_groups = 1000;

int read_axis(const Entry& entry, int fallback) {
  return entry.choice({{"IDIR", 0}, {"JDIR", 1}, {"KDIR", 2}}, fallback);
}

void read_closure(Input& input, const std::vector<ClosureInfo>& closures, RadiationConfig& config) {
  std::vector<std::string> names(closures.size());
  std::ranges::transform(closures, names.begin(), &ClosureInfo::name);
  const Entry name = input.definitions.find("RADIATION_CLOSURE");
  config.closure = closures.at(config.enabled ? name.index_in(names).value_or(0) : 0);
  const int first = read_axis(input.definitions.find("RADIATION_SPLIT_DIR"), 0);
  const Entry second = input.definitions.find("RADIATION_SPLIT_DIR2");
  const int next = read_axis(second, first == 0 ? 1 : 0);
  if (config.closure.split_axes == 3) return;
  config.split_axes = {first, next, 3 - first - next};
  if (next == first) second.refuse("it must differ from RADIATION_SPLIT_DIR");
}

std::vector<double> log_spaced_edges(const std::array<double, 2>& range, int groups) {
  std::vector<double> edges;
  for (int n = 1; n < groups; ++n) {
    edges.push_back(range[0] * std::pow(range[1] / range[0], static_cast<double>(n) / groups));
  }
  return edges;
}

/// A wavelength in any usual unit is a smaller number than a frequency of thermal light.
void warn_of_wavelengths(const Entry& entry, double lowest) {
  if (lowest > 0 && lowest < 1e7) entry.warn("these are frequencies in Hz, not wavelengths");
}

void read_groups(Settings& ini, RadiationConfig& config) {
  const Entry range = ini.find("group_range");
  if (range && range.has_words(2, 2, "group_range LOW_HZ HIGH_HZ")) {
    config.group_range = {range[0].positive(1), range[1].positive(2)};
    if (config.group_range[0] >= config.group_range[1]) range.refuse("the frequencies must rise");
    warn_of_wavelengths(range, range[0].real());
  }

  const Entry groups = ini.find("groups");
  const Entry edges = ini.find("group_edges");
  if (edges) {
    if (groups) edges.refuse("give either `groups` or `group_edges`, not both");
    config.group_edges = edges.reals();
    const std::vector<double>& given = config.group_edges;
    if (edges.size() == 0) edges.refuse("expected at least one frequency in Hz");
    if (std::ranges::adjacent_find(given, std::greater_equal{}) != given.end() ||
        (!given.empty() && given[0] <= 0)) {
      edges.refuse("the edges must be positive and in rising order");
    }
    warn_of_wavelengths(edges, edges[0].real());
  } else if (groups && groups[0].is("auto")) {
    if (groups.has_words(2, 2, "groups auto N")) config.auto_groups = groups[1].integer(1, 1, 100);
    if (config.dust.empty()) groups.refuse("`auto` picks the edges from an `opacity_table`");
  } else {
    config.group_edges = log_spaced_edges(config.group_range, groups.integer(1, 1, most_groups));
  }
  if (config.spectral_absorption == true && config.groups() == 1) {
    ini.find("spectral_absorption").refuse("one group has no spectrum to follow");
  }
}

template <class Table>
Table read_table(const Input& input, const Entry& entry,
                 Table (*parse)(const std::string& bytes, const std::string& name)) {
  const std::string path = input.data_file(entry);
  if (path.empty()) return {};
  try {
    return parse(read_file(path), path);
  } catch (const Error& error) {
    entry.refuse(error.what());
    return {};
  }
}

std::string describe_table(const DustSpecies& dust) {
  const OpacityTable& table = dust.table;
  return fmt::format(
      "{}: {} wavelengths from {:.4g} to {:.4g} micron, absorption from {:.4g} to {:.4g} cm²/g of "
      "dust; extended as a constant to shorter wavelengths, and to longer ones as the last power "
      "law, at most ∝ ν²",
      dust.file, table.frequency.size(), micron_of(table.frequency.back()),
      micron_of(table.frequency.front()), std::ranges::min(table.absorption),
      std::ranges::max(table.absorption));
}

void read_opacities(Input& input, RadiationConfig& config) {
  Settings& ini = input.ini;
  const Entry absorption = ini.find("absorption");
  const Entry scattering = ini.find("scattering");
  if (absorption) config.absorption = absorption.non_negative(0);
  if (scattering) config.scattering = scattering.non_negative(0);

  config.needs_opacity_hook = input.definitions.find("RADIATION_VAR_OPACITIES").yes_no(false);

  const Entry tables = ini.find("opacity_table");
  const Entry table_scattering = ini.find("table_scattering");
  config.table_scattering = table_scattering.yes_no(false);
  config.scattering_anisotropy = ini.find("scattering_anisotropy").yes_no(true);
  const Entry spectral = ini.find("spectral_absorption");
  if (spectral) config.spectral_absorption = spectral.yes_no();
  const Entry gas = ini.find_own("gas_absorption");
  if (gas.non_negative() > 0 || (gas && ini.find_own("sublimation").yes_no()))
    config.gas_absorption = gas.non_negative();
  if (!tables) {
    if (gas) gas.refuse("it adds to an `opacity_table`; without one, write `absorption`");
    if (config.table_scattering) table_scattering.refuse("there is no `opacity_table`");
    if (config.spectral_absorption.value_or(false)) spectral.refuse("there is no `opacity_table`");
    return;
  }
  if (absorption || scattering)
    tables.refuse("give either a table or constant opacities, not both");
  if (tables.size() == 0 || tables.size() % 2 != 0) {
    tables.refuse("expected `opacity_table FILE DUST_TO_GAS`, with one such pair for each species");
  }
  for (std::size_t n = 0; n + 1 < tables.size(); n += 2) {
    config.dust.push_back({tables[n].text(), read_table(input, tables[n], parse_opacity_table),
                           tables[n + 1].positive()});
    if (config.dust.back().dust_to_gas > 1) {
      tables.warn("this is more dust than gas; the number is the dust-to-gas ratio, such as 0.01");
    }
    const OpacityTable& table = config.dust.back().table;
    if (!table.frequency.empty()) input.note(describe_table(config.dust.back()));
  }
}

void warn_of_unused_columns(const Entry& entry, std::size_t columns, const char* quantity) {
  if (columns <= 2) return;
  entry.warn(fmt::format("of its {} columns, the second is taken as {} and the rest are ignored",
                         columns, quantity));
}

void read_sky(Input& input, RadiationConfig& config) {
  const Entry sky = input.ini.find("sky_spectrum");
  if (!sky) return;
  config.sky = read_table(input, sky, parse_sky_spectrum);
  warn_of_unused_columns(sky, config.sky->columns, "I_ν");
}

void read_star(Input& input, Geometry geometry, RadiationConfig& config) {
  const Entry blackbody = input.ini.find("star");
  const Entry spectrum = input.ini.find("star_spectrum");
  // PLUTO's own irradiation is computed once unless asked otherwise; a star follows the gas.
  config.irradiation_follows_gas =
      input.definitions.find("IRRADIATION_UPDATE").yes_no(blackbody || spectrum || config.sky);
  config.needs_irradiation_hook = input.definitions.find("IRRADIATION").yes_no(false);
  const Entry rim = input.ini.find("inner_rim");
  const Entry sphere = input.ini.find("star_sphere");
  if (!blackbody && !spectrum) {
    if (rim && !rim.is("none")) rim.refuse("there is no `star`");
    if (sphere) sphere.refuse("there is no `star`");
    return;
  }

  StarConfig& star = config.star.emplace();
  if (rim && !rim.is("none")) star.inner_rim = rim.positive();
  if (sphere) star.sphere = sphere.positive();
  if (geometry != Geometry::spherical && !input.has_ready_disk) {
    (blackbody ? blackbody : spectrum)
        .refuse("starlight is traced along r and needs GEOMETRY SPHERICAL");
  }
  if (spectrum) {
    if (blackbody) spectrum.refuse("give either `star` or `star_spectrum`, not both");
    StarSpectrum table = read_table(input, spectrum, parse_star_spectrum);
    warn_of_unused_columns(spectrum, table.columns, "L_ν");
    star.frequency = std::move(table.frequency);
    star.luminosity = std::move(table.luminosity);
  } else if (blackbody.has_words(2, 2, "star TEMPERATURE_K RADIUS_CM")) {
    star.temperature = blackbody[0].positive();
    star.radius = blackbody[1].positive();
  }
}

void read_transport(Input& input, const GridConfig& grid, const SchemeConfig& scheme,
                    RadiationConfig& config) {
  const Entry solver = input.ini.find("RadSolver");
  config.solver = solver.choice({{"tvdlf", RadiationSolver::lax_friedrichs},
                                 {"hll", RadiationSolver::hll},
                                 {"hlle", RadiationSolver::hll},
                                 {"hllc", RadiationSolver::hllc}},
                                RadiationSolver::hll);
  if (config.solver == RadiationSolver::hllc && !config.closure.has_contact_wave) {
    solver.note("only M1 has a contact wave to restore, so the radiation uses hll");
    config.solver = RadiationSolver::hll;
  }

  const Entry ssp2 = input.definitions.find("RADIATION_IMEX_SSP2");
  config.imex_ssp2 = ssp2.yes_no(false);
  if (config.imex_ssp2 && scheme.time_stepping != TimeStepping::rk2) {
    ssp2.refuse("it needs TIME_STEPPING RK2");
  }
  config.diffusion_limiting = input.definitions.find("RADIATION_DIFF_LIMITING").yes_no(true);
  const Entry initial_dt = input.definitions.find("RADIATION_INITIAL_DT");
  if (initial_dt) config.initial_dt = initial_dt.positive();
  const Entry growth = input.definitions.find("RADIATION_CFL_VAR_MAX");
  config.dt_growth = growth.real(1.1);
  if (config.dt_growth < 1) growth.refuse("it must be at least 1");

  const Entry widened = input.ini.find("widened_speeds");
  config.widened_speeds = widened.yes_no(true);
  const Entry fix = input.ini.find("flux_fix");
  config.flux_fix = fix.choice({{"none", FluxFix::none}, {"v1", FluxFix::v1}, {"v2", FluxFix::v2}},
                               FluxFix::none);
  if (config.flux_fix != FluxFix::none && !config.closure.has_flux_fixes) {
    fix.note("only half moments have a minimum flux, so there is nothing to fix");
    config.flux_fix = FluxFix::none;
  }
  const Entry flat = input.ini.find("flat_below");
  config.flat_below = flat.non_negative(0);
  if (config.flat_below > 1) flat.refuse("a reduced flux lies between 0 and 1");
  const Entry exchange = input.ini.find("sector_exchange");
  if (exchange) config.sector_exchange = exchange.yes_no();
  const bool radial = grid.geometry != Geometry::cartesian && config.splits_along(0);
  if (radial && config.sector_exchange == false) {
    exchange.refuse("with a radial split, inward light must be able to turn outward");
  }
}

void read_implicit_step(Input& input, RadiationConfig& config) {
  struct Method {
    ImplicitMethod method;
    bool velocity_terms;
  };
  constexpr auto newton = ImplicitMethod::newton;
  constexpr auto fixed_point = ImplicitMethod::fixed_point;
  const Entry entry = input.definitions.find("RADIATION_IMPL");
  const auto chosen = entry.choice<Method>({{"RADIATION_NEWTON_NR_GAS", {newton, false}},
                                            {"RADIATION_NEWTON_NR_RAD", {newton, false}},
                                            {"RADIATION_NEWTON_GAS", {newton, true}},
                                            {"RADIATION_NEWTON_RAD", {newton, true}},
                                            {"RADIATION_FIXEDPOINT_GAS", {fixed_point, true}},
                                            {"RADIATION_FIXEDPOINT_RAD", {fixed_point, true}}},
                                           {newton, false});
  config.implicit_method = chosen.method;
  const Entry velocity = input.ini.find("velocity_terms");
  config.velocity_terms = velocity.yes_no(chosen.velocity_terms);
  if (config.velocity_terms && !(config.closure.has_velocity_terms && config.groups() == 1)) {
    (velocity ? velocity : entry).note("only gray M1 has the v/c terms, so they are left out");
    config.velocity_terms = false;
  }

  config.max_iterations = input.definitions.find("RADIATION_MAXITER").integer(200, 1);
  config.flux_source = input.ini.find("flux_source")
                           .choice({{"weighted", FluxSource::weighted},
                                    {"planck", FluxSource::planck},
                                    {"energy", FluxSource::energy}},
                                   FluxSource::weighted);
  for (const char* key : {"RADIATION_ERROR", "RADIATION_FULL_CONVERGENCE"}) {
    const Entry tolerance = input.definitions.find(key);
    if (tolerance) tolerance.note("the implicit step always converges to 1e-9 in temperature");
  }
  const Entry floor = input.definitions.find("RADIATION_MIN_ERAD");
  if (floor) floor.note("there is no floor: a negative energy is made up from the same cell");
}

bool is_mirrored_in_x2(const GridConfig& grid) {
  const std::vector<double>& edges = grid.edges[1];
  const int cells = grid.cells(1);
  const double twice_middle =
      grid.geometry == Geometry::spherical ? std::numbers::pi : edges.front() + edges.back();
  for (int n = 0; n < cells; ++n) {
    if (std::abs(edges[n] + edges[cells - n] - twice_middle) > 1e-4 * (edges[n + 1] - edges[n]))
      return false;
  }
  const BoundaryKind lower = grid.boundary(Side::x2_beg);
  return grid.active[1] && cells % 2 == 0 && cells >= 2 * grid.ghosts &&
         grid.geometry != Geometry::polar && lower == grid.boundary(Side::x2_end) &&
         lower != BoundaryKind::periodic;
}

void read_mode(Input& input, const GridConfig& grid, RadiationConfig& config) {
  Settings& ini = input.ini;
  const Entry mode = ini.find("mode");
  config.mode = mode.choice({{"real_time", RadiationMode::real_time},
                             {"equilibrium", RadiationMode::equilibrium},
                             {"equilibrium_first", RadiationMode::equilibrium_first},
                             {"hydrostatic_first", RadiationMode::hydrostatic_first}},
                            RadiationMode::real_time);
  config.equilibrium.tolerance =
      ini.find("equilibrium_tolerance").positive(config.equilibrium.tolerance);
  config.equilibrium.max_steps =
      ini.find("equilibrium_max_steps").integer(config.equilibrium.max_steps, 1);
  const Entry hydrostatic = ini.find("hydrostatic_tolerance");
  config.equilibrium.hydrostatic_tolerance =
      hydrostatic.positive(config.equilibrium.hydrostatic_tolerance);
  // A balanced scheme leaves this error as the only thing that stirs the disk.
  constexpr double balanced_aim = 1.5e-4;
  const bool aims_higher = !hydrostatic && input.definitions.find("WELL_BALANCED").yes_no();
  config.equilibrium.hydrostatic_aim =
      aims_higher ? balanced_aim : config.equilibrium.hydrostatic_tolerance;
  config.equilibrium.hydrostatic_max_iterations =
      ini.find("hydrostatic_max_iterations")
          .integer(config.equilibrium.hydrostatic_max_iterations, 1);

  const Entry mirrored = ini.find("equilibrium_mirrored");
  config.equilibrium.mirrored = mirrored.yes_no(false);
  if (config.equilibrium.mirrored && !is_mirrored_in_x2(grid)) {
    mirrored.refuse(
        "x2 needs an even number of cells, whose edges and boundaries are mirror images about its "
        "middle (in spherical grids, the equator), and must not be an azimuth or periodic");
  }

  const Entry temperature = ini.find("freeze_temperature");
  config.freeze_temperature = temperature.yes_no(false);
  const Entry gas = ini.find("freeze_gas");
  config.freeze_gas =
      gas.yes_no(config.freeze_temperature) || config.mode == RadiationMode::equilibrium;
  if (config.freeze_temperature && !config.freeze_gas) {
    gas.refuse("moving gas changes its temperature, which `freeze_temperature` forbids");
  }
  if (config.freeze_gas && config.velocity_terms) {
    gas.note("frozen gas is at rest for the radiation, so the v/c terms are left out");
    config.velocity_terms = false;
  }

  const Entry reduced_c = ini.find("reduced_c");
  if (reduced_c) config.reduced_c = reduced_c.positive(1);
  if (config.reduced_c > 1) reduced_c.refuse("this is ĉ/c, and ĉ cannot exceed the speed of light");
  const Entry weight = ini.find("molecular_weight");
  if (weight) config.molecular_weight = weight.positive(1);
  if (config.molecular_weight.value_or(1) < 1e-4) {
    weight.warn("this is in atomic mass units, not in grams; molecular gas has about 2.3");
  }
  config.write_sectors = ini.find("write_sectors").yes_no(false);
}

std::vector<std::string> keys_after(const Settings& file, std::ptrdiff_t count) {
  return {file.known_keys().begin() + count, file.known_keys().end()};
}

}  // namespace

double part_at(const std::vector<double>& frequency, const std::vector<double>& values,
               std::size_t n) {
  const std::size_t above = std::min(n + 1, frequency.size() - 1);
  return values[n] * (frequency[above] - frequency[n > 0 ? n - 1 : 0]) / 2;
}

double luminosity_of(const StarConfig& star) {
  const double flux_root = star.radius * (star.temperature * star.temperature);
  double luminosity = 4 * std::numbers::pi * (flux_root * flux_root) * cgs::stefan_boltzmann;
  for (std::size_t n = 0; n < star.frequency.size(); ++n)
    luminosity += part_at(star.frequency, star.luminosity, n);
  return luminosity;
}

RadiationConfig read_star_and_dust(const Input& input) {
  Findings repeated;  // when the radiation reads these keys itself
  Input early{input.definitions, input.ini, repeated, input.folders};
  RadiationConfig config;
  read_opacities(early, config);
  read_star(early, Geometry::spherical, config);
  return config;
}

RadiationConfig read_radiation_config(Input& input, const GridConfig& grid,
                                      const SchemeConfig& scheme,
                                      const std::vector<ClosureInfo>& closures) {
  RadiationConfig config;
  config.enabled = input.definitions.find("RADIATION").yes_no(false);
  const auto macros_before = std::ssize(input.definitions.known_keys());
  const auto keys_before = std::ssize(input.ini.known_keys());
  read_closure(input, closures, config);
  read_opacities(input, config);
  read_groups(input.ini, config);
  read_sky(input, config);
  read_star(input, grid.geometry, config);
  read_transport(input, grid, scheme, config);
  read_implicit_step(input, config);
  read_mode(input, grid, config);
  read_integrator(input, grid, config);
  read_rays(input, grid, config);
  input.radiation_macros = keys_after(input.definitions, macros_before);
  input.radiation_keys = keys_after(input.ini, keys_before);
  const Entry eos = input.definitions.find("EOS");
  if (config.enabled && eos.is("ISOTHERMAL"))
    eos.refuse("radiation needs a gas that can heat and cool");
  if (config.enabled) return config;

  if (config.mode != RadiationMode::real_time || config.freeze_gas ||
      (config.is_irradiated() && !input.has_ready_disk)) {
    input.warn("RADIATION is NO, so the [Radiation] settings of " + input.ini.name() +
               " do not apply");
  }
  return {};
}

}  // namespace halfmoon
