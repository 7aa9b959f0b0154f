// One kind of physics, as the driver sees it. A step is a list of these; see Driver/operators.cpp.
#pragma once

#include <limits>
#include <map>
#include <memory>

#include "Core/config.hpp"
#include "Problem/problem.hpp"
#include "Step/matter.hpp"
#include "Step/reporting.hpp"

namespace halfmoon {

inline constexpr double no_limit = std::numeric_limits<double>::infinity();

/// What an operator is built from. All of it outlives the operator.
struct OperatorContext {
  const Config& config;
  const Problem& problem;
  const Mesh& mesh;
  Matter& matter;
  const Reporter& reporter;
};

/// Which step of the run is being taken.
struct StepCount {
  std::int64_t number = 0;   ///< of the steps before it
  bool is_recorded = false;  ///< whether `records` is asked for after it
};

/// The part of a step that an operator is to take.
struct Interval {
  enum class Part { whole, first_half, second_half };

  double start = 0;
  double length = 0;
  bool follows_others = false;  ///< whether other operators have worked since the step began
  Part part = Part::whole;
  StepCount count{};
};

/// The settings that give saved numbers their meaning, and that a restart must not change.
using FixedSettings = std::map<std::string, std::string>;
/// The value of one that a restart may still give.
inline constexpr const char* unset_setting = "unset";

/// Only `advance` must be written. Members are collective and throw on all ranks or on none, apart
/// from `describe`, `halo_bytes` and the three that follow `advance`.
class Operator {
 public:
  virtual ~Operator() = default;

  // An operator may hide these two. They are asked before anything is allocated.
  /// Bytes that a rank with a block of this shape needs.
  static std::int64_t memory_needed(const Config& /*config*/, const Shape& /*shape*/) { return 0; }
  /// Also asked of an operator that the run does not use.
  static FixedSettings fixed_settings(const Config& /*config*/) { return {}; }

  /// Returns the longest step that this operator allows next.
  virtual double advance(const Interval& interval) = 0;
  virtual bool takes_steps() const { return true; }
  /// No step may be longer than this, not even the first.
  virtual double step_limit() const { return no_limit; }
  /// After a failure: whether the state is still worth saving.
  virtual bool is_intact() const { return true; }
  virtual StepEstimate estimate_step() { return {}; }

  /// Brings the matter to its steady temperature, and returns lines for the log.
  virtual std::vector<std::string> find_equilibrium(const ProgressCallback& /*progress*/) {
    return {};
  }
  /// Called once in a fresh run, when its initial state is final.
  virtual void begin() {}
  /// Called when the density has changed outside a step.
  virtual void follow_matter(double /*time*/) {}

  /// Brought up to date. A variable replaces one of the same name from an earlier operator.
  virtual std::vector<OutputVariable> outputs() { return {}; }
  /// Takes up a state that was written through `outputs`.
  virtual void continue_from_outputs(double /*time*/) {}
  /// To write a checkpoint, read through this. To restart, write through it and call `resume`.
  virtual SavedState saved_state() { return {}; }
  virtual void resume(double /*time*/) {}

  /// Fills in its part of a cell, for the problem's output and analysis hooks.
  virtual void describe(Index /*index*/, Cell& /*cell*/) {}
  virtual void add_statistics(Statistics& /*statistics*/) {}
  virtual std::vector<TextFile> descriptions() const { return {}; }
  /// The rows that the present state adds to tables against time.
  virtual std::vector<Record> records(double /*time*/, std::int64_t /*step*/) { return {}; }
  /// Files that go with each dbl output, as NAME.NNNN.dbl.
  virtual std::vector<TextFile> companions() { return {}; }
  /// Before `continue_from_outputs`, with a file of the size that `companions` gives.
  virtual void continue_from_companion(const TextFile& /*companion*/) {}
  /// Bytes that this rank sends to others in one stage.
  virtual std::int64_t halo_bytes() const { return 0; }
};

/// When an operator works, relative to all that are listed before it.
enum class Splitting {
  after,   ///< the whole step, once they have taken theirs; of first order (Lie)
  around,  ///< half of the step before them and half after; of second order (Strang)
};

/// An entry of the list of operators.
struct OperatorKind {
  const char* name;
  Splitting splitting;
  bool (*is_used)(const Config&);
  std::int64_t (*memory_needed)(const Config&, const Shape&);
  FixedSettings (*fixed_settings)(const Config&);
  std::unique_ptr<Operator> (*create)(const OperatorContext&);
};

/// `T` needs a constructor from an `OperatorContext`, and a static `is_used(const Config&)`.
template <std::derived_from<Operator> T>
OperatorKind kind_of(const char* name, Splitting splitting) {
  return {name,
          splitting,
          T::is_used,
          T::memory_needed,
          T::fixed_settings,
          [](const OperatorContext& context) -> std::unique_ptr<Operator> {
            return std::make_unique<T>(context);
          }};
}

}  // namespace halfmoon
