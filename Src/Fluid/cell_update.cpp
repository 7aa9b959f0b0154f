#include "Fluid/cell_update.hpp"

#include "Fluid/face_frame.hpp"

namespace halfmoon::fluid {
namespace {

template <class Eq>
HALFMOON_INLINE Conserved conserved_in(const Eq& eq, ConstRows cells, int i) {
  const auto at = [&](int variable) __attribute__((always_inline)) {
    return load(cells[variable] + i);
  };
  Primitive s{at(Layout::density), at(Layout::velocity), at(Layout::velocity + 1),
              at(Layout::velocity + 2)};
  Pack bn(0.0);
  if constexpr (Eq::thermal) s.p = at(Layout::pressure);
  if constexpr (Eq::thermal && Eq::magnetic) {
    constexpr int field = Layout::first_field(true);
    bn = at(field);
    s.bv = at(field + 1);
    s.bw = at(field + 2);
  }
  return Eq::conserved(eq.region(s, bn));
}

HALFMOON_INLINE Mask is_finite(Pack x) {
  return abs(x) <= Pack(std::numeric_limits<double>::max());
}

/// The lanes of a pack of cells that have a flag.
Mask flagged(const Flags::Bits* flags, Flags::Bits bit, int first, int end) {
  LaneValues found{};
  for (int i = first; i < std::min(first + lanes, end); ++i) found[i - first] = flags[i] & bit;
  return load(found.data()) > Pack(0.0);
}

bool update_tracers(const Layout& layout, const StageFields& stage, int j, int k, ConstRows rates) {
  const ConstRows start = rows_of(stage.start, j, k);
  const ConstRows now = rows_of(stage.now, j, k);
  const Rows next = rows_of(stage.next, j, k);
  const int end = stage.now.shape().cells[0];
  Mask is_suspect(false);
  for (int n = layout.tracers; n < layout.centred_count; ++n) {
    for (int i = 0; i < end; i += lanes) {
      const Pack amount = load(now[Layout::density] + i) * load(now[n] + i);
      const Pack at_start = load(start[Layout::density] + i) * load(start[n] + i);
      const Pack change =
          stage.weights.keep * (at_start - amount) + stage.weights.dt * load(rates[n] + i);
      const Pack tracer = (amount + change) * inverse(load(next[Layout::density] + i));
      store(next[n] + i, tracer);
      is_suspect = is_suspect || (!is_finite(tracer) && lanes_below(i, end));
    }
  }
  return any(is_suspect);
}

template <class Eq>
[[gnu::flatten]] bool update_row(const Model& model, const StageFields& stage, int j, int k,
                                 ConstRows rates, ConstRows energy_field) {
  const Eq eq(model.hooks.gamma);
  const Pack pressure_per_energy(model.hooks.gamma - 1);
  const Pack least_density(model.config.density_floor);
  const Pack least_pressure(model.config.pressure_floor);
  const bool correct_all = model.config.energy_correction;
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
    const Conserved before = conserved_in(eq, now, i);
    Conserved change{load(rates[0] + i), load(rates[1] + i), load(rates[2] + i),
                     load(rates[3] + i)};
    if constexpr (Eq::thermal) change.energy = load(rates[Layout::pressure] + i);
    change = each([&](Pack rate) { return weights.dt * rate; }, change);
    if (weights.keep != 0) {
      change = each(
          [&](Pack step, Pack first, Pack last) { return step + weights.keep * (first - last); },
          change, conserved_in(eq, start, i), before);
    }
    const Conserved after = each([](Pack a, Pack b) { return a + b; }, before, change);

    const Pack volume = inverse(after.mass);
    const std::array v{after.mu * volume, after.mv * volume, after.mw * volume};
    store(next[Layout::density] + i, after.mass);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) store(next[Layout::velocity + axis] + i, v[axis]);
    // Twice the energy of motion and field.
    Pack ordered = after.mu * v[0] + after.mv * v[1] + after.mw * v[2];

    if constexpr (Eq::magnetic) {
      Pack field2(0.0);
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        const Pack b = 0.5 * (load(lower_face[axis] + i) + load(upper_face[axis] + i));
        store(next[Layout::first_field(Eq::thermal) + axis] + i, b);
        field2 += b * b;
      }
      if (energy_field.first != nullptr) {
        const Pack carried = square(load(energy_field[0] + i)) + square(load(energy_field[1] + i)) +
                             square(load(energy_field[2] + i));
        field2 = correct_all
                     ? carried
                     : select(flagged(stage.flags.row(j, k), Flags::energy_correction, i, end),
                              carried, field2);
      }
      ordered += field2;
    }

    Mask is_good = after.mass > least_density;
    if constexpr (Eq::thermal) {
      const Pack p = pressure_per_energy * (after.energy - 0.5 * ordered);
      store(next[Layout::pressure] + i, p);
      is_good = is_good && p > least_pressure && is_finite(p);
    } else {
      is_good = is_good && is_finite(ordered + after.mass);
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
