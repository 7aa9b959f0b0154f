#include "Fluid/Balance/balance.hpp"

#include "Grid/boundaries.hpp"
#include "Grid/reconstruction.hpp"

namespace halfmoon::fluid {
namespace {

using limiter::Minmod;

/// Up to this drop, the series of x/(eˣ - 1) is exact to round-off.
constexpr double gentle_drop = 0.25;
/// Beyond it the ratio would underflow, and leave a face without gas.
constexpr double steepest_drop = 100;

/// x/(eˣ - 1): the pressure on a face over that in the cell below, if ln p falls by x across it.
/// For the cell above it is x more, and the two ratios differ by the factor eˣ.
HALFMOON_INLINE Pack ratio_of(Pack drop) {
  const Pack x2 = drop * drop;
  const Pack even =
      x2 * (1.0 / 12 -
            x2 * (1.0 / 720 - x2 * (1.0 / 30240 - x2 * (1.0 / 1209600 - x2 * (1.0 / 47900160)))));
  const Pack series = 1.0 + (even - 0.5 * drop);
  const Mask is_steep = abs(drop) > Pack(gentle_drop);
  if (!any(is_steep)) return series;
  const Pack bounded = clamp(drop, Pack(-steepest_drop), Pack(steepest_drop));
  const Pack steep = min(drop, bounded) * inverse(xsimd::exp(bounded) - 1.0);
  return select(is_steep, steep, series);
}

}  // namespace

Balance::Balance(const Model& model)
    : model_(model),
      climbs_(model),
      reconstruct_(kernel_for(model)),
      scratch_(Field::rows(model.mesh.shape(), 2)) {
  for (int axis = 0; axis < 3; ++axis) {
    if (is_balanced(model, axis)) axes_.push_back(axis);
  }
  values_ = Field(model.mesh.shape(), ratio(axes_.back()) + 1);
}

int Balance::variables_needed(const Shape& shape) {
  const int axes = shape.ghosts[2] > 0 ? 3 : (shape.ghosts[1] > 0 ? 2 : 1);
  return 3 + 5 * axes;
}

void Balance::prepare(const Field& state) {
  const Mesh& mesh = model_.mesh;
  const Box cells = mesh.shape().with_ghosts();
  const bool thermal = model_.layout.thermal;
  for_each_row(cells, [&](int j, int k) {
    const ConstRows gas = rows_of(state, j, k);
    const Rows values = rows_of(values_, j, k);
    const double* given = thermal ? gas[Layout::pressure] : climbs_.temperature(j, k);
    for (int i = -line_doubles; i < cells.end[0]; i += lanes) {
      prefetch(gas[Layout::density] + state.stride(1) + i);
      if (thermal) prefetch(given + state.stride(1) + i);
      const Pack rho = load(gas[Layout::density] + i);
      const Pack p = thermal ? load(given + i) : rho * load(given + i);
      store(values[log_pressure] + i, xsimd::log(p));
      store(values[temperature] + i, thermal ? p * inverse(rho) : load(given + i));
    }
    for (const int axis : axes_) {
      if (axis == 0 || Index{0, j, k}[axis] > cells.begin[axis]) find_drops(axis, state, j, k);
    }
  });
  for (const Side side : all_sides) {
    if (is_balanced(model_, axis_of(side)) && !mesh.neighbour(side) &&
        is_sealed(mesh.config(), side))
      seal(side);
  }
}

void Balance::find_drops(int axis, const Field& state, int j, int k) {
  const int phi = std::max(azimuthal_axis(model_.mesh.geometry()), 0);
  const Index below = shifted({0, j, k}, axis, -1);
  const double* speed = state.row(Layout::velocity + phi, j, k);
  const double* speed_below = speed - state.stride(axis);
  const double* frame = climbs_.frame_speed(j, k);
  const double* frame_below = climbs_.frame_speed(below[1], below[2]) + below[0];
  const Rows values = rows_of(values_, j, k);
  const double* warmth_below = values[temperature] - values_.stride(axis);
  const int end = state.shape().with_ghosts().end[0];
  for (int i = -line_doubles; i < end; i += lanes) {
    prefetch(speed + state.stride(1) + i);
    const Pack fall =
        climbs_.at(axis, {i, j, k})
            .drop(square(load(speed_below + i) + load(frame_below + i)),
                  square(load(speed + i) + load(frame + i)),
                  2.0 * inverse(load(warmth_below + i) + load(values[temperature] + i)));
    store(values[drop(axis)] + i, fall);
    store(values[ratio(axis)] + i, ratio_of(fall));
  }
}

/// Both sides of a wall must find the same pressure on it, whatever the ghosts' rotation.
void Balance::seal(Side side) {
  const int axis = axis_of(side);
  const Shape& shape = model_.mesh.shape();
  const int wall = is_upper(side) ? shape.cells[axis] : 0;
  const int outward = is_upper(side) ? 1 : -1;
  const double sign = is_mirror(model_.mesh.config().boundary(side)) ? -1 : 0;
  for_each_cell(shape.with_ghosts().with(axis, wall, wall + 1), [&](Index face) {
    values_(drop(axis), face) = 0;
    values_(ratio(axis), face) = 1;
    for (int depth = 1; depth < shape.ghosts[axis]; ++depth) {
      values_(drop(axis), shifted(face, axis, outward * depth)) =
          sign * values_(drop(axis), shifted(face, axis, -outward * depth));
    }
  });
}

template <class Scheme>
[[gnu::flatten]] void Balance::reconstruct_with(const ReconstructionRow& wanted, int j, int k,
                                                std::array<const double*, 2> face_speeds2) const {
  constexpr int reach = Scheme::reach;
  const ReconstructionRow row = wanted;
  const ConstRows values = rows_of(values_, j, k);
  const std::ptrdiff_t stride = values_.stride(row.axis);
  const bool thermal = model_.layout.thermal;
  const std::ptrdiff_t next_row = values_.stride(1) + reach * stride;
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    for (const int value : {log_pressure, temperature, drop(row.axis), ratio(row.axis)})
      prefetch(values[value] + i + next_row);
    // These two are for the lower face of the cell `n` places on.
    const auto balanced = [&](int n) { return load(values[drop(row.axis)] + i + n * stride); };
    const auto actual = [&](int n) {
      const double* above = values[log_pressure] + i + n * stride;
      return load(above - stride) - load(above);
    };
    // The neighbours' pressures over those that would balance this cell's, to first order.
    reconstruction::Values<reach> excess;
    excess[reach] = 1.0;
    unrolled<reach>([&](auto n) HALFMOON_LAMBDA {
      excess[reach + n + 1] = excess[reach + n] + (balanced(n + 1) - actual(n + 1));
      excess[reach - n - 1] = excess[reach - n] - (balanced(-n) - actual(-n));
    });
    const reconstruction::Weights weights{row.weights, i};
    const reconstruction::Faces departure = Scheme::faces(excess, weights);
    const Pack to_lower = weights[StencilRow::to_lower] * weights[StencilRow::backward];
    const Pack to_upper = weights[StencilRow::to_upper] * weights[StencilRow::forward];
    // No face passes the pressure of the next cell, however far the gas is from balance.
    const Pack lower_drop =
        Minmod::slope(balanced(0) - (1.0 - departure.lower) * inverse(to_lower), 2.0 * actual(0));
    const Pack upper_drop =
        Minmod::slope(balanced(1) - (departure.upper - 1.0) * inverse(to_upper), 2.0 * actual(1));

    const Pack p = thermal ? load(row.cells[Layout::pressure] + i)
                           : load(row.cells[Layout::density] + i) * load(values[temperature] + i);
    const Pack lower = p * ratio_of(-lower_drop);
    const Pack upper = p * ratio_of(upper_drop);
    const reconstruction::Faces warmth =
        thermal
            ? Scheme::faces(reconstruction::gather<reach>(values[temperature] + i, stride), weights)
            : reconstruction::Faces{load(face_speeds2[0] + i), load(face_speeds2[1] + i)};
    store(row.lower[Layout::density] + i, lower * inverse(warmth.lower));
    store(row.upper[Layout::density] + i, upper * inverse(warmth.upper));
    if (!thermal) continue;
    store(row.lower[Layout::pressure] + i, lower);
    store(row.upper[Layout::pressure] + i, upper);
  }
}

