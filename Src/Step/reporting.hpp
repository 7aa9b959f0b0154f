// What operators tell the user, and put into the run's files. They do not write anything
// themselves.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "Grid/field.hpp"

namespace halfmoon {

/// Gets a line about a long computation and the fraction of it that is done. It may throw.
using ProgressCallback = std::function<void(const std::string& line, double fraction)>;

/// Every rank makes the same calls.
struct Reporter {
  std::function<void(const std::string&)> note;
  std::function<void(const std::string&)> warning;
  ProgressCallback progress;
};

/// For the log: totals over all ranks. Counts run from the start of the program.
struct Statistics {
  /// Shown as the ratio of the two counts' growth, followed by the label.
  struct Ratio {
    std::string label;
    std::int64_t count = 0;
    std::optional<std::int64_t> per;  ///< the steps, if absent
    int decimals = 1;
  };
  struct Amount {
    std::string name;
    double value = 0;
  };

  double total_energy() const {
    double sum = 0;
    for (const Amount& energy : energies) sum += energy.value;
    return sum;
  }

  std::vector<Ratio> ratios;
  std::int64_t floors = 0;
  std::int64_t retried_steps = 0;
  std::vector<Amount> energies;  ///< whose sum a closed box conserves
  std::vector<Amount> powers;    ///< that change this sum
  std::vector<Amount> repairs;   ///< energy that a solver has had to restore, summed in size
};

struct OutputVariable {
  /// Files list the variables in this order.
  enum class Group { gas, radiation, carried, derived, problem, dust };
  /// What it means to a run that goes on from an output without a checkpoint.
  enum class Role { none, optional, required, required_and_positive };

  Variable variable;
  Group group = Group::derived;
  Role role = Role::none;
};

/// A small file that describes the run to the tools that read its outputs.
struct TextFile {
  std::string name;
  std::string text;
};

/// Rows for a text file that grows with the run. Each begins with the number of the step.
struct Record {
  std::string file;
  std::string header;  ///< begins with "# Halfmoon"
  std::string rows;
};

/// For `-check`: what the present state allows.
struct StepEstimate {
  std::optional<double> step;     ///< of the whole run
  std::optional<double> substep;  ///< of an operator that divides the step as it needs
};

}  // namespace halfmoon
