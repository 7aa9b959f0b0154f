// Orbital advection as a part of the step: it gives the fluid the rings' speeds, and shifts the
// rings once the fluid has done the rest. Radiation belongs to the grid, and is not shifted.
#pragma once

#include "Disk/Orbit/ring_speeds.hpp"
#include "Disk/Orbit/shift.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

class OrbitalAdvection final : public Operator {
 public:
  explicit OrbitalAdvection(const OperatorContext& context);

  static bool is_used(const Config& config) { return config.fluid.orbit.enabled; }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);

  double advance(const Interval& interval) override;
  bool takes_steps() const override { return !matter_.is_frozen(); }
  StepEstimate estimate_step() override;

  std::vector<OutputVariable> outputs() override;
  std::vector<TextFile> companions() override;
  void continue_from_companion(const TextFile& companion) override;
  void continue_from_outputs(double time) override;
  SavedState saved_state() override;
  void resume(double time) override;

  void add_statistics(Statistics& statistics) override;

 private:
  /// PLUTO's FARGO keeps the speeds from step to step. Otherwise they follow from the gas.
  bool has_memory() const { return config_.form != FargoForm::none; }
  double shear_limit() const;

  const OrbitConfig& config_;
  const FluidHooks& hooks_;
  const Mesh& mesh_;
  Matter& matter_;
  orbit::RingSpeeds speeds_;
  orbit::Shift shift_;
  Field residual_;  ///< for outputs
  std::int64_t floors_ = 0;
};

}  // namespace halfmoon
