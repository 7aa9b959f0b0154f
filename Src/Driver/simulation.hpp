// The physics of a run: the matter, and the operators that work on it. It knows nothing of files,
// nor what the operators do.
#pragma once

#include "Driver/operators.hpp"
#include "Driver/problem_outputs.hpp"
#include "Step/schedule.hpp"

namespace halfmoon {

/// All member functions are collective, and all ranks throw the same `Error` or none.
class Simulation {
 public:
  /// Builds the operators that the run uses, which set the problem's initial state.
  Simulation(const Config& config, const Problem& problem, const Mesh& mesh, Reporter reporter,
             const std::vector<OperatorKind>& kinds = operator_kinds());
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Bytes that a rank with a block of this shape needs.
  static std::int64_t memory_needed(const Config& config, const Shape& shape);
  static FixedSettings fixed_settings(const Config& config);

  /// Whether the run starts by solving for equilibrium, and whether that is all it does.
  bool needs_equilibrium() const;
  bool only_equilibrium() const;
  void solve_equilibrium();

  /// Takes one step and returns the largest stable next one. If it throws and `is_intact()`, the
  /// state is that before the part of the step that failed.
  double advance(double time, double dt, StepCount count = {}) {
    return schedule_.advance(time, dt, count);
  }
  bool is_intact() const;
  /// No step may be longer than this, not even the first.
  double step_limit() const;
  StepEstimate estimate_step();

  /// In the order of the files, and brought up to date.
  std::vector<OutputVariable> outputs(double time);
  std::vector<Variable> output_variables(double time);
  std::vector<Record> records(double time, std::int64_t step);
  std::vector<TextFile> companions();
  /// Gives the operators the companions that `read(expected)` returns.
  void continue_from_companions(const std::function<TextFile(const TextFile& expected)>& read);
  /// Takes up a state that was written through `outputs`.
  void continue_from_outputs(double time);
  /// Calls the problem's analysis hook.
  void analyse(double time, std::int64_t step);

  /// To write a checkpoint, read through this. To restart, write through it and call `resume`.
  SavedState saved_state();
  void resume(double time);

  Statistics statistics();
  std::vector<TextFile> descriptions() const;
  /// For each operator that sends any: its name, and the most bytes that a rank sends in a stage.
  std::vector<std::pair<std::string, double>> halo_bytes() const;

 private:
  void begin();
  void note_new_start(bool is_new, double time) const;
  std::vector<OutputVariable> operators_outputs();
  RunningSolution solution(double time, std::int64_t step);

  Reporter reporter_;
  Matter matter_;
  OperatorContext context_;
  ProblemOutputs problem_outputs_;
  Operators operators_;
  std::vector<std::string> names_;  ///< of the operators
  StepSchedule schedule_;
};

}  // namespace halfmoon
