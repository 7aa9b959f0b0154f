#include "Dust/mixing.hpp"

namespace halfmoon::dust {
namespace {

Line inverse_gaps(const Mesh& mesh, int axis) {
  const GridConfig& grid = mesh.config();
  const Line widths = seamless_widths(mesh, axis);
  return {mesh.axis(axis).cells, [&](int n) {
            const int face = mesh.axis(axis).offset + n;
            const bool is_side = face == 0 || face == grid.cells(axis);
            if (n == -Line::margin || (is_side && grid.continues_disk(side_of(axis, face > 0))))
              return 0.0;
            return 2 / (widths[n - 1] + widths[n]);
          }};
}

}  // namespace

Mixing::Mixing(const Model& model) : model_(model) {
  const DiskConfig& disk = model.config.disk;
  const double alpha = model.config.dust.alpha.value_or(disk.alpha);
  const auto& hook = model.problem.dust_diffusivity;
  if (!hook && alpha == 0) return;
  if (!hook && model.layout.thermal) carrier_ = GasLayout::pressure;
  const auto of_alpha = [&](Position x) {
    return disk.turbulent_time(alpha, model.radius_of(x)) *
           (model.layout.thermal ? 1 : square(model.problem.sound_speed(x)));
  };
  factor_ = Table(model.mesh, hook ? hook : of_alpha, false, 2);
  factor_.require_at_least(0, hook ? "dust_diffusivity" : "sound_speed");
  factor_.drop_repeats();
  for (int axis = 0; axis < 3; ++axis) inverse_gaps_[axis] = inverse_gaps(model.mesh, axis);
}

// A face takes the harmonic mean of D ρ_gas, so that dense gas cannot drain a thin neighbour.
// `value_of` takes a variable, -1 to 1 for the neighbour, and the pack's place.
template <bool Both, class Value>
[[gnu::flatten]] void Mixing::find(Value value_of, int axis, int j, int k, Span span,
                                   Rows speeds) const {
  const Mesh& mesh = model_.mesh;
  const double* gaps = inverse_gaps_[axis].data() + Index{0, j, k}[axis];
  const ScaledLine twice_the_arc{mesh.arc_midpoint(axis).data(),
                                 axis == 2 ? 2 * mesh.sine_midpoint()[j] : 2};
  const int carrier = carrier_;
  std::array<const double*, 3> factors{};
  for (int n = 0; n < 3; ++n) {
    const Index first = shifted({0, j, k}, axis, n - 1);
    factors[n] = factor_.row(centred, first[1], first[2]) + first[0];
  }
  for (int i = span.begin; i < span.end; i += lanes) {
    const Pack own = value_of(carrier, 0, i) * load(factors[1] + i);
    const Pack reach = twice_the_arc.at(i) * own;
    const Pack rho = value_of(GasLayout::density, 0, i);
    unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
      constexpr int side = upper ? 1 : -1;
      const Pack beyond = value_of(carrier, side, i) * load(factors[1 + side] + i);
      const Pack product =
          reach * beyond * (axis == 0 ? load(gaps + i + upper) : Pack(gaps[upper]));
      store(speeds[upper] + i, product * inverse((own + beyond) * rho + tiny));
      if constexpr (Both)
        store(speeds[2 + upper] + i,
              product * inverse((own + beyond) * value_of(GasLayout::density, side, i) + tiny));
    });
  }
}

void Mixing::find_speeds(const Blend& gas, int axis, int j, int k, Span span, Rows speeds) const {
  const auto blended = [before = rows_of(gas.before, j, k), after = rows_of(gas.after, j, k),
                        share = gas.share, stride = gas.before.stride(axis)](
                           int variable, int side, int i) HALFMOON_LAMBDA {
    const std::ptrdiff_t at = variable * before.pitch + side * stride + i;
    return (1 - share) * load(before.first + at) + share * load(after.first + at);
  };
  find<false>(blended, axis, j, k, span, speeds);
}

void Mixing::find_both_speeds(const Field& gas, int axis, int j, int k, Rows speeds) const {
  const auto value =
      [cells = rows_of(gas, j, k), stride = gas.stride(axis)](int variable, int side, int i)
          HALFMOON_LAMBDA { return load(cells[variable] + side * stride + i); };
  find<true>(value, axis, j, k, span_of(model_.mesh.interior()), speeds);
}

}  // namespace halfmoon::dust
