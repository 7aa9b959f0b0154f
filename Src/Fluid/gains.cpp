#include "Fluid/gains.hpp"

namespace halfmoon::fluid {

Gains::Gains(const Model& model)
    : model_(model),
      diffuses_field_(model.config.diffusion.in_stages.magnetic()),
      row_(Field::rows(model.mesh.shape(), model.layout.centred_count)),
      changed_(model.layout.carried()) {
  if (!model.config.diffusion.in_stages.any()) return;
  diffusion_.emplace(model, model.config.diffusion.in_stages);
  diffusive_rates_ = Field(model.mesh.shape(), model.layout.count);
  if (!model.hooks.source) changed_ = diffusion_->conserved_variables();
}

void Gains::prepare(const Field& state, double time) {
  if (diffusion_) diffusion_->evaluate(state, time, diffusive_rates_);
}

ConstRows Gains::add(const StageFields& stage, int j, int k, Rows rates) {
  const Rows gains = rows_of(row_);
  if (model_.hooks.source) row_.fill(0);
  if (diffusion_) copy_diffusion(j, k, gains);
  if (model_.hooks.source) add_source(stage, j, k, gains);
  for (const int n : changed_) {
    for (int i = 0; i < model_.mesh.axis(0).cells; i += lanes)
      store(rates[n] + i, load(rates[n] + i) + load(gains[n] + i));
  }
  return gains;
}

void Gains::copy_diffusion(int j, int k, Rows gains) const {
  const Layout& layout = model_.layout;
  const int cells = model_.mesh.axis(0).cells;
  const ConstRows rates = rows_of(diffusive_rates_, j, k);
  for (const int n : diffusion_.value().conserved_variables())
    std::copy_n(rates[n], cells, gains[n]);
  const bool needs_field =
      model_.config.energy_correction || model_.config.entropy_switch != EntropySwitch::none;
  for (int c = 0; c < 3 && diffuses_field_ && needs_field; ++c) {
    const double* lower = rates[layout.faces[c]];
    const double* upper = lower + (layout.staggered(c) ? diffusive_rates_.stride(c) : 0);
    for (int i = 0; i < cells; i += lanes)
      store(gains[layout.field + c] + i, 0.5 * (load(lower + i) + load(upper + i)));
  }
}

void Gains::add_source(const StageFields& stage, int j, int k, Rows gains) const {
  const Layout& layout = model_.layout;
  for (int i = 0; i < model_.mesh.axis(0).cells; ++i) {
    const Source source = model_.hooks.source(model_.mesh.centre({i, j, k}),
                                              model_.gas(stage.now, {i, j, k}), stage.time);
    gains[Layout::density][i] += source.mass;
    for (int axis = 0; axis < 3; ++axis) gains[Layout::velocity + axis][i] += source.momentum[axis];
    if (layout.thermal) gains[Layout::pressure][i] += source.energy;
    for (int n = layout.tracers; n < layout.centred_count; ++n)
      gains[n][i] += source.tracers[n - layout.tracers];
  }
}

}  // namespace halfmoon::fluid
