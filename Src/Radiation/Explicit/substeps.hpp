// Explicit transport in time: equal substeps, as few as are stable.
#pragma once

#include "Radiation/Explicit/stepper.hpp"
#include "Radiation/integrator.hpp"

namespace halfmoon::radiation {

class Substeps final : public Integrator {
 public:
  explicit Substeps(GridState& state);

  double advance(double time, double duration) override;
  double step_limit() const override { return substep_; }
  StepEstimate estimate_step() const override { return {.substep = safest_substep()}; }
  bool is_intact() const override { return stepper_.is_intact(); }
  SavedState saved_state() override { return {{}, {{"radiation_substep", &substep_}}}; }
  void add_statistics(Statistics& statistics) const override;
  std::int64_t halo_bytes() const override { return stepper_.halo_bytes(); }

 private:
  double safest_substep() const;

  const Model& model_;
  const Mesh& mesh_;
  Stepper stepper_;
  double substep_;
  std::int64_t substeps_ = 0;
};

}  // namespace halfmoon::radiation
