#include "Fluid/entropy.hpp"

namespace halfmoon::fluid {
namespace {

HALFMOON_INLINE Pack power(Pack base, double exponent) {
  return xsimd::exp(exponent * xsimd::log(base));
}

/// ρ T ds/dt: what the gains add to the internal energy, less the enthalpy of new mass.
HALFMOON_INLINE Pack heat_of(const Layout& layout, ConstRows cells, ConstRows gains, int i) {
  const auto vector = [&](ConstRows rows, int first) {
    return load_triple(rows[first] + i, rows.pitch);
  };
  const Triple<Pack> v = vector(cells, Layout::velocity);
  const Pack warmth = load(cells[Layout::pressure] + i) * inverse(load(cells[Layout::density] + i));
  Pack heat = load(gains[Layout::pressure] + i) - dot(v, vector(gains, Layout::velocity)) +
              (0.5 * dot(v, v) - warmth) * load(gains[Layout::density] + i);
  if (layout.magnetic) heat -= dot(vector(cells, layout.field), vector(gains, layout.field));
  return heat;
}

}  // namespace

void advect_entropy(const RiemannRow& faces, const double* mass_flux, double* flux) {
  for (int i = faces.span.begin; i < faces.span.end; i += lanes) {
    const Pack mass = load(mass_flux + i);
    const auto upwind = [&](int n) {
      return select(mass > Pack(0.0), load(faces.left[n] + i), load(faces.right[n] + i));
    };
    store(flux + i, mass * upwind(Layout::pressure) * power(upwind(Layout::density), -faces.gamma));
  }
}

Entropy::Entropy(const Model& model, int flux_row)
    : model_(model),
      flux_row_(flux_row),
      divergence_(model.mesh, {0}),
      scratch_(Field::rows(model.mesh.shape(), 2)) {}

void Entropy::mark_isentropic(const Flags& flags, int j, int k, double* marks) const {
  const Flags::Bits* bits = flags.row(j, k);
  for (int i = 0; i < model_.mesh.axis(0).cells; ++i)
    marks[i] = (bits[i] & (Flags::shocked | Flags::entropy)) == Flags::shocked ? 0 : 1;
}

bool Entropy::set_pressure(const StageFields& stage, CellFluxes fluxes, ConstRows gains, int j,
                           int k) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!model_.mesh.active(axis)) continue;
    fluxes.lower[axis] = fluxes.lower[axis].from(flux_row_);
    fluxes.upper[axis] = fluxes.upper[axis].from(flux_row_);
  }
  divergence_.set_rates(fluxes, j, k, rows_of(scratch_));
  const double* rates = scratch_.row(0);
  double* marks = scratch_.row(1);
  mark_isentropic(stage.flags, j, k, marks);

  const double exponent = model_.hooks.gamma - 1;
  const ConstRows start = rows_of(stage.start, j, k);
  const ConstRows now = rows_of(stage.now, j, k);
  const Rows next = rows_of(stage.next, j, k);
  const auto [keep, dt] = stage.weights;
  Mask is_suspect(false);
  for (int i = 0; i < model_.mesh.axis(0).cells; i += lanes) {
    const auto per_pressure = [&](ConstRows cells) {
      return power(load(cells[Layout::density] + i), -exponent);
    };
    Pack pressure = (1 - keep) * load(now[Layout::pressure] + i);
    if (gains.first != nullptr) pressure += dt * exponent * heat_of(model_.layout, now, gains, i);
    Pack sigma = pressure * per_pressure(now) + dt * load(rates + i);
    if (keep != 0) sigma += keep * load(start[Layout::pressure] + i) * per_pressure(start);
    pressure = sigma * power(load(next[Layout::density] + i), exponent);

    const Mask is_marked = load(marks + i) > Pack(0.0);
    double* result = next[Layout::pressure] + i;
    store(result, select(is_marked, pressure, load(result)));
    is_suspect = is_suspect || (is_marked && !(pressure > Pack(model_.config.pressure_floor)));
  }
  return any(is_suspect);
}

}  // namespace halfmoon::fluid
