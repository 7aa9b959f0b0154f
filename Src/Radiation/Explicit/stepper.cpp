#include "Radiation/Explicit/stepper.hpp"

#include <numbers>
#include <utility>

#include "Core/error.hpp"
#include "Core/runge_kutta.hpp"
#include "Core/simd.hpp"
#include "Grid/communicator.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

int states_needed(const RadiationConfig& config, const SchemeConfig& scheme) {
  return config.imex_ssp2 || scheme.time_stepping == TimeStepping::rk3 ? 3 : 2;
}

bool has_boundary_hooks(const GridConfig& grid) {
  return std::ranges::any_of(all_sides, [&](Side side) {
    return grid.active[axis_of(side)] && grid.boundary(side) == BoundaryKind::userdef;
  });
}

/// result = a x + b y, for `count` variables of one row.
void blend_rows(double* result, double a, const double* x, double b, const double* y, int count,
                const Field& like) {
  const std::ptrdiff_t pitch = like.pitch();
  const int cells = like.shape().cells[0];
  for (std::ptrdiff_t first = 0; first < count * pitch; first += pitch) {
    for (std::ptrdiff_t at = first; at < first + cells; at += lanes) {
      store(result + at, a * load(x + at) + b * load(y + at));
    }
  }
}

/// result = a x + (1 - a) y for the gas of one row, from its momentum on. Kinetic energy is not
/// linear in the momentum, so what mixing the momenta takes from it becomes heat.
void blend_moving_gas(double* result, double a, const double* x, const double* y,
                      const double* density, const Field& like) {
  const std::ptrdiff_t pitch = like.pitch();
  for (int i = 0; i < like.shape().cells[0]; i += lanes) {
    Pack jump_squared(0.0);
    for (std::ptrdiff_t at = i; at < i + 3 * pitch; at += pitch) {
      jump_squared += square(load(x + at) - load(y + at));
      store(result + at, a * load(x + at) + (1 - a) * load(y + at));
    }
    const std::ptrdiff_t at = i + 3 * pitch;
    store(result + at, a * load(x + at) + (1 - a) * load(y + at) +
                           (0.5 * a * (1 - a)) * jump_squared * inverse(load(density + i)));
  }
}

}  // namespace

Image mirror_image(const Layout& layout, int variable, const Vector& signs) {
  const int group = variable / layout.per_group();
  if (variable == layout.extinction(group)) return {variable, 1};
  const int moment = (variable - layout.energy(group)) % Layout::moments;
  int sector = (variable - layout.energy(group)) / Layout::moments;
  for (int axis = 0; axis < 3; ++axis) {
    if (signs[axis] < 0) sector = layout.twin(sector, axis);
  }
  return {layout.energy(group, sector) + moment, moment == 0 ? 1 : signs[moment - 1]};
}

Stepper::Stepper(const Model& model, const Mesh& mesh)
    : model_(model),
      mesh_(mesh),
      sources_(mesh.shape(), model.source_variables()),
      abundances_(mesh.shape(), model.hooks.dust_abundance ? model.table.species() : 0),
      boundaries_(mesh, std::vector<int>(model.layout.variables(), centred),
                  [&](int variable, Side side, BoundaryKind kind) {
                    return mirror_image(model.layout, variable,
                                        vector_signs(mesh.geometry(), side, kind));
                  }),
      transport_(model, mesh),
      exchange_(EnergyExchange::create(model, mesh, abundances_)),
      transport_step_(Field::rows(mesh.shape(), 1)),
      exchange_step_(Field::rows(mesh.shape(), 1)),
      local_steps_(Field::rows(mesh.shape(), model.layout.groups())),
      updated_(Field::rows(mesh.shape(), model.layout.variables())),
      coefficients_(Field::rows(mesh.shape(), model.layout.groups() * coefficient::rows)),
      gas_(Field::rows(mesh.shape(), gas_row::variables)) {
  states_.push_back(
      {{mesh.shape(), model.layout.variables()}, {mesh.shape(), absorber::variables}});
}

/// A stepper that only holds a solution, while other grids are solved, never has stages.
void Stepper::add_stages(std::size_t states) {
  while (states_.size() < states)
    states_.push_back({{mesh_.shape(), model_.layout.variables()}, absorber()});
}

std::size_t Stepper::doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config, const SchemeConfig& scheme) {
  const int per_state = layout.variables() + absorber::variables;
  const int sources = source::scattered + (config.table_scattering ? layout.groups() : 0);
  return Field::doubles_for(shape, states_needed(config, scheme) * per_state + sources) +
         Transport::doubles_for(shape, layout) +
         Field::doubles_for(Field::rows(shape, 0).shape(),
                            layout.variables() + (coefficient::rows + 1) * layout.groups());
}

