// The explicit steps that advance the radiation on one grid.
#pragma once

#include <deque>

#include "Radiation/Explicit/stage_sweep.hpp"
#include "Radiation/ghosts.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

class Stepper {
 public:
  explicit Stepper(GridState& state);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Beyond those of the state.
  static std::size_t doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config, const SchemeConfig& scheme);

  const Counters& counters() const { return sweep_.counters(); }
  std::int64_t halo_bytes() const { return ghosts_.bytes_sent(); }

  /// Call after changing the absorber from outside. A failure of the opacity hook is deferred.
  void gas_changed();

  /// One substep. Returns the mean over directions of signal speed / length, at its largest on all
  /// ranks, in units of ĉ. All ranks throw if any fails.
  double advance(double time, double dt);
  /// After a failure: whether the state is still that before the substep.
  bool is_intact() const { return is_intact_; }

  /// One step towards equilibrium, with the longest stable step of each cell and group and no heat
  /// capacity. It does not change what the steady state is. A failure is deferred.
  void pseudo_time_step(double time);

 private:
  void add_stages(std::size_t states);
  RadiationField field_of(StageState stage) {
    return state_.field_of(stage.radiation, stage.absorber);
  }
  void runge_kutta(double time, double dt, TimeStepping scheme, bool local_steps);

  GridState& state_;
  const Model& model_;
  const Mesh& mesh_;
  std::deque<Field> fields_;
  std::vector<StageState> states_;  ///< the solution, then the stages
  Ghosts ghosts_;
  StageSweep sweep_;
  bool is_intact_ = true;
};

}  // namespace halfmoon::radiation
