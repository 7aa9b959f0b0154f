#include "Fluid/sweep.hpp"

#include <limits>
#include <utility>

#include "Fluid/Magnetic/emf.hpp"
#include "Grid/failures.hpp"

namespace halfmoon::fluid {
namespace {

Table sound_speed_table(const Model& model) {
  if (model.layout.thermal) return {};
  const auto squared = [&](Position x) {
    const double speed = model.hooks.sound_speed(x);
    return speed * std::abs(speed);
  };
  Table table(model.mesh, squared, true, 1);
  table.require_at_least(std::numeric_limits<double>::min(), "sound_speed");
  table.drop_repeats();
  return table;
}

std::optional<Balance> balance_for(const Model& model) {
  return model.config.well_balanced ? std::make_optional<Balance>(model) : std::nullopt;
}

}  // namespace

Sweep::Sweep(const Model& model)
    : model_(model),
      tiling_(model.mesh.shape(), tile_rows_for(model.mesh.shape(), 9 * model.layout.count),
              model.layout.magnetic && model.mesh.dimensions() > 1),
      sound_speed2_(sound_speed_table(model)),
      balance_(balance_for(model)),
      states_(model, tiling_, sound_speed2_, balance_,
              tiling_.margin > 0 && is_uct(model.config.emf_average)),
      fluxes_(model, tiling_, sound_speed2_),
      divergence_(model.mesh, model.layout.carried()),
      forces_(model, divergence_, sound_speed2_),
      update_(update_kernel(model.config)),
      rates_(Field::rows(model.mesh.shape(), model.layout.centred_count)) {
  if (model.layout.magnetic) induction_.emplace(model, tiling_);
  if (model.config.sweeps_viscosity()) viscous_.emplace(model);
  if (Gains::are_used(model)) gains_.emplace(model);
  if (model.config.entropy_switch != EntropySwitch::none)
    entropy_.emplace(model, fluxes_.entropy_row());
  if (model.config.ring_chunk > 1) ring_average_.emplace(model);
}

void Sweep::prepare(const Field& state, double time) {
  const bool has_new_potential = forces_.prepare(time);
  if (balance_ && has_new_potential) parallel::attempt([&] { balance_->tabulate_potential(); });
  if (balance_) balance_->prepare(state);
  if (induction_) induction_->prepare(state);
  if (viscous_) parallel::attempt([&] { viscous_->prepare(state, time); });
  if (gains_) gains_->prepare(state, time);
}

SweepReport Sweep::run(const StageFields& stage, bool with_rates) {
  with_rates_ = with_rates;
  report_ = {};
  const Box interior = model_.mesh.interior();
  for (int j = 0; j < interior.end[1]; j += tiling_.tile_rows) {
    sweep_tile(stage, interior.with(1, j, std::min(j + tiling_.tile_rows, interior.end[1])));
  }
  if (ring_average_) {
    ring_average_->apply(stage.next, stage.flags, report_.suspect_rows);
    hold_all(stage);
  }
  return std::exchange(report_, {});
}

void Sweep::sweep_tile(const StageFields& stage, const Box& tile) {
  std::array<Box, 3> cells{};
  std::array<Box, 3> faces{};
  for (int axis = 0; axis < 3; ++axis) {
    if (!tiling_.active(axis)) continue;
    cells[axis] = tiling_.cells_around_faces(tile, axis);
    faces[axis] = tiling_.faces(tile, axis);
  }
  const Box reach = grown(model_.mesh, tile, 1);
  const Box route = reach.with(1, reach.begin[1], reach.begin[1] + tiling_.rows_per_plane());

  for_each_row(route, [&](int j, int k) {
    states_.advance();
    fluxes_.advance();
    if (induction_) induction_->advance();
    if (!has_row(reach, j, k)) return;

    for (int axis = 0; axis < 3; ++axis) {
      if (has_row(cells[axis], j, k)) states_.reconstruct(axis, stage, j, k, span_of(cells[axis]));
      if (!has_row(faces[axis], j, k)) continue;
      fluxes_.solve(axis, states_, stage, j, k, span_of(faces[axis]));
      if (ring_average_)
        ring_average_->slow_signals(axis, j,
                                    fluxes_.at(axis)[model_.layout.centred_count + kept::signal]);
      if (balance_ && model_.layout.thermal && is_balanced(model_, axis))
        balance_->share_work(axis, j, k, span_of(faces[axis]), fluxes_.at(axis));
      if (viscous_ && has_row(faces_of(tile, axis), j, k)) {
        viscous_->add_fluxes(axis, stage.now, j, k, fluxes_.at(axis));
      }
    }
    const int finished_j = tiling_.active(1) ? j - 1 : j;
    const int finished_k = tiling_.active(2) ? k - 1 : k;
    if (induction_) {
      induction_->find_emf(states_, fluxes_, stage, tile, j, k);
      induction_->advance_faces(stage, tile, gains_ ? gains_->of_field() : nullptr, finished_j,
                                finished_k);
    }
    if (has_row(tile, finished_j, finished_k)) update_cells(stage, finished_j, finished_k);
  });
}

void Sweep::update_cells(const StageFields& stage, int j, int k) {
  const CellFluxes fluxes = fluxes_.around(tiling_.finished());
  if (with_rates_) note_rates(stage, fluxes, j, k);

  const Rows rates = rows_of(rates_);
  divergence_.set_rates(fluxes, j, k, rates);
  forces_.add(stage, fluxes, j, k, rates);
  const ConstRows gains = gains_ ? gains_->add(stage, j, k, rates) : ConstRows{};
  if (balance_) balance_->add_forces(divergence_, rows_of(stage.now, j, k), j, k, rates);
  if (viscous_) viscous_->add_curvature(stage.now, j, k, rates);

  const ConstRows energy_field = model_.config.energy_correction && model_.layout.thermal
                                     ? induction_->field_from_fluxes(fluxes, gains, stage, j, k)
                                     : ConstRows{};
  bool is_suspect = update_(model_, stage, j, k, rates, energy_field);
  if (entropy_ && entropy_->set_pressure(stage, fluxes, gains, j, k)) is_suspect = true;
  if (is_suspect) report_.suspect_rows.push_back({0, j, k});
  hold_cells(stage, j, k);
}

void Sweep::hold_all(const StageFields& stage) const {
  for_each_row(model_.mesh.interior(), [&](int j, int k) { hold_cells(stage, j, k); });
}

void Sweep::hold_cells(const StageFields& stage, int j, int k) const {
  if ((stage.flags.in_row(j, k) & Flags::held) == 0) return;
  for (int i = 0; i < tiling_.shape.cells[0]; ++i) {
    const Index cell{i, j, k};
    if ((stage.flags(cell) & Flags::held) == 0) continue;
    model_.set_gas(stage.next, cell, model_.layout.get(stage.now, cell));
  }
}

void Sweep::note_rates(const StageFields& stage, const CellFluxes& fluxes, int j, int k) {
  const int cells = tiling_.shape.cells[0];
  double* rates = rates_.row(0);
  const auto note = [&](Fastest& fastest) {
    if (!model_.config.internal_boundary_limits_step) {
      for (int i = 0; i < cells; ++i) {
        if ((stage.flags({i, j, k}) & Flags::held) != 0) rates[i] = 0;
      }
    }
    const double largest = largest_in_row(rates, cells);
    if (!(largest > fastest.rate)) return;
    fastest = {largest,
               {static_cast<int>(std::find(rates, rates + cells - 1, largest) - rates), j, k}};
  };
  divergence_.crossing_rates(fluxes, model_.layout.centred_count + kept::signal, j, k, rates);
  if (balance_) balance_->hasten(j, k, rates);
  note(report_.crossing);
  const DiffusiveTerms* others = gains_ ? gains_->diffusion() : nullptr;
  if (viscous_) {
    viscous_->diffusion_rates(stage.now, j, k, rates);
    note(report_.diffusion);
  }
  if (others != nullptr) {
    others->diffusion_rates(stage.now, j, k, rates);
    note(report_.diffusion);
  }
}

}  // namespace halfmoon::fluid
