// The diffusive terms that say RK_LEGENDRE, as a part of the step.
#pragma once

#include "Step/operator.hpp"

namespace halfmoon {

class SplitDiffusion final : public Operator {
 public:
  explicit SplitDiffusion(const OperatorContext& context);
  ~SplitDiffusion() override;

  static bool is_used(const Config& config) {
    return config.fluid.diffusion.split.any() && !config.radiation.freeze_gas;
  }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);

  double advance(const Interval& interval) override;
  StepEstimate estimate_step() override;
  void add_statistics(Statistics& statistics) override;

 private:
  struct Parts;

  /// Writes the spare gas, and returns whether that is fit to keep.
  bool try_piece(const Field& gas, double dt, double explicit_step);

  Matter& matter_;
  std::unique_ptr<Parts> parts_;
  std::int64_t stages_ = 0;
  std::int64_t floors_ = 0;
};

}  // namespace halfmoon
