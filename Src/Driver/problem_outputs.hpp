// The output variables that a problem adds to those of the operators.
#pragma once

#include "Driver/running_solution.hpp"

namespace halfmoon {

class ProblemOutputs {
 public:
  /// Throws if `uservar` lists a variable that the problem does not give.
  ProblemOutputs(const Config& config, const Problem& problem, const Mesh& mesh);

  /// Computes them. Each replaces any other variable of its name. Collective.
  void add_to(std::vector<OutputVariable>& outputs, const RunningSolution& solution);
  void warn_of_replaced(const std::vector<OutputVariable>& others, const Reporter& reporter) const;

 private:
  const Problem& problem_;
  std::vector<std::string> names_;
  Field values_;
};

}  // namespace halfmoon
