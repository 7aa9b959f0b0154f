#include "Fluid/cell_update.hpp"

#include "Core/triple.hpp"
#include "Fluid/Riemann/face_frame.hpp"

namespace halfmoon::fluid {
namespace {

/// The gas in a pack of cells.
struct Cells {
  Pack rho;
  Triple<Pack> v;
  Pack p = 0.0;
  Triple<Pack> b{0.0, 0.0, 0.0};
};

/// Changes of mass, momentum and total energy per volume.
struct Change {
  Pack mass;
  Triple<Pack> momentum;
  Pack energy = 0.0;
};

HALFMOON_INLINE Triple<Pack> vector_in(ConstRows rows, int first, int i) {
  return load_triple(rows[first] + i, rows.pitch);
}

/// a² - b², which is exactly zero for equal vectors.
HALFMOON_INLINE Pack excess(const Triple<Pack>& a, const Triple<Pack>& b) {
  return dot<Pack>({a[0] - b[0], a[1] - b[1], a[2] - b[2]},
                   {a[0] + b[0], a[1] + b[1], a[2] + b[2]});
}

template <class Eq>
HALFMOON_INLINE Cells cells_in(ConstRows rows, int i) {
  Cells cells{load(rows[Layout::density] + i), vector_in(rows, Layout::velocity, i)};
  if constexpr (Eq::thermal) cells.p = load(rows[Layout::pressure] + i);
  if constexpr (Eq::magnetic) cells.b = vector_in(rows, Layout::first_field(Eq::thermal), i);
  return cells;
}

/// Adds `share` of the way from the conserved variables of `now` back to those of `start`.
template <class Eq>
HALFMOON_INLINE void add_return(const Eq& eq, double share, const Cells& start, const Cells& now,
                                Change& change) {
  const Pack mass = start.rho - now.rho;
  change.mass += share * mass;
#pragma GCC unroll 3
  for (int c = 0; c < 3; ++c) {
    change.momentum[c] += share * (mass * now.v[c] + start.rho * (start.v[c] - now.v[c]));
  }
  Pack ordered = mass * dot(now.v, now.v) + start.rho * excess(start.v, now.v);
  if constexpr (Eq::magnetic) ordered += excess(start.b, now.b);
  change.energy += share * (eq.energy_per_pressure * (start.p - now.p) + 0.5 * ordered);
}

HALFMOON_INLINE Mask is_finite(Pack x) {
  return abs(x) <= Pack(std::numeric_limits<double>::max());
}

bool update_tracers(const Layout& layout, const StageFields& stage, int j, int k, ConstRows rates) {
  const ConstRows start = rows_of(stage.start, j, k);
  const ConstRows now = rows_of(stage.now, j, k);
  const Rows next = rows_of(stage.next, j, k);
  const int end = stage.now.shape().cells[0];
  Mask is_suspect(false);
  for (int n = layout.tracers; n < layout.centred_count; ++n) {
    for (int i = 0; i < end; i += lanes) {
      const Pack before = load(now[n] + i);
      const Pack gain =
          stage.weights.keep * load(start[Layout::density] + i) * (load(start[n] + i) - before) +
          stage.weights.dt * (load(rates[n] + i) - before * load(rates[Layout::density] + i));
      const Pack tracer = before + gain * inverse(load(next[Layout::density] + i));
      store(next[n] + i, tracer);
      is_suspect = is_suspect || (!is_finite(tracer) && lanes_below(i, end));
    }
  }
  return any(is_suspect);
}

/// Each primitive variable gets an increment, rather than being recovered from totals. So round-off
/// errors have no bias, and the pressure of fast or magnetised gas keeps its digits.
template <class Eq>
[[gnu::flatten]] bool update_row(const Model& model, const StageFields& stage, int j, int k,
                                 ConstRows rates, ConstRows energy_field) {
  const Eq eq(model.hooks.gamma);
  const Pack pressure_per_energy(model.hooks.gamma - 1);
  const Pack least_density(model.config.density_floor);
  const Pack least_pressure(model.config.pressure_floor);
  const StageWeights weights = stage.weights;
  const std::ptrdiff_t pitch = rates.pitch;
  const ConstRows start{stage.start.row(0, j, k), pitch};
  const ConstRows now{stage.now.row(0, j, k), pitch};
  const Rows next{stage.next.row(0, j, k), pitch};
  std::array<const double*, 3> lower_face{};
  std::array<const double*, 3> upper_face{};
  for (int axis = 0; Eq::magnetic && axis < 3; ++axis) {
    lower_face[axis] = next[model.layout.faces[axis]];
    upper_face[axis] =
        lower_face[axis] + (model.layout.staggered(axis) ? stage.next.stride(axis) : 0);
  }

  const int end = stage.now.shape().cells[0];
  Mask is_suspect(false);
  for (int i = 0; i < end; i += lanes) {
    const Cells cells = cells_in<Eq>(now, i);
    Change change{weights.dt * load(rates[Layout::density] + i),
                  vector_in(rates, Layout::velocity, i)};
#pragma GCC unroll 3
    for (Pack& momentum : change.momentum) momentum *= weights.dt;
    if constexpr (Eq::thermal) change.energy = weights.dt * load(rates[Layout::pressure] + i);
    if (weights.keep != 0) add_return(eq, weights.keep, cells_in<Eq>(start, i), cells, change);

    const Pack rho = cells.rho + change.mass;
    const Pack volume = inverse(rho);
    store(next[Layout::density] + i, rho);
    Pack ordered(0.0);  // twice the gain in the energy of motion and field
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      const Pack gain = (change.momentum[c] - cells.v[c] * change.mass) * volume;
      const Pack v = cells.v[c] + gain;
      store(next[Layout::velocity + c] + i, v);
      ordered += change.momentum[c] * v + cells.rho * cells.v[c] * gain;
    }

    if constexpr (Eq::magnetic) {
      Triple<Pack> b;
#pragma GCC unroll 3
      for (int c = 0; c < 3; ++c) {
        b[c] = 0.5 * (load(lower_face[c] + i) + load(upper_face[c] + i));
        store(next[Layout::first_field(Eq::thermal) + c] + i, b[c]);
      }
      if (energy_field.first != nullptr) b = vector_in(energy_field, 0, i);
      ordered += excess(b, cells.b);
    }

    Mask is_good = rho > least_density;
    if constexpr (Eq::thermal) {
      const Pack p = cells.p + pressure_per_energy * (change.energy - 0.5 * ordered);
      store(next[Layout::pressure] + i, p);
      is_good = is_good && p > least_pressure && is_finite(p);
    } else {
      is_good = is_good && is_finite(ordered + rho);
    }
    is_suspect = is_suspect || (!is_good && lanes_below(i, end));
  }
  const bool tracer_is_suspect = update_tracers(model.layout, stage, j, k, rates);
  return any(is_suspect) || tracer_is_suspect;
}

}  // namespace

UpdateKernel update_kernel(const FluidConfig& config) {
  return visit_equations(
      config, []<class Eq>(std::type_identity<Eq>) -> UpdateKernel { return update_row<Eq>; });
}

double largest_in_row(const double* values, int count) {
  Pack largest(0.0);
  for (int i = 0; i < count; i += lanes) {
    largest = max(largest, select(lanes_below(i, count), load(values + i), Pack(0.0)));
  }
  return largest_lane(largest);
}

}  // namespace halfmoon::fluid
