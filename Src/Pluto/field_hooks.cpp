#include "Pluto/field_hooks.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Fluid/ghosts.hpp"
#include "Grid/communicator.hpp"
#include "Pluto/gas_edits.hpp"
#include "Pluto/point_hooks.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

int shown_variables(const Variables& variables) {
  if (variables.radiation < 0) return 0;
  return Totals::irradiation + (variables.irradiation >= 0 ? 1 : 0);
}

/// On a lower side the loop runs outwards from the boundary.
RBox user_box(const Shape& shape, Side side, int face_axis, const Box& ghosts) {
  Index first = user_index(shape, ghosts.begin);
  Index last = user_index(shape, ghosts.end);
  for (int axis = 0; axis < 3; ++axis) {
    first[axis] -= axis == face_axis ? 1 : 0;
    last[axis] -= axis == face_axis ? 2 : 1;
  }
  if (!is_upper(side)) std::swap(first[axis_of(side)], last[axis_of(side)]);
  RBox box{};
  RBoxDefine(first[0], last[0], first[1], last[1], first[2], last[2], face_axis + 1, &box);
  return box;
}

std::optional<Fargo> fargo_for(const OrbitConfig& config, FluidFields& fields) {
  std::optional<Fargo> fargo;
  if (config.form == FargoForm::none) return fargo;
  parallel::attempt_together(
      [&] { fargo.emplace(config, fields.mesh, fields.surroundings->orbit.value()); });
  return fargo;
}

bool replaces_centred_field(const Config& config) {
  return !config.fluid.replaced_divergence_control.empty();
}

}  // namespace

FieldHooks::FieldHooks(Problem& problem, FluidFields& fields)
    : problem_(problem),
      mesh_(fields.mesh),
      layout_(fields.layout),
      gas_(fields.primitives),
      flags_(fields.flags),
      surroundings_(fields.surroundings),
      fargo_(fargo_for(problem.config.fluid.orbit, fields)),
      shown_totals_(mesh_.shape(), shown_variables(session.code->variables)),
      data_(session.code->variables, fields, shown_totals_, fargo_ ? fargo_->residual() : nullptr),
      derived_(mesh_, layout_),
      user_values_(mesh_.shape(), static_cast<int>(problem.config.output.user_variables.size())) {
  if (problem.config.radiation.enabled) totals_.emplace(mesh_, shown_totals_);
  if (session.code->uses.conserved != 0) conserved_.emplace(session.code->variables, mesh_.shape());
  for (int n = 0; n < user_values_.variables(); ++n) {
    user_tables_[problem.config.output.user_variables[n]] = {user_values_, n};
  }
  data_.over(gas_);
}

/// For hooks that every rank calls, and that may change any cell. Collective.
template <class Hook>
void FieldHooks::call_on_interior(const char* name, Field& gas, Hook hook) {
  Data* data = data_.over(gas);
  const Box cells = mesh_.shape().with_ghosts();
  parallel::attempt_together([&] {
    if (fargo_) fargo_->show(gas, cells);
    if (conserved_) conserved_->show(*data);
    derived_.show(gas, *data);
    is_between_stages_ = std::string_view(name) != "UserDefBoundary";
    hook(data, session.grid->for_hooks());
    is_between_stages_ = false;
    if (conserved_) conserved_->take(*data);
    if (fargo_) fargo_->take(gas, cells);
    if (constants_) constants_->require_unchanged(name);
  });
}

void FieldHooks::start_gas(Field* vector_potential) {
  if (totals_) parallel::attempt_together([&] { resample_with_radiation(); });
  std::optional<CentredField> centred_field;
  if (replaces_centred_field(problem_.config)) centred_field.emplace(layout_, gas_);
  data_.show_vector_potential(vector_potential);
  call_on_interior("InitDomain", gas_, session.code->init_domain);
  data_.show_vector_potential(nullptr);
  if (centred_field && centred_field->has_changed()) centred_field->move_to_faces();
  if (problem_.config.fluid.internal_boundary) call_internal_boundary(gas_);
  pass_constants(problem_);
  constants_.emplace(problem_.config);
}

/// The fluid has kept only the gas of each call to Init. Where that draws random numbers, a second
/// call gives other values, so the gas is taken from it as well.
void FieldHooks::resample_with_radiation() {
  const Variables& variables = session.code->variables;
  const Data& view = *data_.over(gas_);
  for_each_cell(mesh_.shape().with_ghosts(), [&](Index cell) {
    const auto [i, j, k] = user_index(mesh_.shape(), cell);
    const PointValues values = initial_values(mesh_, cell);
    for (int n = 0; n < variables.count; ++n) view.Vc[n][k][j][i] = values[n];
    for (int n = GasLayout::velocity; n < GasLayout::pressure; ++n) gas_(n, cell) = values[n];
  });
}

