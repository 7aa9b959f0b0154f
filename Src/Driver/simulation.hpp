// The physics of a run: the fluid, the radiation and their coupling. It knows nothing of files.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Grid/mesh.hpp"

namespace halfmoon {

struct Config;
struct Problem;

/// How the physics talks to the user. Every rank makes the same calls.
struct Reporter {
  std::function<void(const std::string&)> note;
  std::function<void(const std::string&)> warning;
  /// A line about a long computation outside the time loop, and the fraction of it that is done.
  std::function<void(const std::string&, double fraction)> progress;
};

/// Totals over all ranks, since the program started.
struct Statistics {
  std::int64_t radiation_substeps = 0;
  std::int64_t implicit_solves = 0;
  std::int64_t implicit_iterations = 0;
  std::int64_t floors = 0;
  std::int64_t retried_steps = 0;
  double gas_energy = 0;          ///< thermal, kinetic and magnetic
  double radiation_energy = 0;    ///< times c/ĉ, so that the sum of the two is conserved
  double absorbed_starlight = 0;  ///< per unit time
};

/// The longest steps that the present state allows.
struct StableSteps {
  std::optional<double> fluid;      ///< absent if the gas is frozen
  std::optional<double> radiation;  ///< for signals at ĉ in every direction
};

/// All member functions are collective, and all ranks throw the same `Error` or none.
class Simulation {
 public:
  /// Builds the solvers and sets the problem's initial state.
  Simulation(const Config& config, const Problem& problem, const Mesh& mesh, Reporter reporter);
  ~Simulation();

  /// Bytes that a rank with a block of this shape needs.
  static std::int64_t memory_needed(const Config& config, const Shape& shape);

  /// Whether the run starts by solving for equilibrium, and whether that is all it does.
  bool needs_equilibrium() const;
  bool only_equilibrium() const;
  void solve_equilibrium();

  /// Takes one step and returns the largest stable next one. If it throws and `state_is_good()`,
  /// the state is that before the part of the step that failed.
  double advance(double time, double dt);
  bool state_is_good() const;
  /// Finds them by a fluid step of no length, which also tries the fluid's hooks.
  StableSteps stable_steps();
  /// No step may be longer than this, not even the first. Infinite where the gas moves.
  double step_limit() const;

  /// The output variables in PLUTO's order, then `temp`, then the user's, brought up to date.
  std::vector<Variable> output_variables(double time);
  /// Calls the problem's analysis hook.
  void analyse(double time, std::int64_t step);

  /// To write a checkpoint, read through this. To restart, write through it and call `resume`.
  SavedState saved_state();
  void resume(double time);
  /// Takes up a state that was written through `output_variables`, such as one of PLUTO's.
  void continue_from_outputs(double time);

  Statistics statistics() const;
  /// Bytes that this rank sends to others in one fluid stage and in one radiation stage.
  std::array<std::int64_t, 2> halo_bytes() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace halfmoon
