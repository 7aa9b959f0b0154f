#include "Driver/problem_outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace halfmoon {
namespace {

/// Those of `uservar` in its order, then any others.
std::vector<std::string> names_of(const Config& config, const Problem& problem) {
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

}  // namespace

ProblemOutputs::ProblemOutputs(const Config& config, const Problem& problem, const Mesh& mesh)
    : problem_(problem),
      names_(names_of(config, problem)),
      values_(mesh.shape(), static_cast<int>(names_.size())) {}

void ProblemOutputs::add_to(std::vector<OutputVariable>& outputs, const RunningSolution& solution) {
  using Group = OutputVariable::Group;
  for (int v = 0; v < values_.variables(); ++v) {
    const std::string& name = names_[v];
    solution.for_each_value(problem_.outputs.at(name),
                            [&](Index cell, double value) { values_(v, cell) = value; });
    std::erase_if(outputs,
                  [&](const OutputVariable& other) { return other.variable.name == name; });
    outputs.push_back(
        {{name, &values_, v},
         problem_.radiation_outputs.contains(name) ? Group::radiation : Group::problem});
  }
}

void ProblemOutputs::warn_of_replaced(const std::vector<OutputVariable>& others,
                                      const Reporter& reporter) const {
  for (const OutputVariable& other : others) {
    if (std::ranges::count(names_, other.variable.name) == 0) continue;
    reporter.warning(fmt::format(
        "the problem's output '{0}' replaces the solver's own {0} in all files, and so in plots "
        "and exports; give it another name to keep both",
        other.variable.name));
  }
}

}  // namespace halfmoon