void FieldHooks::start_radiation(RadiationField& field) {
  radiation_.emplace(field);
  parallel::attempt_together([&] {
    totals_->start(field);
    keep_ghosts();
    for (const Side side : all_sides) {
      if (!fills_side(mesh_, side)) continue;
      totals_->show(field, band_inside(side));
      call_on_side(gas_, side, centred, ghosts_beyond(mesh_.shape(), side));
      totals_->take_and_keep_ghosts(field, side);
    }
  });
}

void FieldHooks::finish_start() {
  show_everything();
  parallel::attempt_together([&] {
    require_usable_point_hooks(problem_.config, mesh_);
    session.code->change_outputs();
  });
}

void FieldHooks::keep_ghosts() {
  for (const Side side : all_sides) {
    if (!fills_side(mesh_, side) || kept_ghosts_[static_cast<int>(side)]) continue;
    Box ghosts = ghosts_beyond(mesh_.shape(), side);
    for (int axis = 0; axis < 3; ++axis) {
      if (axis != axis_of(side) && layout_.staggered(axis)) ghosts = faces_of(ghosts, axis);
    }
    // The normal field follows from the others, and its first face is the boundary's own.
    const int normal = layout_.staggered(axis_of(side)) ? layout_.faces[axis_of(side)] : -1;
    kept_ghosts_[static_cast<int>(side)].emplace(gas_, ghosts, normal);
  }
}

void FieldHooks::restore_ghosts(Field& gas, Side side) const {
  if (const auto& kept = kept_ghosts_[static_cast<int>(side)]) kept->restore(gas);
}

Box FieldHooks::band_inside(Side side) const {
  const int axis = axis_of(side);
  const int depth = totals_->reach(axis);
  const int first = is_upper(side) ? mesh_.axis(axis).cells - depth : 0;
  return mesh_.interior().with(axis, first, first + depth);
}

void FieldHooks::call_on_side(Field& gas, Side side, int face_axis, const Box& ghosts) {
  std::optional<Slab>& kept = kept_ghosts_[static_cast<int>(side)];
  RBox box = user_box(mesh_.shape(), side, face_axis, ghosts);
  const Box near =
      overlap(grown(mesh_, ghosts, mesh_.config().ghosts), mesh_.shape().with_ghosts());
  if (fargo_)
    fargo_->show(gas,
                 std::exchange(residual_is_stale_, false) ? mesh_.shape().with_ghosts() : near);
  session.code->boundary(data_.over(gas), &box, first_side_word + static_cast<int>(side),
                         session.grid->for_hooks());
  if (fargo_) fargo_->take(gas, near);
  if (kept) kept->save(gas);
  if (constants_) constants_->require_unchanged("UserDefBoundary");
}

void FieldHooks::call_internal_boundary(Field& gas) {
  // An edit that waits for some time must not strike in a later stage, which counts only in part.
  g_time = session.view->clock.time;
  std::optional<CentredField> centred_field;
  if (replaces_centred_field(problem_.config)) centred_field.emplace(layout_, gas);
  call_on_interior("UserDefBoundary", gas,
                   [](Data* data, Grid* grid) { session.code->boundary(data, nullptr, 0, grid); });
  if (centred_field && centred_field->has_changed()) centred_field->move_changes_to_faces(mesh_);
}

void FieldHooks::internal_boundary(Field& gas, double time) {
  session.set_clock(time);
  if (radiation_) totals_->show(*radiation_, mesh_.interior());
  call_internal_boundary(gas);
  if (radiation_) take_internal_light(*radiation_);
}

void FieldHooks::take_internal_light(RadiationField& field) {
  parallel::attempt([&] {
    if (!totals_->take_interior(field) || !problem_.config.radiation.is_implicit) return;
    throw Error(
        "the internal boundary sets the radiation of cells inside the domain, which implicit "
        "transport cannot hold during its step; use `transport explicit`");
  });
}

void FieldHooks::boundary(Field& gas, Side side, int face_axis, const Box& ghosts, double time) {
  session.set_clock(time);
  if (face_axis == centred) {
    if (radiation_) totals_->show(*radiation_, band_inside(side));
    restore_ghosts(gas, side);
    gas_has_kept_ghosts_ = {};
  }
  call_on_side(gas, side, face_axis, ghosts);
}

