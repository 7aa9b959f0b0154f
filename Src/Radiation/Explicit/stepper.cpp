#include "Radiation/Explicit/stepper.hpp"

#include "Core/runge_kutta.hpp"
#include "Grid/communicator.hpp"
#include "Radiation/Explicit/imex_ssp2.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

int states_needed(const RadiationConfig& config, const SchemeConfig& scheme) {
  return config.imex_ssp2 || scheme.time_stepping == TimeStepping::rk3 ? 3 : 2;
}

}  // namespace

Stepper::Stepper(GridState& state)
    : state_(state),
      model_(state.model()),
      mesh_(state.mesh()),
      states_{{state.radiation(), state.absorber()}},
      ghosts_(model_, mesh_),
      sweep_(state) {}

std::size_t Stepper::doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config, const SchemeConfig& scheme) {
  const int per_state = layout.variables() + absorber::variables;
  return Field::doubles_for(shape, (states_needed(config, scheme) - 1) * per_state) +
         StageSweep::doubles_for(shape, layout);
}

/// Stages take their room only when they are needed, which is after the search for equilibrium.
void Stepper::add_stages(std::size_t states) {
  while (states_.size() < states) {
    states_.push_back({fields_.emplace_back(mesh_.shape(), model_.layout.variables()),
                       fields_.emplace_back(state_.absorber())});
  }
}

void Stepper::gas_changed() {
  sweep_.set_extinction(states_[0]);
  // The stages write only what can change, and need the rest.
  const bool all_changes =
      model_.config.mode == RadiationMode::real_time && !model_.config.freeze_gas;
  const std::ptrdiff_t lasting =
      state_.absorber().pitch() * (all_changes ? absorber::momentum : absorber::variables);
  for (std::size_t n = 1; n < states_.size(); ++n) {
    for_each_row(mesh_.interior(), [&](int j, int k) {
      std::copy_n(state_.absorber().row(0, j, k), lasting - line_doubles,
                  states_[n].absorber.row(0, j, k));
    });
  }
}

/// IMEX1: each stage of the fluid's scheme is an explicit transport and an implicit exchange.
void Stepper::runge_kutta(double time, double dt, TimeStepping scheme, bool local_steps) {
  const std::vector<Stage> stages = stages_of(scheme);
  for (int n = 0; n < std::ssize(stages); ++n) {
    const bool is_last = n + 1 == std::ssize(stages);
    ghosts_.fill(field_of(states_[n]), n + 1, time + stages[n].time * dt);
    if (is_last && !local_steps) {
      // The last moment at which a boundary hook's failure leaves a state that is worth saving.
      if (ghosts_.has_hooks()) parallel::throw_if_any();
      is_intact_ = false;
    }
    const StageState result = states_[is_last && n > 0 ? 0 : n + 1];
    sweep_.take(
        {states_[0], states_[n], states_[n], result, stages[n].keep, dt, dt, true, local_steps});
  }
  if (stages.size() > 1) return;
  std::swap(states_[0].radiation, states_[1].radiation);
  std::swap(states_[0].absorber, states_[1].absorber);
}

double Stepper::advance(double time, double dt) {
  add_stages(states_needed(model_.config, model_.scheme));
  if (model_.config.imex_ssp2) {
    is_intact_ = false;
    const auto fill_ghosts = [&](StageState state, int stage, double its_time) {
      ghosts_.fill(field_of(state), stage, its_time);
    };
    imex_ssp2(model_, sweep_, fill_ghosts, {states_[0], states_[1], states_[2]}, time, dt);
  } else {
    runge_kutta(time, dt, model_.scheme.time_stepping, false);
  }
  std::array<double, 2> shared{sweep_.take_rate(), parallel::deferred_failure() ? 1.0 : 0.0};
  parallel::max_in_place(shared);
  if (shared[1] > 0) parallel::throw_if_any();
  is_intact_ = true;
  return shared[0];
}

void Stepper::pseudo_time_step(double time) {
  add_stages(2);
  runge_kutta(time, 0, TimeStepping::rk2, true);
}

}  // namespace halfmoon::radiation
