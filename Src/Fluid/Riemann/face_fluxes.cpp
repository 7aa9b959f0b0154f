#include "Fluid/Riemann/face_fluxes.hpp"

#include "Core/simd.hpp"
#include "Fluid/Magnetic/background.hpp"
#include "Fluid/entropy.hpp"
#include "Fluid/orbital_frame.hpp"

namespace halfmoon::fluid {
namespace {

/// Tracers ride on the mass flux, which keeps them between their extremes (Larrouturou 1991).
void advect_tracers(const Layout& layout, const RiemannRow& row, Rows flux) {
  for (int n = layout.tracers; n < layout.centred_count; ++n) {
    for (int i = row.span.begin; i < row.span.end; i += lanes) {
      const Pack mass = load(flux[Layout::density] + i);
      store(flux[n] + i,
            mass * select(mass > Pack(0.0), load(row.left[n] + i), load(row.right[n] + i)));
    }
  }
}

int kept_variables(const Model& model, const Tiling& tiling) {
  if (tiling.margin == 0) return kept::signal + 1;
  return uses_centres(model.config.emf_average) ? kept::left_weight + 1 : kept::most;
}

}  // namespace

FaceFluxes::FaceFluxes(const Model& model, const Tiling& tiling, const Table& sound_speed2)
    : model_(model),
      tiling_(tiling),
      sound_speed2_(sound_speed2),
      speeds_(speed_kernel(model.config)),
      solver_(flux_kernel(model.config, model.config.solver)),
      // Rusanov's flux is the more dissipative of the two already.
      hll_(model.config.solver == RiemannSolver::tvdlf
               ? solver_
               : flux_kernel(model.config, RiemannSolver::hll)),
      scratch_(Field::rows(tiling.shape, 4)),
      spare_(Field::rows(tiling.shape, model.layout.tracers)) {
  const int packs = (tiling.shape.cells[0] + 2 * tiling.margin + lanes - 1) / lanes;
  if (model.mesh.dimensions() > 1) {
    upcoming_per_pack_ = static_cast<int>(model.layout.count * scratch_.pitch() / packs);
  }
  entropy_row_ = model.layout.centred_count + kept_variables(model, tiling);
  const int variables = entropy_row_ + (model.config.entropy_switch != EntropySwitch::none ? 1 : 0);
  for (int axis = 0; axis < 3; ++axis) {
    if (!tiling.active(axis)) continue;
    fluxes_[axis] =
        Ring(tiling.shape, variables, tiling.finished(), axis == 0 ? 0 : -tiling.margin);
  }
}

void FaceFluxes::advance() {
  for (Ring& ring : fluxes_) ring.advance();
}

CellFluxes FaceFluxes::around(Place cells) const {
  CellFluxes fluxes;
  for (int axis = 0; axis < 3; ++axis) {
    if (!tiling_.active(axis)) continue;
    fluxes.lower[axis] = at(axis, cells);
    fluxes.upper[axis] = at(axis, cells - tiling_.below(axis));
  }
  return fluxes;
}

void FaceFluxes::solve(int axis, const FaceStates& states, const StageFields& stage, int j, int k,
                       Span span) {
  const Layout& layout = model_.layout;
  const double* normal = normal_field(axis, stage.now, j, k, span);
  if (model_.has_background()) {
    add_background(model_, states, axis, j, k, span,
                   tiling_.margin > 0 && is_uct(model_.config.emf_average), normal,
                   scratch_.row(2));
    normal = scratch_.row(2);
  }
  const RiemannRow row{axis,
                       span,
                       model_.hooks.gamma,
                       states.left(axis),
                       states.right(axis),
                       normal,
                       sound_speed2_ ? sound_speed2_.row(axis, j, k) : nullptr,
                       scratch_.row(0) - span.begin,
                       scratch_.row(1) - span.begin,
                       upcoming(axis, stage, j, k),
                       upcoming_per_pack_};
  const Rows flux = at(axis);
  const double* orbit = orbital_speed(axis, j, k, span);
  const int along_orbit = model_.config.orbit.axis;
  if (orbit != nullptr) {
    enter_orbital_frame(orbit, span, states.left(axis)[Layout::velocity + along_orbit]);
    enter_orbital_frame(orbit, span, states.right(axis)[Layout::velocity + along_orbit]);
  }
  speeds_(row, flux[layout.centred_count + kept::signal]);
  solver_(row, flux);
  if (hll_ != solver_) obey_flags(row, stage.flags, j, k);
  advect_tracers(layout, row, flux);
  if (model_.config.entropy_switch != EntropySwitch::none)
    advect_entropy(row, flux[Layout::density], flux[entropy_row_]);
  if (model_.has_background()) remove_background(model_, axis, j, k, span, flux);
  if (tiling_.margin > 0) {
    keep_for_edges(model_, row, rows_of(stage.now, j, k), stage.now.stride(axis), flux);
  }
  if (orbit == nullptr) return;
  leave_orbital_frame(layout, along_orbit, orbit, span, flux);
  if (axis == along_orbit && tiling_.margin > 0 && is_uct(model_.config.emf_average))
    correct_increments(orbit, span, flux.from(layout.centred_count));
}

/// Null where the frame makes no difference: across the orbit, only the field's flux depends on it.
const double* FaceFluxes::orbital_speed(int axis, int j, int k, Span span) {
  const Orbit* orbit = model_.orbit();
  if (orbit == nullptr) return nullptr;
  if (axis == orbit->axis) return orbit->of_cells(j, k);
  if (!model_.layout.magnetic) return nullptr;
  double* speed = scratch_.row(3);
  for (int i = span.begin; i < span.end; i += lanes)
    store(speed + i, orbit->of_faces(axis, {i, j, k}));
  return speed;
}

/// Each direction fetches for one field: the row that the next step is the first to touch.
const double* FaceFluxes::upcoming(int axis, const StageFields& stage, int j, int k) const {
  const Box rows = tiling_.shape.with_ghosts();
  const auto row = [&](const Field& field, int ahead) {
    const bool planes = tiling_.active(2);
    return field.row(0, std::clamp(planes ? j + 1 : j + 1 + ahead, rows.begin[1], rows.end[1] - 1),
                     std::clamp(k + ahead, rows.begin[2], rows.end[2] - 1));
  };
  if (axis == 0) return row(stage.now, 1);
  return axis == 1 ? row(stage.next, -1) : row(stage.start, -1);
}

const double* FaceFluxes::normal_field(int axis, const Field& state, int j, int k, Span span) {
  const Layout& layout = model_.layout;
  if (!layout.magnetic) return nullptr;
  const double* field = state.row(layout.faces[axis], j, k);
  if (layout.staggered(axis)) return field;
  double* mean = scratch_.row(2);
  for (int i = span.begin; i < span.end; i += lanes) {
    store(mean + i, 0.5 * (load(field + i - state.stride(axis)) + load(field + i)));
  }
  return mean;
}

void FaceFluxes::obey_flags(const RiemannRow& row, const Flags& flags, int j, int k) {
  const Index below = shifted({0, j, k}, row.axis, -1);
  if (((flags.in_row(j, k) | flags.in_row(below[1], below[2])) & Flags::hll) == 0) return;
  const Flags::Bits* of_right = flags.row(j, k);
  const Flags::Bits* of_left = flags.row(below[1], below[2]) + below[0];
  const Rows flux = at(row.axis);
  RiemannRow part = row;
  part.span.end = row.span.begin;
  Rows safe;
  for (int i = row.span.begin; i < row.span.end; ++i) {
    if (((of_left[i] | of_right[i]) & Flags::hll) == 0) continue;
    if (i >= part.span.end) {
      part.span = {i, i + line_doubles};
      safe = {spare_.row(0) - i, spare_.pitch()};
      hll_(part, safe);
    }
    for (int n = 0; n < model_.layout.tracers; ++n) flux[n][i] = safe[n][i];
  }
}

}  // namespace halfmoon::fluid