void Stepper::gas_changed() {
  parallel::attempt([&] { exchange_->set_extinction(absorber(), radiation()); });
  // The stages write only what can change, and need the rest.
  const bool all_changes =
      model_.config.mode == RadiationMode::real_time && !model_.config.freeze_gas;
  const std::ptrdiff_t lasting =
      absorber().pitch() * (all_changes ? absorber::momentum : absorber::variables);
  for (std::size_t n = 1; n < states_.size(); ++n) {
    for_each_row(mesh_.interior(), [&](int j, int k) {
      std::copy_n(absorber().row(0, j, k), lasting - line_doubles,
                  states_[n].absorber.row(0, j, k));
    });
  }
}

RadiationField Stepper::field_of(State& state) {
  return {model_, state.radiation, state.absorber, model_.has_sources() ? &sources_ : nullptr};
}

void Stepper::fill_side(RadiationField& field, Side side, const Box& ghosts, double time) {
  if (model_.hooks.radiation_fields.boundary) {
    model_.hooks.radiation_fields.boundary(field, side, ghosts, time);
    return;
  }
  // The sweeps along one direction never read the ghost cells of another.
  const int axis = axis_of(side);
  for_each_cell(mesh_.interior().with(axis, ghosts.begin[axis], ghosts.end[axis]), [&](Index cell) {
    Index inside = cell;
    inside[axis] = is_upper(side) ? mesh_.axis(axis).cells - 1 : 0;
    try {
      field.set_ghost(
          cell, side,
          model_.hooks.radiation_boundary({side, mesh_.centre(cell), mesh_.centre(inside), time}));
    } catch (const Error& error) {
      throw Error("radiation_boundary, " + mesh_.describe(cell) + ": " + error.what());
    }
  });
}

void Stepper::fill_ghosts(State& state, double time) {
  RadiationField field = field_of(state);
  const auto& before = model_.hooks.radiation_fields.before_boundaries;
  if (before) before(field, time);
  boundaries_.fill(state.radiation, [&](Side side, const Box& ghosts) {
    if (mesh_.config().boundary(side) != BoundaryKind::userdef) return;
    parallel::attempt([&] { fill_side(field, side, ghosts, time); });
  });
}

/// Light may cross 0.8 of a cell. In opaque cells it diffuses, and the step grows with the optical
/// depth of the narrowest side at the least extinction of the cell and its neighbours.
void Stepper::set_local_steps(const Field& state, int j, int k) {
  for (int i = 0; i < mesh_.axis(0).cells; i += lanes) {
    Pack rate(0.0);
    Pack narrowest(std::numeric_limits<double>::max());
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh_.active(axis)) continue;
      const Pack length =
          load(transport_.length_line(axis) + i) * transport_.length_factor(axis, j, k);
      rate += inverse(length);
      narrowest = min(narrowest, length);
    }
    const Pack crossing = 0.8 * inverse(rate);
    for (int g = 0; g < model_.layout.groups(); ++g) {
      const double* extinction = state.row(model_.layout.extinction(g), j, k) + i;
      Pack least = load(extinction);
      for (int axis = 0; axis < 3; ++axis) {
        const std::ptrdiff_t stride = mesh_.active(axis) ? state.stride(axis) : 0;
        least = min(least, min(load(extinction - stride), load(extinction + stride)));
      }
      const double boost = model_.config.diffusion_limiting ? 0.3 : 0;
      store(local_steps_.row(g) + i, crossing * max(boost * least * narrowest, Pack(1.0)));
    }
  }
}

void Stepper::exchange_row(const Sweep& sweep, StepRows steps, int j, int k) {
  const bool kicks = !sweep.local_steps && !model_.config.freeze_gas;
  const bool comoving = kicks && model_.config.velocity_terms;
  const ExchangeRow row{j,
                        k,
                        absorber().row(absorber::density, j, k),
                        sweep.start.absorber,
                        sweep.state.radiation,
                        model_.has_sources() ? sources_.row(source::heating, j, k) : nullptr,
                        steps,
                        sweep.local_steps ? std::nullopt : std::optional(sweep.exchange_dt),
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
                                    radiation().row(first, j, k), sweep.keep,
                                    sweep.result.radiation.row(first, j, k)});
  }
  if (model_.config.freeze_temperature) return;
  const int first = kicks ? absorber::momentum : absorber::internal_energy;
  double* result = sweep.result.absorber.row(first, j, k);
  const double* base = absorber().row(first, j, k);
  if (kicks) {
    blend_moving_gas(result, sweep.keep, base, gas_.row(first), row.density, gas_);
  } else {
    blend_rows(result, sweep.keep, base, 1 - sweep.keep, gas_.row(first), 1, gas_);
  }
}

void Stepper::sweep(const Sweep& sweep) {
  if (&sweep.result == &states_.front()) is_intact_ = false;
  parallel::attempt([&] { sweep_rows(sweep); });
  if (exchange_->failure) parallel::defer_failure(*exchange_->failure);
  exchange_->failure.reset();
}

