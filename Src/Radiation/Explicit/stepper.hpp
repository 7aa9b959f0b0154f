// The radiation on one grid, and the steps that advance it.
#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "Grid/boundaries.hpp"
#include "Radiation/Exchange/exchange.hpp"
#include "Radiation/Explicit/transport.hpp"
#include "Radiation/radiation_field.hpp"

namespace halfmoon::radiation {

/// A mirror that reverses the components with negative `signs` maps each sector to its twin.
Image mirror_image(const Layout& layout, int variable, const Vector& signs);

class Stepper {
 public:
  Stepper(const Model& model, const Mesh& mesh);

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
  const Counters& counters() const { return exchange_->counters; }
  std::int64_t halo_bytes() const { return boundaries_.bytes_sent(); }

  /// Call after changing the gas from outside. A failure of the opacity hook is deferred.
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
  struct State {
    Field radiation;
    Field absorber;
  };

  /// result = keep × base + (1 - keep) × Exchange(start + transport_dt × Transport(state)).
  struct Sweep {
    State& state;
    const State& start;
    State& result;
    double keep = 0;
    double transport_dt = 0;
    double exchange_dt = 0;
    bool exchanges = true;
    bool local_steps = false;
  };

  void add_stages(std::size_t states);
  RadiationField field_of(State& state);
  void fill_ghosts(State& state, double time);
  void fill_side(RadiationField& field, Side side, const Box& ghosts, double time);
  void sweep(const Sweep& sweep);
  void sweep_rows(const Sweep& sweep);
  void exchange_row(const Sweep& sweep, StepRows steps, int j, int k);
  void set_local_steps(const Field& state, int j, int k);
  void runge_kutta(double time, double dt, TimeStepping scheme, bool local_steps);
  void imex_ssp2(double time, double dt);

  const Model& model_;
  const Mesh& mesh_;
  std::deque<State> states_;  ///< the solution, then the stages
  Field sources_;
  Field abundances_;
  Boundaries boundaries_;
  Transport transport_;
  std::unique_ptr<EnergyExchange> exchange_;
  double rate_ = 0;
  bool is_intact_ = true;

  Field transport_step_;  ///< this and the rest are single rows
  Field exchange_step_;
  Field local_steps_;
  Field updated_;
  Field coefficients_;
  Field gas_;
};

}  // namespace halfmoon::radiation
