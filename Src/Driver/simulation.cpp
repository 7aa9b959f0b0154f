#include "Driver/simulation.hpp"

#include <algorithm>

#include "Disk/hydrostatic.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

template <class T>
void append(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

void keep_shorter(std::optional<double>& step, const std::optional<double>& other) {
  if (other) step = std::min(step.value_or(no_limit), *other);
}

}  // namespace

Simulation::Simulation(const Config& config, const Problem& problem, const Mesh& mesh,
                       Reporter reporter, const std::vector<OperatorKind>& kinds)
    : reporter_(std::move(reporter)),
      matter_(config.fluid, mesh, problem, config.radiation.freeze_gas),
      context_{config, problem, mesh, matter_, reporter_},
      problem_outputs_(config, problem, mesh) {
  if (!problem.initial) throw Error("the problem sets no `initial` state");
  for (const OperatorKind& kind : kinds) {
    if (!kind.is_used(config)) continue;
    Operator& physics = *operators_.emplace_back(kind.create(context_));
    names_.emplace_back(kind.name);
    if (physics.takes_steps()) schedule_.add(physics, kind.splitting);
  }
  if (!problem.outputs.empty()) problem_outputs_.warn_of_replaced(operators_outputs(), reporter_);
  if (!needs_equilibrium()) begin();
}

void Simulation::begin() {
  matter_.mark_start();
  for (const auto& physics : operators_) physics->begin();
}

std::int64_t Simulation::memory_needed(const Config& config, const Shape& shape) {
  std::int64_t bytes = 0;
  for (const OperatorKind& kind : operator_kinds()) {
    if (kind.is_used(config)) bytes += kind.memory_needed(config, shape);
  }
  return bytes;
}

FixedSettings Simulation::fixed_settings(const Config& config) {
  FixedSettings settings;
  for (const OperatorKind& kind : operator_kinds()) settings.merge(kind.fixed_settings(config));
  return settings;
}

bool Simulation::needs_equilibrium() const {
  return context_.config.radiation.mode != RadiationMode::real_time;
}

bool Simulation::only_equilibrium() const {
  return context_.config.radiation.mode == RadiationMode::equilibrium;
}

void Simulation::solve_equilibrium() {
  const auto find_equilibrium = [&](const ProgressCallback& progress) {
    std::vector<std::string> lines;
    for (const auto& physics : operators_) append(lines, physics->find_equilibrium(progress));
    return lines;
  };
  const auto follow_matter = [&] {
    matter_.follow_absorber();
    for (const auto& physics : operators_) physics->follow_matter(0);
  };
  const std::vector<std::string> lines =
      context_.config.radiation.mode == RadiationMode::hydrostatic_first
          ? find_hydrostatic_equilibrium(context_, {find_equilibrium, follow_matter})
          : find_equilibrium(reporter_.progress);
  for (const std::string& line : lines) reporter_.note(line);
  begin();
}

bool Simulation::is_intact() const { return std::ranges::all_of(operators_, &Operator::is_intact); }

double Simulation::step_limit() const {
  double limit = no_limit;
  for (const auto& physics : operators_) limit = std::min(limit, physics->step_limit());
  return limit;
}

StepEstimate Simulation::estimate_step() {
  StepEstimate shortest;
  for (const auto& physics : operators_) {
    if (!physics->takes_steps()) continue;
    const StepEstimate estimate = physics->estimate_step();
    keep_shorter(shortest.step, estimate.step);
    keep_shorter(shortest.substep, estimate.substep);
  }
  return shortest;
}

std::vector<OutputVariable> Simulation::operators_outputs() {
  std::vector<OutputVariable> outputs;
  const auto name_of = [](const OutputVariable& output) { return output.variable.name; };
  for (const auto& physics : operators_) {
    for (const OutputVariable& output : physics->outputs()) {
      const auto earlier = std::ranges::find(outputs, name_of(output), name_of);
      (earlier == outputs.end() ? outputs.emplace_back() : *earlier) = output;
    }
  }
  return outputs;
}

std::vector<OutputVariable> Simulation::outputs(double time) {
  std::vector<OutputVariable> outputs = operators_outputs();
  problem_outputs_.add_to(outputs, solution(time, 0));
  std::ranges::stable_sort(outputs, {}, &OutputVariable::group);
  return outputs;
}

std::vector<Variable> Simulation::output_variables(double time) {
  std::vector<Variable> variables;
  for (const OutputVariable& output : outputs(time)) variables.push_back(output.variable);
  return variables;
}

std::vector<Record> Simulation::records(double time, std::int64_t step) {
  std::vector<Record> records;
  for (const auto& physics : operators_) append(records, physics->records(time, step));
  return records;
}

std::vector<TextFile> Simulation::companions() {
  std::vector<TextFile> files;
  for (const auto& physics : operators_) append(files, physics->companions());
  return files;
}

void Simulation::continue_from_companions(const std::function<TextFile(const TextFile&)>& read) {
  for (const auto& physics : operators_) {
    for (const TextFile& expected : physics->companions())
      physics->continue_from_companion(read(expected));
  }
}

void Simulation::note_new_start(bool is_new, double time) const {
  if (is_new && time > 0)
    reporter_.note(
        "The first state was not saved, so damping and cooling take this one in its place");
}

void Simulation::continue_from_outputs(double time) {
  note_new_start(matter_.replace_unknown_start(), time);
  for (const auto& physics : operators_) physics->continue_from_outputs(time);
}

RunningSolution Simulation::solution(double time, std::int64_t step) {
  return {context_.mesh, matter_, operators_, time, step};
}

void Simulation::analyse(double time, std::int64_t step) {
  if (!context_.problem.analysis) return;
  parallel::attempt_together([&] { context_.problem.analysis(solution(time, step)); });
}

SavedState Simulation::saved_state() {
  SavedState state = matter_.saved_state();
  for (const auto& physics : operators_) {
    const SavedState more = physics->saved_state();
    append(state.variables, more.variables);
    append(state.scalars, more.scalars);
  }
  return state;
}

void Simulation::resume(double time) {
  matter_.resume();
  note_new_start(matter_.replace_unknown_start(), time);
  for (const auto& physics : operators_) physics->resume(time);
}

Statistics Simulation::statistics() {
  Statistics statistics;
  for (const auto& physics : operators_) physics->add_statistics(statistics);
  return statistics;
}

std::vector<TextFile> Simulation::descriptions() const {
  std::vector<TextFile> files;
  for (const auto& physics : operators_) append(files, physics->descriptions());
  return files;
}

std::vector<std::pair<std::string, double>> Simulation::halo_bytes() const {
  std::vector<std::pair<std::string, double>> traffic;
  for (std::size_t n = 0; n < operators_.size(); ++n) {
    const double bytes = parallel::max(static_cast<double>(operators_[n]->halo_bytes()));
    if (bytes > 0) traffic.emplace_back(names_[n], bytes);
  }
  return traffic;
}

}  // namespace halfmoon
