#include "Radiation/Explicit/face_states.hpp"

#include <bit>

#include "Grid/reconstruction.hpp"
#include "Radiation/moments.hpp"

namespace halfmoon::radiation {
namespace {

using reconstruction::Faces;

constexpr int split_axes_of(unsigned sectors) { return std::countr_zero(sectors); }

/// Unrolling eight sectors would double the time to compile this file, and gain little.
template <int Sectors, class Body>
HALFMOON_INLINE void each_sector(Body body) {
  if constexpr (Sectors <= 4) {
    unrolled<Sectors>(body);
  } else {
    for (int s = 0; s < Sectors; ++s) body(s);
  }
}

/// Where `opaque`, replaces the sectors' values by `scale` times their sums and differences, axis
/// by axis. With a scale of 1/2 it undoes what it does with 1.
template <int Sectors, class Value>
HALFMOON_INLINE void mix_sectors(Mask opaque, double scale, Value value) {
  unrolled<split_axes_of(Sectors)>([&](auto axis) HALFMOON_LAMBDA {
    constexpr int bit = 1 << axis;
    each_sector<Sectors>([&](auto s) HALFMOON_LAMBDA {
      if ((s & bit) == 0) {
        const Pack a = value(s);
        const Pack b = value(s | bit);
        value(s) = select(opaque, scale * (a + b), a);
        value(s | bit) = select(opaque, scale * (a - b), b);
      }
    });
  });
}

/// One moment of all sectors. In opaque cells the net flux is a small difference of the sectors'
/// fluxes, which limiting each sector alone would swamp; so sums and differences are limited there.
/// Returns the least face value.
template <class Scheme, int Sectors>
HALFMOON_INLINE Pack reconstruct_moment(const FaceRow& row, std::ptrdiff_t at,
                                        std::ptrdiff_t sector_pitch, Mask opaque,
                                        const reconstruction::Weights& weights) {
  std::array<reconstruction::Values<Scheme::reach>, Sectors> values;
  std::array<Faces, Sectors> faces;
  each_sector<Sectors>([&](auto s) HALFMOON_LAMBDA {
    values[s] =
        reconstruction::gather<Scheme::reach>(row.state + at + s * sector_pitch, row.stride);
  });
  const bool mixed = Sectors > 1 && any(opaque);
  if (mixed) {
    unrolled<2 * Scheme::reach + 1>([&](auto n) HALFMOON_LAMBDA {
      mix_sectors<Sectors>(opaque, 1.0,
                           [&](int s) HALFMOON_LAMBDA -> Pack& { return values[s][n]; });
    });
  }
  each_sector<Sectors>([&](auto s)
                           HALFMOON_LAMBDA { faces[s] = Scheme::faces(values[s], weights); });
  if (mixed) {
    mix_sectors<Sectors>(opaque, 0.5,
                         [&](int s) HALFMOON_LAMBDA -> Pack& { return faces[s].lower; });
    mix_sectors<Sectors>(opaque, 0.5,
                         [&](int s) HALFMOON_LAMBDA -> Pack& { return faces[s].upper; });
  }
  Pack least = faces[0].lower;
  each_sector<Sectors>([&](auto s) HALFMOON_LAMBDA {
    store(row.lower + at + s * sector_pitch, faces[s].lower);
    store(row.upper + at + s * sector_pitch, faces[s].upper);
    least = min(least, min(faces[s].lower, faces[s].upper));
  });
  return least;
}

/// 0 where x is at or beyond `none`, 1 at or beyond `whole`, and linear between them.
HALFMOON_INLINE Pack ramp(Pack x, double none, double whole) {
  return clamp((x - none) * (1 / (whole - none)), Pack(0.0), Pack(1.0));
}

constexpr double least_beam_f2 = 0.81;

/// 1 inside a resolved beam in transparent gas, and 0 elsewhere. It has no jumps, which would keep
/// a steady state from settling. `contrast` is E's largest relative step to a neighbour.
HALFMOON_INLINE Pack beam_weight(Pack f2, Pack depth, Pack contrast) {
  return ramp(f2, least_beam_f2, 0.9) * ramp(depth, 1, 0.5) * ramp(contrast, 0.2, 0.1);
}

/// In a beam, F is nearly f E. Limited apart from E, its components turn noise in E into a change
/// of direction, which focuses the beam and so feeds the noise. So F - f E is limited there.
template <class Scheme>
HALFMOON_INLINE void follow_beams(const FaceRow& row, std::ptrdiff_t at, std::ptrdiff_t pitch,
                                  const double* depth, const reconstruction::Weights& weights) {
  Moments<Pack> u = load_moments(row.state + at, pitch);
  Mask beamed = dot(u.flux, u.flux) > least_beam_f2 * square(u.energy);
  if (!any(beamed)) return;

  auto steps = reconstruction::gather<Scheme::reach>(row.state + at, row.stride);
  Pack largest_step(0.0);
  unrolled<2 * Scheme::reach + 1>([&](auto n) HALFMOON_LAMBDA {
    steps[n] -= u.energy;
    largest_step = max(largest_step, abs(steps[n]));
  });
  ReducedFlux<Pack> reduced = reduced_flux(u);
  const Pack contrast = min(largest_step, u.energy) * inverse(max(u.energy, Pack(tiny)));
  const Pack weight = beam_weight(reduced.squared, load(depth), contrast);
  beamed = beamed & (weight > Pack(0.0));
  if (!any(beamed)) return;

  Triple<Pack> f = scaled(reduced.f, weight);
  Faces rise{load(row.lower + at) - u.energy, load(row.upper + at) - u.energy};
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    const std::ptrdiff_t flux = at + (1 + c) * pitch;
    auto rest = reconstruction::gather<Scheme::reach>(row.state + flux, row.stride);
    unrolled<2 * Scheme::reach + 1>([&](auto n) HALFMOON_LAMBDA { rest[n] -= f[c] * steps[n]; });
    Faces faces = Scheme::faces(rest, weights);
    store(row.lower + flux,
          select(beamed, faces.lower + f[c] * rise.lower, load(row.lower + flux)));
    store(row.upper + flux,
          select(beamed, faces.upper + f[c] * rise.upper, load(row.upper + flux)));
  });
}

