// The fluid as a part of the step.
#pragma once

#include "Fluid/fluid.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

/// It also gives the gas its initial state and its outputs, so every run has it, and has it first.
class FluidOperator final : public Operator {
 public:
  explicit FluidOperator(const OperatorContext& context);

  static bool is_used(const Config& /*config*/) { return true; }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);
  static FixedSettings fixed_settings(const Config& config);

  double advance(const Interval& interval) override;
  bool takes_steps() const override { return !matter_.is_frozen(); }
  StepEstimate estimate_step() override;

  std::vector<OutputVariable> outputs() override;
  void continue_from_outputs(double time) override;
  void resume(double /*time*/) override { solver_.require_physical(); }

  void add_statistics(Statistics& statistics) override;
  std::int64_t halo_bytes() const override { return solver_.halo_bytes(); }

 private:
  void warn_of_collapse(double time, double stable_step);

  Matter& matter_;
  const Reporter& reporter_;
  Fluid solver_;
  double usual_step_ = 0;  ///< the longest stable one since the start or the last warning
};

}  // namespace halfmoon
