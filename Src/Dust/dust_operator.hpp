// Dust as a part of the step: where each species lies, and the fluids among them.
#pragma once

#include <memory>

#include "Step/operator.hpp"

namespace halfmoon {

class DustOperator final : public Operator {
 public:
  explicit DustOperator(const OperatorContext& context);
  ~DustOperator() override;

  /// Also without species, so that it can refuse the hooks.
  static bool is_used(const Config& /*config*/) { return true; }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);
  static FixedSettings fixed_settings(const Config& config);

  /// The fluids have moved with the gas already.
  double advance(const Interval& interval) override;
  bool takes_steps() const override;
  StepEstimate estimate_step() override;
  /// Lays the dust out anew.
  void follow_matter(double time) override;

  std::vector<OutputVariable> outputs() override;
  void continue_from_outputs(double time) override;
  SavedState saved_state() override;
  void resume(double time) override;

  void describe(Index index, Cell& cell) override;
  void add_statistics(Statistics& statistics) override;

 private:
  struct Parts;

  void find_profiles();
  void start_fluids();
  /// Of a species that is no fluid.
  double density_of(int species, Index cell);

  std::unique_ptr<Parts> parts_;
  Field densities_;  ///< for outputs, of the species that are no fluids
  /// 0 after a checkpoint that lacks them, and otherwise 1.
  double knows_fluids_ = 1;
  double knows_profiles_ = 1;
};

}  // namespace halfmoon
