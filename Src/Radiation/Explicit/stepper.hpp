// The radiation on one grid, and the explicit steps that advance it.
#pragma once

#include <deque>

#include "Radiation/Explicit/stage_sweep.hpp"
#include "Radiation/ghosts.hpp"

namespace halfmoon::radiation {

class Stepper {
 public:
  /// Works on `absorber`, or on a field of its own if that is null, as a coarser grid does.
  Stepper(const Model& model, const Mesh& mesh, Field* absorber = nullptr);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  static std::size_t doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config, const SchemeConfig& scheme);

  const Model& model() const { return model_; }
  const Mesh& mesh() const { return mesh_; }
  Field& radiation() { return states_[0].radiation; }
  Field& absorber() { return states_[0].absorber; }
  Field& sources() { return sources_; }
  /// One variable a dust species, or none if the problem has no `dust_abundance`.
  Field& abundances() { return abundances_; }
  RadiationField field() { return field_of(states_[0]); }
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
  Field& new_field(int variables);
  void add_stages(std::size_t states);
  RadiationField field_of(StageState state);
  void runge_kutta(double time, double dt, TimeStepping scheme, bool local_steps);

  const Model& model_;
  const Mesh& mesh_;
  std::deque<Field> fields_;
  std::vector<StageState> states_;  ///< the solution, then the stages
  Field sources_;
  Field abundances_;
  Ghosts ghosts_;
  StageSweep sweep_;
  bool is_intact_ = true;
};

}  // namespace halfmoon::radiation