/// Takes a sector's slopes away where a face energy is negative or the flux is below the limit.
HALFMOON_INLINE void flatten_where_needed(const FaceRow& row, std::ptrdiff_t at,
                                          std::ptrdiff_t pitch) {
  Mask flat = min(load(row.lower + at), load(row.upper + at)) < Pack(0.0);
  if (row.flat_below > 0) {
    const Pack squared = reduced_flux(load_moments(row.state + at, pitch)).squared;
    flat = flat | (squared < Pack(square(row.flat_below)));
  }
  if (!any(flat)) return;
  for (int moment = 0; moment < Layout::moments; ++moment, at += pitch) {
    const Pack mean = load(row.state + at);
    store(row.lower + at, select(flat, mean, load(row.lower + at)));
    store(row.upper + at, select(flat, mean, load(row.upper + at)));
  }
}

/// Axisymmetric and plane problems often have no third flux at all.
template <class Scheme, int Sectors>
HALFMOON_INLINE bool is_empty(const FaceRow& row, std::ptrdiff_t at, std::ptrdiff_t sector_pitch) {
  Pack bits(0.0);
  each_sector<Sectors>([&](auto s) HALFMOON_LAMBDA {
    unrolled<2 * Scheme::reach + 1>([&](auto n) HALFMOON_LAMBDA {
      bits |= load(row.state + at + s * sector_pitch + (n - Scheme::reach) * row.stride);
    });
  });
  return has_no_bits(bits);
}

template <class Scheme, int Sectors>
void face_row(const RowContext& context, const FaceRow& arguments) {
  FaceRow row = arguments;
  const std::ptrdiff_t pitch = context.pitch;
  const std::ptrdiff_t sector_pitch = Layout::moments * pitch;
  const std::ptrdiff_t last = Sectors * sector_pitch;
  const int begin = row.axis == 0 ? -lanes : 0;
  const int end = context.cells + (row.axis == 0 ? 1 : 0);
  const auto reconstruct = [&](int moment, int i, Pack depth) HALFMOON_LAMBDA {
    return reconstruct_moment<Scheme, Sectors>(row, moment * pitch + i, sector_pitch,
                                               depth > Pack(1.0), {row.stencil, i});
  };

  // Each loop has one limiter, whose chains overlap from pack to pack, and light work beside it.
  Mask negative(false);
  for (int i = begin; i < end; i += lanes) {
    const Pack depth = load(row.state + last + i) * load(row.length + i) * row.length_factor;
    store(row.lower + last + i, depth);
    store(row.upper + last + i, depth);
    negative = negative | (reconstruct(0, i, depth) < Pack(0.0));
  }
  for (int moment = 1; moment < Layout::moments; ++moment) {
    const bool may_be_empty = moment == Layout::moments - 1;
    for (int i = begin; i < end; i += lanes) {
      const std::ptrdiff_t at = moment * pitch + i;
      if (!may_be_empty || !is_empty<Scheme, Sectors>(row, at, sector_pitch)) {
        reconstruct(moment, i, load(row.lower + last + i));
        continue;
      }
      each_sector<Sectors>([&](auto s) HALFMOON_LAMBDA {
        store(row.lower + at + s * sector_pitch, Pack(0.0));
        store(row.upper + at + s * sector_pitch, Pack(0.0));
      });
    }
  }
  for (int s = 0; s < Sectors; ++s) {
    for (int i = begin; i < end; i += lanes) {
      follow_beams<Scheme>(row, s * sector_pitch + i, pitch, row.lower + last + i,
                           {row.stencil, i});
    }
  }
  if (!any(negative) && row.flat_below == 0) return;
  for (int s = 0; s < Sectors; ++s) {
    for (int i = begin; i < end; i += lanes) flatten_where_needed(row, s * sector_pitch + i, pitch);
  }
}

}  // namespace

FaceKernel face_kernel(const SchemeConfig& scheme, int sectors) {
  const Limiter limiter =
      scheme.limiter == Limiter::by_variable ? Limiter::van_leer : scheme.limiter;
  FaceKernel kernel = nullptr;
  reconstruction::visit(scheme.reconstruction, limiter, [&]<class Scheme>(Scheme) {
    constexpr std::array by_split_axes{face_row<Scheme, 1>, face_row<Scheme, 2>,
                                       face_row<Scheme, 4>, face_row<Scheme, 8>};
    kernel = by_split_axes.at(split_axes_of(sectors));
  });
  return kernel;
}

}  // namespace halfmoon::radiation
