#include "Radiation/Explicit/imex_ssp2.hpp"

#include <numbers>

#include "Radiation/Explicit/blend.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

/// result = a x + (1 - a) y.
void blend(const Model& model, const Field& density, StageState result, double a, StageState x,
           StageState y) {
  const double b = 1 - a;
  const Field& like = result.radiation;
  for_each_row(like.shape().interior(), [&](int j, int k) {
    blend_rows(result.radiation.row(0, j, k), a, x.radiation.row(0, j, k), b,
               y.radiation.row(0, j, k), model.layout.variables(), like);
    if (model.config.freeze_temperature) return;
    const int first = model.config.freeze_gas ? absorber::internal_energy : absorber::momentum;
    double* gas = result.absorber.row(first, j, k);
    if (model.config.freeze_gas) {
      blend_rows(gas, a, x.absorber.row(first, j, k), b, y.absorber.row(first, j, k), 1, like);
    } else {
      blend_moving_gas(gas, a, x.absorber.row(first, j, k), y.absorber.row(first, j, k),
                       density.row(absorber::density, j, k), like);
    }
  });
}

}  // namespace

// Three states are enough, since each implicit rate is the change that its solve made, over γ Δt.
void imex_ssp2(const Model& model, StageSweep& sweep, const GhostFiller& fill_ghosts,
               const std::array<StageState, 3>& states, double time, double dt) {
  constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
  const StageState sum = states[0];
  const StageState stage = states[1];
  const StageState explicit_part = states[2];
  const auto mix = [&](StageState result, double a, StageState x, StageState y) {
    blend(model, sum.absorber, result, a, x, y);
  };

  sweep.take({sum, sum, sum, stage, 0, 0, gamma * dt});
  constexpr double reach = (1 - 2 * gamma) / gamma;
  mix(explicit_part, 1 - reach, sum, stage);
  mix(sum, -1, sum, stage);
  fill_ghosts(stage, 1, time);
  sweep.take({sum, stage, explicit_part, explicit_part, 0, dt, 0, false});

  sweep.take({sum, stage, explicit_part, stage, 0, 0, gamma * dt});
  constexpr double second = (1 - gamma) / (2 * gamma);
  mix(explicit_part, 1 + 2 * second, stage, explicit_part);
  mix(explicit_part, 0.5, explicit_part, sum);
  fill_ghosts(stage, 2, time + dt);
  sweep.take({sum, stage, explicit_part, sum, 0, dt / 2, 0});
}

}  // namespace halfmoon::radiation
