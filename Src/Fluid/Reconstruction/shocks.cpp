#include "Fluid/Reconstruction/shocks.hpp"

#include "Core/simd.hpp"

namespace halfmoon::fluid {
namespace {

int pressure_variable(const Layout& layout) {
  return layout.thermal ? Layout::pressure : Layout::density;
}

/// The flattening that the cells at `p` and `u` call for by themselves.
HALFMOON_INLINE Pack own_flattening(const double* p, const double* u, std::ptrdiff_t stride) {
  constexpr double weakest_jump = 0.33;
  constexpr double least_steepness = 0.75;
  constexpr double ramp = 10;
  const Pack below = load(p - stride);
  const Pack above = load(p + stride);
  const Pack jump = abs(above - below);
  const Pack wide_jump = abs(load(p + 2 * stride) - load(p - 2 * stride));
  const Pack steepness = jump * inverse(max(wide_jump, 0.5 * jump) + tiny);
  const Mask is_shock =
      jump > weakest_jump * min(below, above) && load(u - stride) > load(u + stride);
  return select(is_shock, clamp(ramp * (steepness - least_steepness), Pack(0.0), Pack(1.0)),
                Pack(0.0));
}

/// The cells of a pack that lie in a strong shock.
HALFMOON_INLINE Mask in_shock(const Model& model, const Field& state, Index first,
                              double threshold) {
  const Mesh& mesh = model.mesh;
  const int i = first[0];
  const int j = first[1];
  const int k = first[2];
  const double* p = state.row(pressure_variable(model.layout), j, k) + i;
  Pack least = load(p);
  Pack jumps(0.0);
  Pack divergence(0.0);
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    const std::ptrdiff_t stride = state.stride(axis);
    least = min(least, min(load(p - stride), load(p + stride)));
    jumps += abs(load(p + stride) - load(p - stride));

    const auto along = [&](const Line& line, int by) {
      return axis == 0 ? load(line.data() + i + by) : Pack(line[first[axis] + by]);
    };
    const double* u = state.row(Layout::velocity + axis, j, k) + i;
    const Pack outflow = along(mesh.axis(axis).area, 1) * (load(u + stride) + load(u)) -
                         along(mesh.axis(axis).area, 0) * (load(u - stride) + load(u));
    divergence += outflow * along(mesh.axis(axis).inverse_volume, 0) *
                  load(mesh.arc_mean(axis).data() + i) * (axis == 2 ? mesh.sine_mean()[j] : 1);
  }
  return divergence < Pack(0.0) && jumps > threshold * least;
}

/// Gives shocked cells the bits `own`, and them and their neighbours the bits `shared`.
void mark_shocks(const Model& model, const Field& state, double threshold, int ghosts,
                 Flags::Bits own, Flags::Bits shared, Flags& flags) {
  const Mesh& mesh = model.mesh;
  const Box cells = grown(mesh, mesh.interior(), ghosts);
  for_each_row(cells, [&](int j, int k) {
    for (int i = cells.begin[0]; i < cells.end[0]; i += lanes) {
      const Mask shocked =
          in_shock(model, state, {i, j, k}, threshold) && lanes_below(i, cells.end[0]);
      if (!any(shocked)) continue;
      const LaneValues found = lanes_of(select(shocked, Pack(1.0), Pack(0.0)));
      for (int lane = 0; lane < lanes; ++lane) {
        if (found[lane] != 0) flags.mark({i + lane, j, k}, own, shared);
      }
    }
  });
}

}  // namespace

bool flag_shocks(const Model& model, const Field& state, Flags& flags) {
  const FluidConfig& config = model.config;
  const bool flattens = config.flattening == ShockFlattening::multid;
  const bool switches = config.entropy_switch == EntropySwitch::selective;
  if (flattens)
    mark_shocks(model, state, config.shock_threshold, 2, Flags::hll, Flags::minmod, flags);
  if (switches) mark_shocks(model, state, config.entropy_threshold, 1, 0, Flags::shocked, flags);
  return flattens || switches;
}

void flatten_shocks(const Layout& layout, const ReconstructionRow& row) {
  const std::ptrdiff_t stride = row.stride;
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const double* p = row.cells[pressure_variable(layout)] + i;
    const double* u = row.cells[Layout::velocity + row.axis] + i;
    const Pack ahead =
        select(load(p + stride) < load(p - stride), own_flattening(p + stride, u + stride, stride),
               own_flattening(p - stride, u - stride, stride));
    const Pack flattening = max(own_flattening(p, u, stride), ahead);
    const Mask is_flattened = flattening > Pack(0.0);
    if (!any(is_flattened)) continue;
    for (int n = 0; n < layout.centred_count; ++n) {
      for (double* face : {row.lower[n] + i, row.upper[n] + i}) {
        const Pack value = load(face);
        store(face,
              select(is_flattened, value + flattening * (load(row.cells[n] + i) - value), value));
      }
    }
  }
}

}  // namespace halfmoon::fluid
