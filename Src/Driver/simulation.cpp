#include "Driver/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Disk/hydrostatic.hpp"
#include "Driver/closures.hpp"
#include "Driver/running_solution.hpp"
#include "Problem/problem.hpp"
#include "Step/absorber.hpp"

namespace halfmoon {
namespace {

/// ĉ below this many times the fastest signal of the gas draws a warning.
constexpr double least_speed_ratio = 10;
constexpr int steps_between_speed_checks = 100;

bool gas_moves(const Config& config) {
  return !config.radiation.enabled || !config.radiation.freeze_gas;
}

void append(std::vector<Variable>& list, const std::vector<Variable>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

/// Those of `uservar` in its order, then any others.
std::vector<std::string> user_variable_names(const Config& config, const Problem& problem) {
  std::vector<std::string> names = config.output.user_variables;
  for (const std::string& name : names) {
    if (problem.outputs.contains(name)) continue;
    throw Error(fmt::format("`uservar` lists {0}, but the problem sets no outputs[\"{0}\"]", name));
  }
  for (const auto& output : problem.outputs) {
    if (std::ranges::count(names, output.first) == 0) names.push_back(output.first);
  }
  return names;
}

std::string describe(const radiation::Model& model) {
  return fmt::format("radiation: {} with {} group(s); c = {:.6g} and ĉ = {:.6g} in code units",
                     model.config.closure, model.bands.size(), model.constants.light_speed,
                     model.constants.reduced_light_speed);
}

std::string describe_groups(const radiation::Model& model) {
  std::string line = "group edges [Hz]:";
  for (std::size_t g = 1; g < model.bands.size(); ++g)
    line += fmt::format(" {:.6g}", model.bands[g].low);
  return line;
}

}  // namespace

struct Simulation::Parts {
  Parts(const Config& its_config, const Problem& its_problem, const Mesh& its_mesh,
        Reporter its_reporter)
      : config(its_config),
        problem(its_problem),
        mesh(its_mesh),
        reporter(std::move(its_reporter)),
        fluid(config.fluid, config.scheme, mesh, problem),
        user_names(user_variable_names(config, problem)),
        user_values(mesh.shape(), static_cast<int>(user_names.size())) {}

  void start_radiation();
  void warn_of_slow_light();
  void warn_of_replaced_outputs();
  std::vector<Variable> standard_outputs();
  double coupled_step(double time, double dt);

  /// While the gas is frozen, the radiation holds its energy, and the fluid only shows it.
  void show_frozen_gas() {
    if (!gas_moves(config)) fluid.import_matter(radiation->matter());
  }
  RunningSolution solution(double time, std::int64_t step) const {
    return {mesh, fluid, radiation.get(), time, step};
  }