// Clang 14 instantiates the kernels only if this follows their definition.
Balance::Kernel Balance::kernel_for(const Model& model) {
  return reconstruction::visit(
      model.scheme.reconstruction, model.scheme.limiter,
      []<class Scheme>(Scheme) -> Kernel { return &Balance::reconstruct_with<Scheme>; });
}

void Balance::add_forces(const Divergence& divergence, ConstRows cells, int j, int k, Rows rates) {
  const ConstRows values = rows_of(std::as_const(values_), j, k);
  const Rows pressure = rows_of(scratch_);
  const int end = values_.shape().cells[0];
  for (const int axis : axes_) {
    const double* ratios = values[ratio(axis)];
    const double* ratios_above = ratios + values_.stride(axis);
    for (int i = 0; i < end; i += lanes) {
      const Pack p = load(cells[Layout::density] + i) * load(values[temperature] + i);
      store(pressure[0] + i, p * (load(ratios + i) + load(values[drop(axis)] + i)));
      store(pressure[1] + i, p * load(ratios_above + i));
    }
    divergence.add_difference(axis, pressure[0], pressure[1], j, k, rates[Layout::velocity + axis]);
  }
}

void Balance::share_work(int axis, int j, int k, Span span, Rows flux) const {
  const ConstRows values = rows_of(values_, j, k);
  const double* warmth_below = values[temperature] - values_.stride(axis);
  for (int i = span.begin; i < span.end; i += lanes) {
    const Pack warmth = 0.5 * (load(warmth_below + i) + load(values[temperature] + i));
    const Pack share = load(values[ratio(axis)] + i) + (0.5 * load(values[drop(axis)] + i) - 1.0);
    double* energy = flux[Layout::pressure] + i;
    store(energy, load(energy) + load(flux[Layout::density] + i) * warmth * share);
  }
}

// The mean of a cell's two ratios is y coth y for y = drop/2, which is below √(1 + y²).
void Balance::hasten(int j, int k, double* rates) const {
  const ConstRows values = rows_of(values_, j, k);
  const int end = values_.shape().cells[0];
  for (int i = 0; i < end; i += lanes) {
    Pack steepest(0.0);
    for (const int axis : axes_) {
      const std::ptrdiff_t stride = values_.stride(axis);
      for (const std::ptrdiff_t face : {std::ptrdiff_t{i}, i + stride}) {
        const double* above = values[log_pressure] + face;
        const Pack followed =
            Minmod::slope(load(values[drop(axis)] + face), load(above - stride) - load(above));
        steepest = max(steepest, abs(followed));
      }
    }
    store(rates + i, load(rates + i) * positive_sqrt(1.0 + 0.25 * square(steepest)));
  }
}

}  // namespace halfmoon::fluid