void FieldHooks::before_boundaries(RadiationField& field, double time) {
  if (!radiation_ || field.state().shape().cells != mesh_.shape().cells) return;
  step_of_user_values_.reset();
  session.set_clock(time);
  const bool new_step = std::exchange(step_of_totals_, g_stepNumber) != g_stepNumber;
  const bool internal = problem_.config.fluid.internal_boundary;
  if (new_step || internal) totals_->show(field, mesh_.interior());
  if (!internal) return;
  show_absorber(field.absorber(), g_gamma, gas_, mesh_.interior());
  call_internal_boundary(gas_);
  take_absorber(gas_, g_gamma, field.absorber(), radiation_->absorber());
  take_internal_light(field);
}

void FieldHooks::boundary(RadiationField& field, Side side, double time) {
  if (field.state().shape().cells != mesh_.shape().cells) {
    totals_->repeat_ghosts(field, side);
    return;
  }
  if (!session.counts_stages) g_time = time;
  // Nothing but the hook writes to the gas's ghosts until the fluid takes its next stage.
  if (!std::exchange(gas_has_kept_ghosts_[static_cast<int>(side)], true))
    restore_ghosts(gas_, side);
  show_absorber(field.absorber(), g_gamma, gas_, band_inside(side));
  totals_->show(field, band_inside(side));
  call_on_side(gas_, side, centred, ghosts_beyond(mesh_.shape(), side));
  totals_->take_ghosts(field, side);
}

Data* FieldHooks::show_everything() {
  session.set_clock();
  residual_is_stale_ = true;
  keep_ghosts();
  if (radiation_) {
    totals_->show(*radiation_, mesh_.interior());
    totals_->fill_ghosts();
  }
  // Without the internal boundary, so that looking at the state does not change it.
  FluidConfig config = problem_.config.fluid;
  config.internal_boundary = false;
  const fluid::Model model(config, problem_.config.scheme, mesh_, problem_, surroundings_);
  fluid::Ghosts(model).fill(gas_, flags_, session.view->clock.time);
  parallel::throw_if_any();
  return data_.over(gas_);
}

void FieldHooks::irradiate(RadiationField& field, double time) {
  show_everything();
  if (!session.counts_stages) g_time = time;
  call_on_interior("RadIrradiationFlux", gas_, session.code->irradiation);
  for_each_cell(mesh_.interior(), [&](Index cell) {
    field.heating(cell) -= shown_totals_(Totals::irradiation, cell);
  });
}

void FieldHooks::fill_ghosts_in_hook() {
  if (!std::exchange(is_between_stages_, false))
    throw Error(
        "Boundary() is for InitDomain(), SplitSource(), Analysis() and ComputeUserVar() to call");
  const Box cells = mesh_.shape().with_ghosts();
  if (fargo_) fargo_->take(gas_, cells);
  Data* data = show_everything();
  if (fargo_) fargo_->show(gas_, cells);
  derived_.show(gas_, *data);
  is_between_stages_ = true;
}

void FieldHooks::split_source(double dt, HalfmoonTimeStep& limits) {
  session.set_clock();
  if (radiation_) totals_->show(*radiation_, mesh_.interior());
  call_on_interior("SplitSource", gas_, [&](Data* data, Grid* grid) {
    session.code->split_source(data, dt, &limits, grid);
  });
  if (radiation_) take_internal_light(*radiation_);
}

void FieldHooks::analyse() {
  show_everything();
  call_on_interior("Analysis", gas_, session.code->analysis);
  if (radiation_) totals_->take_interior(*radiation_);
}

void FieldHooks::compute_user_variables() {
  const std::int64_t step = session.view->clock.step;
  if (step_of_user_values_ == step) return;
  show_everything();
  call_on_interior("ComputeUserVar", gas_, session.code->compute_user_variables);
  step_of_user_values_ = step;
}

double*** FieldHooks::user_variable(const std::string& name) {
  const auto found = user_tables_.find(name);
  return found == user_tables_.end() ? nullptr : found->second.get();
}

}  // namespace halfmoon::pluto

using halfmoon::pluto::session;

double*** GetUserVar(const char* name) {
  if (!session.fields) throw halfmoon::Error("GetUserVar() cannot be called before InitDomain()");
  if (double*** array = session.fields->user_variable(name)) return array;
  throw halfmoon::Error(fmt::format("GetUserVar(\"{}\"): the `uservar` line of {} has no such name",
                                    name, session.config->ini_name));
}