  const Config& config;
  const Problem& problem;
  const Mesh& mesh;
  Reporter reporter;
  Fluid fluid;
  std::unique_ptr<Radiation> radiation;
  std::vector<std::string> user_names;
  Field user_values;
  std::int64_t coupled_steps = 0;
  bool warned_of_slow_light = false;
};

void Simulation::Parts::start_radiation() {
  Field gas(mesh.shape(), absorber::variables);
  fluid.export_matter(gas);
  const RadiationHooks& hooks = problem;
  radiation = std::make_unique<Radiation>(
      radiation::Parameters{config.radiation, config.scheme, problem.units, problem.gamma,
                            closure_named(config.radiation.closure), hooks},
      mesh, gas);
  radiation->initialise([&](Position x) { return problem.initial(x).radiation; });

  reporter.note(describe(radiation->model()));
  if (radiation->model().bands.size() > 1) reporter.note(describe_groups(radiation->model()));
  const RadiationConfig& settings = config.radiation;
  const bool from_ini = !settings.dust.empty() || settings.absorption || settings.scattering;
  if (from_ini && (problem.opacity || problem.constant_opacity)) {
    reporter.note(config.ini_name + ": its opacities replace those that the problem's code sets");
  }
}

std::vector<Variable> Simulation::Parts::standard_outputs() {
  show_frozen_gas();
  std::vector<Variable> variables = fluid.output_variables();
  if (!radiation) return variables;
  const std::vector<Variable> totals = radiation->totals();
  const auto after_pressure = std::ranges::find(variables, "prs", &Variable::name) + 1;
  variables.insert(after_pressure, totals.begin(), totals.end() - 1);
  variables.push_back(totals.back());
  if (config.radiation.write_sectors) append(variables, radiation->sectors());
  return variables;
}

void Simulation::Parts::warn_of_replaced_outputs() {
  if (user_names.empty()) return;
  for (const Variable& variable : standard_outputs()) {
    if (std::ranges::count(user_names, variable.name) == 0) continue;
    reporter.warning(fmt::format(
        "the problem's output '{0}' replaces the solver's own {0} in all files, and so in plots "
        "and exports; give it another name to keep both",
        variable.name));
  }
}

void Simulation::Parts::warn_of_slow_light() {
  if (warned_of_slow_light || coupled_steps++ % steps_between_speed_checks != 0) return;
  const double light = radiation->model().constants.reduced_light_speed;
  const double gas = fluid.fastest_signal();
  warned_of_slow_light = light < least_speed_ratio * gas;
  if (!warned_of_slow_light) return;
  reporter.warning(fmt::format(
      "the reduced speed of light, {:.4g}, is only {:.3g} times the fastest flow plus sound speed, "
      "{:.4g}; raise reduced_c until the results no longer depend on it",
      light, light / gas, gas));
}

/// Strang splitting: half a step of radiation, the fluid's step, and the other half.
double Simulation::Parts::coupled_step(double time, double dt) {
  const auto radiate = [&](double from) {
    try {
      radiation->advance(from, dt / 2);
    } catch (const Error&) {
      fluid.import_matter(radiation->matter());
      throw;
    }
    fluid.import_matter(radiation->matter());
  };
  warn_of_slow_light();
  fluid.export_matter(radiation->matter());
  radiate(time);
  const double next_dt = fluid.advance(time, dt);
  fluid.export_matter(radiation->matter());
  if (radiation->irradiation_follows_gas()) radiation->irradiate(time + dt);
  radiate(time + dt / 2);
  return next_dt;
}

Simulation::Simulation(const Config& config, const Problem& problem, const Mesh& mesh,
                       Reporter reporter)
    : parts_(std::make_unique<Parts>(config, problem, mesh, std::move(reporter))) {
  if (!problem.initial) throw Error("the problem sets no `initial` state");
  parts_->fluid.initialise([&](Position x) { return problem.initial(x).gas; });
  if (problem.sample_at_midpoints) {
    parallel::attempt_together([&] {
      for_each_cell(mesh.interior(), [&](Index cell) {
        parts_->fluid.set_gas(cell, problem.initial(mesh.centre(cell)).gas);
      });
    });
  }
  const double divergence = parts_->fluid.divergence_error();
  if (divergence > 1e-10) {
    parts_->reporter.warning(fmt::format(
        "the initial magnetic field has a relative divergence of {:.2e}, which it will keep; "
        "ASSIGN_VECTOR_POTENTIAL avoids that",
        divergence));
  }
  if (config.radiation.enabled) parts_->start_radiation();
  parts_->warn_of_replaced_outputs();
}

Simulation::~Simulation() = default;

std::int64_t Simulation::memory_needed(const Config& config, const Shape& shape) {
  const std::int64_t fluid = Fluid::memory_needed(config.fluid, shape, gas_moves(config));
  if (!config.radiation.enabled) return fluid;
  return fluid + Radiation::memory_needed(config.radiation, config.scheme,
                                          closure_named(config.radiation.closure), shape);
}

bool Simulation::needs_equilibrium() const {
  return parts_->config.radiation.mode != RadiationMode::real_time;
}

bool Simulation::only_equilibrium() const {
  return parts_->config.radiation.mode == RadiationMode::equilibrium;
}

void Simulation::solve_equilibrium() {
  Parts& parts = *parts_;
  try {
    const std::vector<std::string> lines =
        parts.config.radiation.mode == RadiationMode::hydrostatic_first
            ? find_hydrostatic_equilibrium(parts.config, parts.problem, parts.mesh,
                                           *parts.radiation, parts.reporter.progress)
            : parts.radiation->solve_equilibrium(parts.reporter.progress);
    for (const std::string& line : lines) parts.reporter.note(line);
  } catch (...) {
    // A run that is stopped, or that does not converge, still writes the temperature reached.
    parts.fluid.import_matter(parts.radiation->matter());
    throw;
  }
  parts.fluid.import_matter(parts.radiation->matter());
}

double Simulation::advance(double time, double dt) {
  Parts& parts = *parts_;
  if (!parts.radiation) return parts.fluid.advance(time, dt);
  if (gas_moves(parts.config)) return parts.coupled_step(time, dt);
  parts.radiation->advance(time, dt);
  return parts.radiation->stable_substep();
}

bool Simulation::state_is_good() const {
  return !parts_->radiation || parts_->radiation->is_intact();
}

StableSteps Simulation::stable_steps() {
  Parts& parts = *parts_;
  StableSteps steps;
  if (gas_moves(parts.config)) steps.fluid = parts.fluid.advance(0, 0);
  if (parts.radiation) steps.radiation = parts.radiation->shortest_substep();
  return steps;
}

double Simulation::step_limit() const {
  return gas_moves(parts_->config) ? std::numeric_limits<double>::infinity()
                                   : parts_->radiation->stable_substep();
}

std::vector<Variable> Simulation::output_variables(double time) {
  Parts& parts = *parts_;
  std::vector<Variable> variables = parts.standard_outputs();
  const RunningSolution solution = parts.solution(time, 0);
  for (int v = 0; v < parts.user_values.variables(); ++v) {
    const std::string& name = parts.user_names[v];
    solution.for_each_value(parts.problem.outputs.at(name),
                            [&](Index cell, double value) { parts.user_values(v, cell) = value; });
    std::erase_if(variables, [&](const Variable& other) { return other.name == name; });
    // PLUTO lists its irradiation right after the radiation.
    const auto flux = std::ranges::find(variables, "fr3", &Variable::name);
    variables.insert(name == "fir" && flux != variables.end() ? flux + 1 : variables.end(),
                     {name, &parts.user_values, v});
  }
  return variables;
}

void Simulation::analyse(double time, std::int64_t step) {
  if (!parts_->problem.analysis) return;
  parts_->show_frozen_gas();
  parallel::attempt_together([&] { parts_->problem.analysis(parts_->solution(time, step)); });
}

SavedState Simulation::saved_state() {
  parts_->show_frozen_gas();
  SavedState state = parts_->fluid.saved_state();
  if (!parts_->radiation) return state;
  const SavedState more = parts_->radiation->saved_state();
  append(state.variables, more.variables);
  state.scalars.insert(state.scalars.end(), more.scalars.begin(), more.scalars.end());
  return state;
}

void Simulation::resume(double time) {
  Parts& parts = *parts_;
  parts.fluid.resume();
  if (!parts.radiation) return;
  if (gas_moves(parts.config)) parts.fluid.export_matter(parts.radiation->matter());
  if (parts.radiation->irradiation_follows_gas()) parts.radiation->irradiate(time);
}

void Simulation::continue_from_outputs(double time) {
  Parts& parts = *parts_;
  parts.fluid.continue_from_outputs();
  if (!parts.radiation) return;
  parts.fluid.export_matter(parts.radiation->matter());
  parts.radiation->continue_from_totals();
  parts.radiation->irradiate(time);
}

Statistics Simulation::statistics() const {
  Parts& parts = *parts_;
  parts.show_frozen_gas();
  Statistics statistics;
  statistics.floors = parts.fluid.floors();
  statistics.retried_steps = parts.fluid.retried_steps();
  statistics.gas_energy = parts.fluid.total_energy();
  if (!parts.radiation) return statistics;

  Radiation& radiation = *parts.radiation;
  const RadiationField field = radiation.field();
  double energy = 0;
  for_each_cell(parts.mesh.interior(),
                [&](Index cell) { energy += field.totals(cell).energy * parts.mesh.volume(cell); });
  statistics.radiation_energy = radiation.model().constants.energy_ratio() * parallel::sum(energy);
  statistics.absorbed_starlight = parallel::sum(radiation.luminosity().absorbed);
  statistics.radiation_substeps = radiation.substeps();
  statistics.implicit_solves = parallel::sum(radiation.counters().solves);
  statistics.implicit_iterations = parallel::sum(radiation.counters().iterations);
  statistics.floors += parallel::sum(radiation.counters().floors);
  return statistics;
}

std::array<std::int64_t, 2> Simulation::halo_bytes() const {
  return {parts_->fluid.halo_bytes(), parts_->radiation ? parts_->radiation->halo_bytes() : 0};
}

}  // namespace halfmoon
