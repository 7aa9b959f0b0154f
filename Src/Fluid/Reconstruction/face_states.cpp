#include "Fluid/Reconstruction/face_states.hpp"

#include "Fluid/Reconstruction/shocks.hpp"

namespace halfmoon::fluid {
namespace {

constexpr Flags::Bits order_bits = Flags::minmod | Flags::flat;

Limiter limiter_of(const Model& model, int variable) {
  const Layout& layout = model.layout;
  if (model.scheme.limiter != Limiter::by_variable) return model.scheme.limiter;
  const bool is_tracer = variable >= layout.tracers && variable < layout.centred_count;
  if (variable == Layout::density || is_tracer) return Limiter::mc;
  return layout.thermal && variable == Layout::pressure ? Limiter::minmod : Limiter::van_leer;
}

}  // namespace

FaceStates::FaceStates(const Model& model, const Tiling& tiling, const Table& sound_speed2,
                       const std::optional<Balance>& balance, bool of_staggered)
    : model_(model),
      tiling_(tiling),
      sound_speed2_(sound_speed2),
      balance_(balance),
      of_staggered_(of_staggered),
      stencils_(model.mesh),
      minmod_(reconstruction_kernel(model.scheme.reconstruction == Reconstruction::flat
                                        ? Reconstruction::flat
                                        : Reconstruction::linear,
                                    Limiter::minmod)),
      spare_(Field::rows(tiling.shape, 2 * model.layout.count + 1)) {
  if (model.config.characteristic_limiting) characteristic_.emplace(model);
  const int variables = of_staggered ? model.layout.count : model.layout.centred_count;
  for (int axis = 0; axis < 3; ++axis) {
    if (!tiling.active(axis)) continue;
    const int aligned = axis == 0 ? -1 : -tiling.margin;
    lower_[axis] = Ring(tiling.shape, variables, {}, aligned);
    upper_[axis] = Ring(tiling.shape, variables, tiling.below(axis), aligned);
    runs_[axis] = plan(axis);
  }
}

std::vector<FaceStates::Run> FaceStates::plan(int axis) const {
  const Layout& layout = model_.layout;
  const bool even = is_even(model_.mesh.config(), axis);
  std::vector<Run> runs;
  const int last = of_staggered_ ? layout.count : layout.centred_count;
  for (int n = characteristic_ ? layout.tracers : 0; n < last; ++n) {
    if (layout.magnetic && (n == layout.field + axis || n == layout.faces[axis])) continue;
    const bool is_thermodynamic = n == Layout::density || (layout.thermal && n == Layout::pressure);
    if (is_thermodynamic && is_balanced(model_, axis)) continue;
    const auto kernel =
        reconstruction_kernel(model_.scheme.reconstruction, limiter_of(model_, n), even);
    if (runs.empty() || runs.back().kernel != kernel || runs.back().last != n) {
      runs.push_back({kernel, n, n});
    }
    ++runs.back().last;
  }
  return runs;
}

void FaceStates::advance() {
  for (Ring& ring : upper_) ring.advance();
}

void FaceStates::reconstruct(int axis, const StageFields& stage, int j, int k, Span span) {
  const ReconstructionRow row{axis,
                              span,
                              rows_of(stage.now, j, k),
                              stage.now.stride(axis),
                              stencils_.row(axis, j, k),
                              lower_[axis].at(),
                              upper_[axis].at()};
  if (characteristic_) {
    characteristic_->reconstruct(row, sound_speed2_ ? sound_speed2_.row(centred, j, k) : nullptr,
                                 model_.background(centred, j, k));
  }
  for (const Run& run : runs_[axis]) run.kernel(row, run.first, run.last);
  if (balance_ && is_balanced(model_, axis)) {
    const auto speeds2 = [&](Index first) {
      return sound_speed2_ ? sound_speed2_.row(axis, first[1], first[2]) + first[0] : nullptr;
    };
    balance_->reconstruct(row, j, k, {speeds2({0, j, k}), speeds2(shifted({0, j, k}, axis, 1))});
  }
  if (model_.config.flattening == ShockFlattening::oned) flatten_shocks(model_.layout, row);
  obey_flags(row, stage.flags, j, k);
  keep_positive(row, Layout::density);
  if (model_.layout.thermal) keep_positive(row, Layout::pressure);
}

void FaceStates::obey_flags(const ReconstructionRow& row, const Flags& flags, int j, int k) {
  const Layout& layout = model_.layout;
  if ((flags.in_row(j, k) & order_bits) != 0) {
    lower_order(row, flags.row(j, k), flags.row(j, k), 0, layout.centred_count);
  }
  // A face obeys the flags of both its cells.
  for (int axis = 0; of_staggered_ && axis < 3; ++axis) {
    if (axis == row.axis || !layout.staggered(axis)) continue;
    const Index below = shifted({0, j, k}, axis, -1);
    if (((flags.in_row(j, k) | flags.in_row(below[1], below[2])) & order_bits) == 0) continue;
    lower_order(row, flags.row(j, k), flags.row(below[1], below[2]) + below[0], layout.faces[axis],
                layout.faces[axis] + 1);
  }
}

void FaceStates::lower_order(const ReconstructionRow& row, const Flags::Bits* flags,
                             const Flags::Bits* other_flags, int first, int last) {
  ReconstructionRow safe = row;
  int known_until = row.span.begin;
  for (int i = row.span.begin; i < row.span.end; ++i) {
    const Flags::Bits bits = flags[i] | other_flags[i];
    if ((bits & order_bits) == 0) continue;
    const bool flat = (bits & Flags::flat) != 0;
    if (!flat && i >= known_until) {
      known_until = i + line_doubles;
      safe.span = {i, known_until};
      safe.lower = {spare_.row(0) - i, spare_.pitch()};
      safe.upper = safe.lower.from(model_.layout.count);
      minmod_(safe, first, last);
    }
    for (int n = first; n < last; ++n) {
      row.lower[n][i] = flat ? row.cells[n][i] : safe.lower[n][i];
      row.upper[n][i] = flat ? row.cells[n][i] : safe.upper[n][i];
    }
  }
}

}  // namespace halfmoon::fluid
