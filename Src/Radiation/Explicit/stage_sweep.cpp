#include "Radiation/Explicit/stage_sweep.hpp"

#include "Grid/failures.hpp"
#include "Radiation/Explicit/blend.hpp"
#include "Radiation/Explicit/local_steps.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {

StageSweep::StageSweep(GridState& state)
    : model_(state.model()),
      mesh_(state.mesh()),
      sources_(state.sources()),
      transport_(model_, mesh_),
      exchange_(EnergyExchange::create(state)),
      transport_step_(Field::rows(mesh_.shape(), 1)),
      exchange_step_(Field::rows(mesh_.shape(), 1)),
      local_steps_(Field::rows(mesh_.shape(), model_.layout.groups())),
      updated_(Field::rows(mesh_.shape(), model_.layout.variables())),
      coefficients_(Field::rows(mesh_.shape(), model_.layout.groups() * coefficient::rows)),
      gas_(Field::rows(mesh_.shape(), gas_row::variables)) {}

std::size_t StageSweep::doubles_for(const Shape& shape, const Layout& layout) {
  return Transport::doubles_for(shape, layout) +
         Field::doubles_for(Field::rows(shape, 0).shape(),
                            layout.variables() + (coefficient::rows + 1) * layout.groups());
}

void StageSweep::set_extinction(StageState state) {
  parallel::attempt([&] { exchange_->set_extinction(state.absorber, state.radiation); });
}

void StageSweep::take(const StageFields& stage) {
  parallel::attempt([&] { run(stage); });
  if (exchange_->failure) parallel::defer_failure(*exchange_->failure);
  exchange_->failure.reset();
}

void StageSweep::run(const StageFields& stage) {
  const double speed = model_.constants.reduced_light_speed;
  transport_step_.fill(speed * stage.transport_dt);
  exchange_step_.fill(speed * stage.exchange_dt);
  const std::ptrdiff_t row_doubles = updated_.pitch() * updated_.variables() - line_doubles;
  for_each_row(mesh_.interior(), [&](int j, int k) {
    if (stage.local_steps)
      set_local_steps(model_, mesh_, transport_, stage.state.radiation, j, k, local_steps_);
    if (stage.local_steps || stage.transport_dt > 0) {
      const RowsToCome to_come{
          (stage.keep != 0 ? stage.base : stage.start).radiation.row(0, j, k),
          stage.result.radiation.row(0, j, k),
          {stage.start.absorber.row(0, j, k), stage.result.absorber.row(0, j, k)}};
      transport_.update_row(stage.state.radiation, stage.start.radiation, sources_,
                            {stage.local_steps ? local_steps_ : transport_step_}, j, k, to_come,
                            updated_);
      if (!stage.local_steps && stage.keep == 0)
        rate_ = std::max(rate_, transport_.largest_rate(j, k));
    } else {
      std::copy_n(stage.start.radiation.row(0, j, k), row_doubles, updated_.row(0));
    }
    if (stage.exchanges) {
      exchange_row(stage, {stage.local_steps ? local_steps_ : exchange_step_}, j, k);
    } else {
      std::copy_n(updated_.row(0), row_doubles, stage.result.radiation.row(0, j, k));
    }
  });
}

void StageSweep::exchange_row(const StageFields& stage, StepRows steps, int j, int k) {
  const bool kicks = !stage.local_steps && !model_.config.freeze_gas;
  const bool comoving = kicks && model_.config.velocity_terms;
  const ExchangeRow row{j,
                        k,
                        stage.base.absorber.row(absorber::density, j, k),
                        stage.start.absorber,
                        stage.state.radiation,
                        model_.has_sources() ? sources_.row(source::heating, j, k) : nullptr,
                        steps,
                        stage.local_steps ? std::nullopt : std::optional(stage.exchange_dt),
                        updated_,
                        coefficients_,
                        gas_};
  if (comoving) {
    enter_comoving_frame(model_, row);
  } else {
    absorb_momentum(model_, row, kicks);
  }
  exchange_->solve(row);
  if (comoving) leave_comoving_frame(model_, row);

  const Layout& layout = model_.layout;
  const RowContext context{&layout, model_.closure_options(), mesh_.axis(0).cells,
                           updated_.pitch()};
  for (int g = 0; g < layout.groups(); ++g) {
    const int first = layout.energy(g);
    model_.kernels.finish(context, {updated_.row(first), coefficients_.row(g * coefficient::rows),
                                    stage.base.radiation.row(first, j, k), stage.keep,
                                    stage.result.radiation.row(first, j, k)});
  }
  if (model_.config.freeze_temperature) return;
  const int first = kicks ? absorber::momentum : absorber::internal_energy;
  double* result = stage.result.absorber.row(first, j, k);
  const double* base = stage.base.absorber.row(first, j, k);
  if (kicks) {
    blend_moving_gas(result, stage.keep, base, gas_.row(first), row.density, gas_);
  } else {
    blend_rows(result, stage.keep, base, 1 - stage.keep, gas_.row(first), 1, gas_);
  }
}

}  // namespace halfmoon::radiation
