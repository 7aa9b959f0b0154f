// Radiation as a part of the step.
#pragma once

#include "Radiation/radiation.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

class RadiationOperator : public Operator {
 public:
  explicit RadiationOperator(const OperatorContext& context);

  static std::int64_t memory_needed(const Config& config, const Shape& shape);
  static FixedSettings fixed_settings(const Config& config);

  double advance(const Interval& interval) override;
  /// Moving gas sets the step, which explicit radiation divides.
  double step_limit() const override;
  bool is_intact() const override { return solver_.integrator().is_intact(); }
  StepEstimate estimate_step() override { return solver_.integrator().estimate_step(); }

  std::vector<std::string> find_equilibrium(const ProgressCallback& progress) override;
  void follow_matter(double time) override;

  std::vector<OutputVariable> outputs() override;
  void continue_from_outputs(double time) override;
  SavedState saved_state() override { return solver_.saved_state(); }
  void resume(double time) override;

  std::vector<TextFile> descriptions() const override;
  void describe(Index index, Cell& cell) override;
  void add_statistics(Statistics& statistics) override;
  std::int64_t halo_bytes() const override { return solver_.integrator().halo_bytes(); }

 private:
  /// The solver, with the matter as it is now.
  Radiation& solver();
  void introduce(const OperatorContext& context) const;
  void follow_step(const Interval& interval);
  void warn_of_slow_light();

  Mesh mesh_;  ///< with the sides that the light has
  Matter& matter_;
  const Reporter& reporter_;
  Radiation solver_;
  std::int64_t steps_ = 0;
  bool warned_of_slow_light_ = false;
};

// The two integrators have different places in a step, so the list of operators tells them apart.
struct ExplicitRadiation final : RadiationOperator {
  using RadiationOperator::RadiationOperator;
  static bool is_used(const Config& config) {
    return config.radiation.enabled && !config.radiation.is_implicit;
  }
};

struct ImplicitRadiation final : RadiationOperator {
  using RadiationOperator::RadiationOperator;
  static bool is_used(const Config& config) { return config.radiation.is_implicit; }
};

}  // namespace halfmoon
