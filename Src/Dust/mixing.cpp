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
void Mixing::find_speeds(const Field& gas, int axis, int j, int k, Span span, Rows speeds) const {
  const Mesh& mesh = model_.mesh;
  const double* gaps = inverse_gaps_[axis].data() + Index{0, j, k}[axis];
  const double* arcs = mesh.arc_midpoint(axis).data();
  const double factor = axis == 2 ? 2 * mesh.sine_midpoint()[j] : 2;
  const double* rho = gas.row(GasLayout::density, j, k);
  std::array<const double*, 3> carriers{};
  std::array<const double*, 3> factors{};
  for (int n = 0; n < 3; ++n) {
    const Index first = shifted({0, j, k}, axis, n - 1);
    carriers[n] = gas.row(carrier_, first[1], first[2]) + first[0];
    factors[n] = factor_.row(centred, first[1], first[2]) + first[0];
  }
  for (int i = span.begin; i < span.end; i += lanes) {
    const auto strength_of = [&](int n) HALFMOON_LAMBDA {
      return load(carriers[n] + i) * load(factors[n] + i);
    };
    const Pack own = strength_of(1);
    const Pack reach = (factor * load(arcs + i)) * own;
    unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
      const Pack beyond = strength_of(2 * upper);
      const Pack per_gap = axis == 0 ? load(gaps + i + upper) : Pack(gaps[upper]);
      store(speeds[upper] + i,
            reach * per_gap * beyond * inverse((own + beyond) * load(rho + i) + tiny));
    });
  }
}

}  // namespace halfmoon::dust