/// Transport and exchange are fused row by row, while the row is in cache.
void Stepper::sweep_rows(const Sweep& sweep) {
  const double speed = model_.constants.reduced_light_speed;
  transport_step_.fill(speed * sweep.transport_dt);
  exchange_step_.fill(speed * sweep.exchange_dt);
  const std::ptrdiff_t row_doubles = updated_.pitch() * updated_.variables() - line_doubles;
  for_each_row(mesh_.interior(), [&](int j, int k) {
    if (sweep.local_steps) set_local_steps(sweep.state.radiation, j, k);
    if (sweep.local_steps || sweep.transport_dt > 0) {
      const RowsToCome to_come{
          (sweep.keep != 0 ? states_[0] : sweep.start).radiation.row(0, j, k),
          sweep.result.radiation.row(0, j, k),
          {sweep.start.absorber.row(0, j, k), sweep.result.absorber.row(0, j, k)}};
      transport_.update_row(sweep.state.radiation, sweep.start.radiation, sources_,
                            {sweep.local_steps ? local_steps_ : transport_step_}, j, k, to_come,
                            updated_);
      if (!sweep.local_steps && sweep.keep == 0)
        rate_ = std::max(rate_, transport_.largest_rate(j, k));
    } else {
      std::copy_n(sweep.start.radiation.row(0, j, k), row_doubles, updated_.row(0));
    }
    if (sweep.exchanges) {
      exchange_row(sweep, {sweep.local_steps ? local_steps_ : exchange_step_}, j, k);
    } else {
      std::copy_n(updated_.row(0), row_doubles, sweep.result.radiation.row(0, j, k));
    }
  });
}

/// IMEX1: each stage of the fluid's scheme is an explicit transport and an implicit exchange.
void Stepper::runge_kutta(double time, double dt, TimeStepping scheme, bool local_steps) {
  const std::vector<Stage> stages = stages_of(scheme);
  for (std::size_t n = 0; n < stages.size(); ++n) {
    const bool in_place = n > 0 && n + 1 == stages.size();
    fill_ghosts(states_[n], time + stages[n].time * dt);
    // The last moment at which a boundary hook's failure leaves a state that is worth saving.
    if (in_place && !local_steps && has_boundary_hooks(mesh_.config())) parallel::throw_if_any();
    sweep({states_[n], states_[n], states_[in_place ? 0 : n + 1], stages[n].keep, dt, dt, true,
           local_steps});
  }
  if (stages.size() > 1) return;
  is_intact_ = false;
  std::swap(states_[0], states_[1]);
}

/// IMEX-SSP2(2,2,2) of Pareschi & Russo (2005), arranged to need three states: each implicit rate
/// is the change that its solve made, over γ Δt.
void Stepper::imex_ssp2(double time, double dt) {
  constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
  const auto blend = [&](State& result, double a, const State& x, const State& y) {
    const double b = 1 - a;
    for_each_row(mesh_.interior(), [&](int j, int k) {
      blend_rows(result.radiation.row(0, j, k), a, x.radiation.row(0, j, k), b,
                 y.radiation.row(0, j, k), model_.layout.variables(), gas_);
      if (model_.config.freeze_temperature) return;
      const int first = model_.config.freeze_gas ? absorber::internal_energy : absorber::momentum;
      double* gas = result.absorber.row(first, j, k);
      if (model_.config.freeze_gas) {
        blend_rows(gas, a, x.absorber.row(first, j, k), b, y.absorber.row(first, j, k), 1, gas_);
      } else {
        blend_moving_gas(gas, a, x.absorber.row(first, j, k), y.absorber.row(first, j, k),
                         absorber().row(absorber::density, j, k), gas_);
      }
    });
  };
  State& sum = states_[0];
  State& stage = states_[1];
  State& explicit_part = states_[2];

  is_intact_ = false;
  sweep({sum, sum, stage, 0, 0, gamma * dt});
  constexpr double reach = (1 - 2 * gamma) / gamma;
  blend(explicit_part, 1 - reach, sum, stage);
  blend(sum, -1, sum, stage);
  fill_ghosts(stage, time);
  sweep({stage, explicit_part, explicit_part, 0, dt, 0, false});

  sweep({stage, explicit_part, stage, 0, 0, gamma * dt});
  constexpr double second = (1 - gamma) / (2 * gamma);
  blend(explicit_part, 1 + 2 * second, stage, explicit_part);
  blend(explicit_part, 0.5, explicit_part, sum);
  fill_ghosts(stage, time + dt);
  sweep({stage, explicit_part, sum, 0, dt / 2, 0});
}

double Stepper::advance(double time, double dt) {
  add_stages(states_needed(model_.config, model_.scheme));
  rate_ = 0;
  if (model_.config.imex_ssp2) {
    imex_ssp2(time, dt);
  } else {
    runge_kutta(time, dt, model_.scheme.time_stepping, false);
  }
  std::array<double, 2> shared{rate_, parallel::deferred_failure() ? 1.0 : 0.0};
  parallel::max_in_place(shared);
  if (shared[1] > 0) parallel::throw_if_any();
  is_intact_ = true;
  return shared[0];
}

void Stepper::pseudo_time_step(double time) {
  add_stages(2);
  runge_kutta(time, 0, TimeStepping::rk2, true);
  is_intact_ = true;
}

}  // namespace halfmoon::radiation
