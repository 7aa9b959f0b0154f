#pragma once

#include "Step/operator.hpp"

namespace halfmoon {

/// dT/dt = -(T - T₀)/t_cool at constant density, with t_cool = β/Ω or from a hook. The solution is
/// exact for a constant t_cool, so any step will do.
class Cooling final : public Operator {
 public:
  explicit Cooling(const OperatorContext& context);

  static bool is_used(const Config& config) { return config.disk.cools; }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);

  double advance(const Interval& interval) override;
  StepEstimate estimate_step() override;

 private:
  void ask_hook(double time);

  const FluidHooks& hooks_;
  const Mesh& mesh_;
  Matter& matter_;
  RowTable times_;
  RowTable shares_;  ///< of the way to T₀, in this step
  const Field* start_ = nullptr;
  Field reference_;  ///< p/ρ, if a hook gives it
};

/// T over p/ρ: in kelvin if the run has units, and otherwise 1.
double temperature_scale(const Problem& problem);

}  // namespace halfmoon
