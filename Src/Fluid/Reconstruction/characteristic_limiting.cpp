#include "Fluid/Reconstruction/characteristic_limiting.hpp"

#include "Fluid/Riemann/face_frame.hpp"
#include "Fluid/Riemann/waves.hpp"

namespace halfmoon::fluid {
namespace {

constexpr int most_waves = MagneticWaves::count;
constexpr int widest_stencil = 5;

HALFMOON_INLINE Primitive plus(const Primitive& a, double sign, const Primitive& b) {
  return {a.rho + sign * b.rho, a.u + sign * b.u,   a.v + sign * b.v,  a.w + sign * b.w,
          a.p + sign * b.p,     a.bv + sign * b.bv, a.bw + sign * b.bw};
}

}  // namespace

CharacteristicLimiting::CharacteristicLimiting(const Model& model)
    : model_(model),
      reach_(model.scheme.reconstruction == Reconstruction::parabolic ? 2 : 1),
      amplitudes_(Field::rows(model.mesh.shape(), most_waves * widest_stencil)),
      on_faces_(Field::rows(model.mesh.shape(), 2 * most_waves)) {
  const SchemeConfig& scheme = model.scheme;
  const bool by_wave = scheme.limiter == Limiter::by_variable;
  of_steepening_waves_ =
      reconstruction_kernel(scheme.reconstruction, by_wave ? Limiter::minmod : scheme.limiter);
  of_other_waves_ =
      reconstruction_kernel(scheme.reconstruction, by_wave ? Limiter::mc : scheme.limiter);
  // Amplitudes are stored plus one, the size against which the schemes judge what is smooth.
  amplitudes_.fill(1);
}

void CharacteristicLimiting::reconstruct(const ReconstructionRow& row, const double* sound_speed2,
                                         ConstRows background) {
  visit_equations(model_.config, [&]<class Eq>(std::type_identity<Eq>) {
    reconstruct_with<Eq>(row, sound_speed2, background);
  });
}

template <class Eq>
void CharacteristicLimiting::reconstruct_with(const ReconstructionRow& row,
                                              const double* sound_speed2, ConstRows background) {
  using System = Waves<Eq::magnetic>;
  const Eq eq(model_.hooks.gamma);
  const std::ptrdiff_t pitch = row.cells.pitch;
  const FaceFrame frame(row.axis, Eq::thermal, pitch);
  const auto waves_in = [&](Primitive cell, int i) HALFMOON_LAMBDA {
    Pack bn = Eq::magnetic ? load(row.cells[0] + frame.bn + i) : Pack(0.0);
    if (Eq::magnetic && background.first != nullptr) {
      bn += load(background[row.axis] + i);
      cell.bv += load(background[(row.axis + 1) % 3] + i);
      cell.bw += load(background[(row.axis + 2) % 3] + i);
    }
    return System(cell, bn, eq.gamma * cell.p * inverse(cell.rho));
  };
  // Shifted, so that a span from -1 starts a cache line and ends inside the row.
  const Rows stencils{amplitudes_.row(widest_stencil / 2) - row.span.begin, widest_stencil * pitch};
  const Rows lower{on_faces_.row(0) - row.span.begin, pitch};
  const Rows upper = lower.from(most_waves);

  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const Primitive cell = frame.read<Eq>(row.cells[0], sound_speed2, i);
    const System waves = waves_in(cell, i);
    for (int n = -reach_; n <= reach_; n += n == -1 ? 2 : 1) {
      const Primitive other = frame.read<Eq>(row.cells[0] + n * row.stride, sound_speed2, i);
      const typename System::Amplitudes amplitudes = waves.project(plus(other, -1, cell));
#pragma GCC unroll 7
      for (int wave = 0; wave < System::count; ++wave) {
        store(stencils[wave] + n * pitch + i, 1.0 + amplitudes[wave]);
      }
    }
  }

  const ReconstructionRow of_waves{row.axis, row.span, stencils, pitch, row.weights, lower, upper};
  of_steepening_waves_(of_waves, 0, System::steepening);
  of_other_waves_(of_waves, System::steepening, System::count);

  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const Primitive cell = frame.read<Eq>(row.cells[0], sound_speed2, i);
    const System waves = waves_in(cell, i);
    for (const bool is_upper_face : {false, true}) {
      typename System::Amplitudes amplitudes;
#pragma GCC unroll 7
      for (int wave = 0; wave < System::count; ++wave) {
        amplitudes[wave] = load((is_upper_face ? upper : lower)[wave] + i) - 1.0;
      }
      frame.write<Eq>((is_upper_face ? row.upper : row.lower)[0] + i,
                      plus(cell, 1, waves.combine(amplitudes)));
    }
  }
}

}  // namespace halfmoon::fluid
