#include "Radiation/radiation_operator.hpp"

#include <fmt/format.h>

#include "Core/text.hpp"
#include "Grid/communicator.hpp"
#include "Radiation/Opacity/description.hpp"

namespace halfmoon {
namespace {

/// ĉ below this many times the fastest signal of the gas draws a warning.
constexpr double least_speed_ratio = 10;
constexpr int steps_between_speed_checks = 100;

radiation::Parameters parameters_of(const OperatorContext& context) {
  const Config& config = context.config;
  const RadiationHooks& hooks = context.problem;
  radiation::Parameters parameters{config.radiation,
                                   config.scheme,
                                   context.problem.units,
                                   context.problem.gamma,
                                   *config.radiation.closure.kernels,
                                   hooks};
  if (context.matter.dust_profiles().variables() > 0) {
    parameters.write_abundances = [&matter = context.matter](Field& abundances) {
      matter.write_dust_abundances(abundances);
    };
  }
  return parameters;
}

/// Where the gas of a disk ends, its light leaves. At the inner edge as much comes back across the
/// hole.
Mesh with_open_sides(const Mesh& mesh) {
  GridConfig grid = mesh.config();
  for (const Side side : all_sides) {
    if (!grid.continues_disk(side)) continue;
    grid.boundaries[static_cast<int>(side)] =
        side == Side::x1_beg ? BoundaryKind::reflective : BoundaryKind::userdef;
  }
  return Mesh(grid);
}

std::vector<double> group_edges_of(const radiation::Model& model) {
  std::vector<double> edges;
  for (std::size_t g = 1; g < model.bands.size(); ++g) edges.push_back(model.bands[g].low);
  return edges;
}

}  // namespace

RadiationOperator::RadiationOperator(const OperatorContext& context)
    : mesh_(with_open_sides(context.mesh)),
      matter_(context.matter),
      reporter_(context.reporter),
      solver_(parameters_of(context), mesh_, matter_.absorber()) {
  solver_.initialise([&](Position x) { return context.problem.initial(x).radiation; });
  introduce(context);
}

void RadiationOperator::introduce(const OperatorContext& context) const {
  const radiation::Model& model = solver_.model();
  const RadiationConfig& config = model.config;
  const std::string light = config.is_implicit ? "in code units, with implicit transport"
                                               : fmt::format("and ĉ = {:.6g} in code units",
                                                             model.constants.reduced_light_speed);
  reporter_.note(fmt::format("radiation: {} with {} group(s); c = {:.6g} {}", config.closure.name,
                             model.bands.size(), model.constants.light_speed, light));
  std::string edges;
  for (const double edge : group_edges_of(model)) edges += fmt::format(" {:.6g}", edge);
  if (!edges.empty()) reporter_.note("group edges [Hz]:" + edges);
  if (config.is_implicit && context.problem.reduced_light_speed)
    reporter_.note(
        "implicit transport ignores the reduced speed of light that the problem's code sets");
  const bool from_ini = !config.dust.empty() || config.absorption || config.scattering;
  if (from_ini && (context.problem.opacity || context.problem.constant_opacity)) {
    reporter_.note(context.config.ini_name +
                   ": its opacities replace those that the problem's code sets");
  }
}

std::int64_t RadiationOperator::memory_needed(const Config& config, const Shape& shape) {
  return Radiation::memory_needed(config.radiation, config.scheme,
                                  *config.radiation.closure.kernels, config.grid, shape);
}

FixedSettings RadiationOperator::fixed_settings(const Config& config) {
  const RadiationConfig& radiation = config.radiation;
  if (!radiation.enabled) return {{"closure", "none"}};
  FixedSettings settings{
      {"closure", radiation.closure.name},
      {"groups", std::to_string(radiation.groups())},
      {"group_edges", radiation.auto_groups > 0 ? "auto" : numbers_text(radiation.group_edges)}};
  if (radiation.closure.split_axes == 3) {
    settings["split_directions"] = "x1 x2 x3";
  } else if (radiation.closure.split_axes > 0) {
    settings["split_directions"] =
        fmt::format("x{} x{}", radiation.split_axes[0] + 1, radiation.split_axes[1] + 1);
  }
  return settings;
}

Radiation& RadiationOperator::solver() {
  matter_.absorber();
  return solver_;
}

double RadiationOperator::advance(const Interval& interval) {
  if (!matter_.is_frozen() && !interval.follows_others) warn_of_slow_light();
  double next = no_limit;
  matter_.change_absorber([&] {
    if (interval.follows_others || matter_.is_frozen()) follow_step(interval);
    next = solver_.advance(interval.start, interval.length);
  });
  return matter_.is_frozen() ? next : no_limit;
}

/// Once in a step, takes up what it has done to the dust and the gas.
void RadiationOperator::follow_step(const Interval& interval) {
  const bool sublimates = solver_.model().config.sublimation.has_value();
  if (sublimates) {
    solver_.sublimate(interval.part == Interval::Part::whole ? interval.length
                                                             : 2 * interval.length);
  } else if (interval.follows_others && matter_.layout().dust_fluids > 0) {
    solver_.follow_dust();
  }
  if ((interval.follows_others || sublimates) && solver_.irradiation_follows_gas())
    solver_.irradiate(interval.start + interval.length);
}

double RadiationOperator::step_limit() const {
  return matter_.is_frozen() ? solver_.integrator().step_limit() : no_limit;
}

void RadiationOperator::warn_of_slow_light() {
  if (warned_of_slow_light_ || steps_++ % steps_between_speed_checks != 0) return;
  const double light = solver_.model().constants.reduced_light_speed;
  const double gas = matter_.fastest_signal();
  warned_of_slow_light_ = light < least_speed_ratio * gas;
  if (!warned_of_slow_light_) return;
  reporter_.warning(fmt::format(
      "the reduced speed of light, {:.4g}, is only {:.3g} times the fastest flow plus sound speed, "
      "{:.4g}; raise reduced_c until the results no longer depend on it",
      light, light / gas, gas));
}

std::vector<std::string> RadiationOperator::find_equilibrium(const ProgressCallback& progress) {
  std::vector<std::string> lines;
  matter_.change_absorber([&] { lines = solver_.solve_equilibrium(progress); });
  return lines;
}

void RadiationOperator::follow_matter(double time) {
  solver().follow_dust();
  solver_.irradiate(time);
}

std::vector<OutputVariable> RadiationOperator::outputs() {
  using Group = OutputVariable::Group;
  using Role = OutputVariable::Role;
  std::vector<Variable> totals = solver().totals();
  std::vector<OutputVariable> outputs{{totals.back()}};  // the temperature
  totals.pop_back();
  for (const Variable& moment : totals)
    outputs.push_back({moment, Group::radiation, Role::optional});
  // Beside gas that they collide with, the grains' temperatures follow from the rest.
  const bool is_state = solver_.model().config.has_free_dust();
  for (const Variable& temperature : solver_.dust_temperatures())
    outputs.push_back({temperature, Group::radiation, is_state ? Role::optional : Role::none});
  for (const Variable& share : solver_.solid_shares())
    outputs.push_back({share, Group::dust, Role::optional});
  if (!solver_.model().config.write_sectors) return outputs;
  for (const Variable& moment : solver_.sectors()) outputs.push_back({moment});
  return outputs;
}

void RadiationOperator::continue_from_outputs(double time) {
  solver().continue_from_totals();
  follow_matter(time);
}

void RadiationOperator::resume(double time) {
  solver().follow_dust();
  if (solver_.irradiation_follows_gas()) solver_.irradiate(time);
}

std::vector<TextFile> RadiationOperator::descriptions() const {
  const radiation::Model& model = solver_.model();
  return {{radiation::description_file,
           radiation::description_of(model.config, group_edges_of(model))}};
}

void RadiationOperator::describe(Index index, Cell& cell) {
  const RadiationField field = solver().field();
  const RadiationField::Totals totals = solver_.totals(index);
  cell.temperature = field.temperature(index);
  cell.radiation_energy = totals.energy;
  cell.radiation_flux = totals.flux;
}

void RadiationOperator::add_statistics(Statistics& statistics) {
  const radiation::Model& model = solver_.model();
  const RadiationField field = solver_.field();
  double energy = 0;
  for_each_cell(mesh_.interior(),
                [&](Index cell) { energy += field.totals(cell).energy * mesh_.volume(cell); });
  statistics.energies.push_back(
      {"radiation", model.constants.energy_ratio() * parallel::sum(energy)});
  statistics.powers.push_back({"starlight", parallel::sum(solver_.luminosity().absorbed)});
  solver_.integrator().add_statistics(statistics);
}

}  // namespace halfmoon
