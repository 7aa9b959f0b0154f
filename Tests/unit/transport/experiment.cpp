#include "transport/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "Core/error.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::testing {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The extra key `split_among_ranks` names the one axis that MPI may divide.
Config config_of(const Lines& changes, const std::vector<ClosureInfo>& known) {
  const Lines defaults{{"PHYSICS", "HD"},       {"DIMENSIONS", "1"},   {"GEOMETRY", "CARTESIAN"},
                       {"RADIATION", "YES"},    {"UNIT_DENSITY", "1"}, {"UNIT_LENGTH", "1"},
                       {"Solver", "hll"},       {"CFL", "0.3"},        {"tstop", "1"},
                       {"first_dt", "1"},       {"dbl", "1 -1"},       {"freeze_gas", "yes"},
                       {"write_sectors", "yes"}};
  InputFiles files;
  for (const auto& [key, value] : defaults + direction(0, "0 4 u 1", "periodic") + changes) {
    if (key == "split_among_ranks") continue;
    const bool is_macro = key != "CFL" && std::ranges::none_of(key, ::islower);
    (is_macro ? files.definitions : files.ini) +=
        fmt::format("{}{} {}\n", is_macro ? "#define " : "", key, value);
  }
  const Setup setup = read_setup(files, known);
  if (!setup.warnings.empty()) throw Error("a test's input draws a warning: " + setup.warnings[0]);
  Config config = setup.config;
  if (changes.contains("split_among_ranks")) {
    config.grid.ranks = {1, 1, 1};
    config.grid.ranks.at(std::stoi(changes.at("split_among_ranks"))) = parallel::size();
  }
  return config;
}

}  // namespace

Lines operator+(Lines lines, const Lines& changes) {
  for (const auto& [key, value] : changes) lines[key] = value;
  return lines;
}

std::ostream& operator<<(std::ostream& stream, const Lines& lines) {
  for (const auto& [key, value] : lines) stream << key << ' ' << value << "; ";
  return stream;
}

Lines direction(int axis, const std::string& patch, const std::string& lower,
                const std::string& upper) {
  const std::string name = fmt::format("X{}-", axis + 1);
  return {{"DIMENSIONS", std::to_string(axis + 1)},
          {name + "grid", "1 " + patch},
          {name + "beg", lower},
          {name + "end", upper.empty() ? lower : upper}};
}

Lines closure(const std::string& name, int split_axis, int second_axis) {
  constexpr std::array axes{"IDIR", "JDIR", "KDIR"};
  Lines lines{{"RADIATION_CLOSURE", name}, {"RADIATION_SPLIT_DIR", axes.at(split_axis)}};
  if (second_axis >= 0) lines["RADIATION_SPLIT_DIR2"] = axes.at(second_axis);
  return lines;
}

std::vector<Lines> each_closure() {
  return {closure("M1"), closure("HALF_MOMENT"), closure("QUADRANT"), closure("OCTANT")};
}

std::vector<Lines> each_splitting() {
  std::vector<Lines> all{closure("M1"), closure("OCTANT")};
  for (int axis = 0; axis < 3; ++axis) {
    all.push_back(closure("HALF_MOMENT", axis));
    all.push_back(closure("QUADRANT", axis, (axis + 1) % 3));
  }
  return all;
}

Lines three_groups() { return {{"group_edges", "5e12 1e13"}}; }

std::vector<Lines> gray_and_grouped() {
  std::vector<Lines> all = each_closure();
  for (const Lines& gray : each_closure()) all.push_back(gray + three_groups());
  return all;
}

double largest_error(const Values& found, const Values& expected) {
  const Values difference = std::abs(found - expected);
  return std::isnan(difference.sum()) ? infinity : difference.max() / std::abs(expected).max();
}

double mean_error(const Values& found, const Values& expected) {
  return std::abs(found - expected).sum() / std::abs(expected).sum();
}

Experiment::Experiment(const Lines& lines, Initial initial, const Prepare& prepare,
                       const std::vector<OperatorKind>& kinds,
                       const std::vector<ClosureInfo>& known)
    : config_(config_of(lines, known)), problem_(config_), mesh_(config_.grid) {
  problem_.light_speed = 1;
  problem_.radiation_constant = std::pow(warm, -4);
  problem_.gas_constant = warm;
  problem_.initial = std::move(initial);
  if (prepare) prepare(problem_);
  const auto ignore = [](const auto&...) {};
  simulation_ = std::make_unique<Simulation>(config_, problem_, mesh_,
                                             Reporter{ignore, ignore, ignore}, kinds);
  if (config_.radiation.freeze_gas) next_step_ = infinity;
}

void Experiment::step(double longest) {
  const double dt = std::min({longest, next_step_, simulation_->step_limit()});
  next_step_ = simulation_->advance(time_, dt);
  time_ += dt;
}

Experiment& Experiment::run(double duration) {
  for (const double end = time_ + duration; time_ < end * (1 - 1e-14);) step(end - time_);
  return *this;
}

Experiment& Experiment::run(double duration, int steps) {
  for (int n = 0; n < steps; ++n, time_ += duration / steps) {
    simulation_->advance(time_, duration / steps);
  }
  return *this;
}

Experiment& Experiment::take_steps(int steps) {
  for (int n = 0; n < steps; ++n) step(infinity);
  return *this;
}

Values Experiment::gather(const std::function<double(Index)>& value) const {
  Values values(-infinity, mesh_.domain().size());
  const Index first = mesh_.block().begin;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const int row = first[1] + cell[1] + cells()[1] * (first[2] + cell[2]);
    values[first[0] + cell[0] + cells()[0] * row] = value(cell);
  });
  parallel::max_in_place({std::begin(values), values.size()});
  return values;
}

Values Experiment::operator[](const std::string& name) {
  for (const Variable& variable : simulation_->output_variables(time_)) {
    if (variable.name != name) continue;
    return gather([&](Index cell) { return (*variable.field)(variable.index, cell); });
  }
  throw Error("there is no output variable " + name);
}

Values Experiment::sectors(const std::string& moment, const std::string& signs) {
  const std::string pattern = moment + "_1" + signs;
  const auto fits = [](char wanted, char given) { return wanted == '?' || wanted == given; };
  Values sum(0.0, mesh_.domain().size());
  for (const std::string& name : radiation_names()) {
    if (std::ranges::equal(pattern, name, fits)) sum += (*this)[name];
  }
  return sum;
}

std::vector<std::string> Experiment::radiation_names() {
  std::vector<std::string> names;
  for (const Variable& variable : simulation_->output_variables(time_)) {
    if (variable.name.starts_with("enr") || variable.name.starts_with("fr")) {
      names.push_back(variable.name);
    }
  }
  return names;
}

Values Experiment::at_centres(const std::function<double(Position)>& function) const {
  return gather([&](Index cell) { return function(mesh_.centre(cell)); });
}

Values Experiment::volumes() const {
  return gather([&](Index cell) { return mesh_.volume(cell); });
}

}  // namespace halfmoon::testing
