#include "Dust/outflow.hpp"

#include "Core/shuffles.hpp"
#include "Dust/rates.hpp"
#include "Grid/reconstruction.hpp"

namespace halfmoon::dust {
namespace {

/// It keeps a draining cell from underflowing.
constexpr double least_density = 1e-200;

/// Half the slope of the MC limiter. These few operations are most of the kernel's work.
HALFMOON_INLINE Pack half_slope(Pack backward, Pack forward) {
  const Pack central = 0.25 * (backward + forward);
  const Pack least = limiter::nearer_zero(limiter::nearer_zero(backward, forward), central);
  return select(backward * forward > Pack(0.0), least, Pack(0.0));
}

/// For Cartesian grids of equal cells.
struct Plain {
  HALFMOON_INLINE static reconstruction::Faces faces(const reconstruction::Values<1>& v,
                                                     const reconstruction::Weights& /*weights*/) {
    const Pack offset = half_slope(v[1] - v[0], v[2] - v[1]);
    return {v[1] - offset, v[1] + offset};
  }
};

/// For all others. A face may pass the next cell by a little, which the fluxes do not mind.
struct Weighted {
  HALFMOON_INLINE static reconstruction::Faces faces(const reconstruction::Values<1>& v,
                                                     const reconstruction::Weights& weights) {
    const Pack slope = 2.0 * half_slope(weights.backward(v), weights.forward(v));
    return weights.extrapolate(v[1], slope, slope);
  }
};

/// In place of a scheme: the faces have their states already.
struct Given {};

/// What leaves a cell through a face.
struct Stream {
  Pack mass;
  Triple<Pack> v;
};
using Streams = std::array<Stream, 2>;
/// Mass, momentum, and twice the kinetic energy.
using Cargo = std::array<Pack, energy + 1>;

template <int Axis>
HALFMOON_INLINE Pack along_row(const double* values, int i) {
  return Axis == 0 ? load(values + i) : Pack(*values);
}

template <class Scheme, int Axis>
HALFMOON_INLINE Streams streams_of(const OutflowRow& row, const Column& at, int i) {
  const OutflowRow::Direction& along = row.directions[Axis];
  const auto faces_of = [&](int variable) HALFMOON_LAMBDA -> reconstruction::Faces {
    if constexpr (std::same_as<Scheme, Given>) {
      return {at.in(along.faces, variable),
              at.in(along.faces + GasLayout::per_dust * row.cells.pitch, variable)};
    } else {
      return Scheme::faces(
          reconstruction::gather<1>(row.cells.first + at[variable], Axis == 0 ? 1 : along.stride),
          {along.weights, i});
    }
  };
  Streams streams;
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    const reconstruction::Faces v = faces_of(velocity + c);
    streams[0].v[c] = v.lower;
    streams[1].v[c] = v.upper;
  });
  const reconstruction::Faces densities = faces_of(density);
  const Pack frame =
      Axis > 0 && along.face_speeds != nullptr ? load(along.face_speeds + i) : Pack(0.0);
  unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
    const Pack outward = upper ? streams[1].v[Axis] - frame : frame - streams[0].v[Axis];
    Pack flux = max(upper ? densities.upper : densities.lower, Pack(0.0)) * max(outward, Pack(0.0));
    if (along.mixing != nullptr) flux += at.in(row.cells.first) * at.in(along.mixing, upper);
    streams[upper].mass = flux * along_row<Axis>(along.areas[upper], i);
  });
  return streams;
}

/// For cells that would lose this `share` of their dust.
HALFMOON_INLINE void restrain(Streams& streams, const Triple<Pack>& own, Pack share) {
  const Pack kept_slope =
      max((largest_share - share) * (1 / (largest_share - draining_share)), Pack(0.0));
  const Pack kept_mass = select(share > Pack(largest_share), largest_share / share, Pack(1.0));
  unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
    Stream& stream = streams[upper];
    stream.mass *= kept_mass;
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      stream.v[c] =
          select(share > Pack(0.0), own[c] + kept_slope * (stream.v[c] - own[c]), stream.v[c]);
    });
  });
}

HALFMOON_INLINE Cargo cargo_of(const Stream& stream) {
  const Triple<Pack> momentum = scaled(stream.v, stream.mass);
  return {stream.mass, momentum[0], momentum[1], momentum[2], dot(momentum, stream.v)};
}

/// Along x1, `behind` holds what the pack before has sent up.
template <class Scheme, int Axis>
HALFMOON_INLINE void write_fluxes(const OutflowRow& row, const Streams& streams, Cargo& behind,
                                  const Column& at, int i) {
  const OutflowRow::Direction& along = row.directions[Axis];
  const Cargo down = cargo_of(streams[0]);
  const Cargo up = cargo_of(streams[1]);
  const auto net = [&](auto n) HALFMOON_LAMBDA {
    if constexpr (Axis == 0) {
      return following_on(std::exchange(behind[n], up[n]), up[n]) - down[n];
    } else {
      double* sent = along.sent_up + at[n];
      const Pack arriving = load(sent);
      store(sent, up[n]);
      return arriving - down[n];
    }
  };
  const Pack mass = net(density);
  at.put(along.flux, density, mass);
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    Pack momentum = net(velocity + c);
    if (!std::same_as<Scheme, Plain> && c > 0 && velocity + c == row.along_orbit) {
      if (along.frame_speed != nullptr) momentum += mass * load(along.frame_speed + i);
      momentum *= along_row<Axis>(along.levers, i);
    }
    at.put(along.flux, velocity + c, momentum);
  });
  if (!row.with_energy) return;
  Pack work = 0.5 * net(energy);
  if (along.potential != nullptr) work += mass * load(along.potential + i);
  at.put(along.flux, energy, work);
}

HALFMOON_INLINE void fetch(const Upcoming& upcoming, const Column& at) {
  unrolled<3>([&](auto n) HALFMOON_LAMBDA { at.fetch<4>(upcoming.of_fluid[n]); });
  if (upcoming.of_gas[0] == nullptr) return;
  unrolled<3>([&](auto n) HALFMOON_LAMBDA { at.fetch<4>(upcoming.of_gas[n]); });
}

template <class Scheme, int... Axes>
[[gnu::flatten]] void send_out(const OutflowRow& given) {
  const OutflowRow row = given;
  Cargo behind{0.0, 0.0, 0.0, 0.0, 0.0};
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    const Column at(i, row.cells.pitch);
    fetch(row.upcoming, at);
    std::array<Streams, 3> streams;
    ((streams[Axes] = streams_of<Scheme, Axes>(row, at, i)), ...);
    const Pack loss = row.dt * (... + (row.directions[Axes].inverse_volume.at(i) *
                                       (streams[Axes][0].mass + streams[Axes][1].mass)));
    const Pack spare = max(at.in(row.start) - least_density, Pack(tiny));
    if (const Mask drains = loss > draining_share * spare; any(drains)) [[unlikely]] {
      const Triple<Pack> own = at.triple_in(row.start, velocity);
      (restrain(streams[Axes], own, select(drains, loss / spare, Pack(0.0))), ...);
    }
    (write_fluxes<Scheme, Axes>(row, streams[Axes], behind, at, i), ...);
  }
}

template <class Scheme>
OutflowKernel kernel_for(const std::array<bool, 3>& active) {
  if (active[1] && active[2]) return send_out<Scheme, 0, 1, 2>;
  if (active[1]) return send_out<Scheme, 0, 1>;
  return active[2] ? send_out<Scheme, 0, 2> : send_out<Scheme, 0>;
}

}  // namespace

bool kernel_reconstructs(const SchemeConfig& scheme) {
  return scheme.reconstruction == Reconstruction::linear &&
         (scheme.limiter == Limiter::by_variable || scheme.limiter == Limiter::mc);
}

OutflowKernel outflow_kernel(const SchemeConfig& scheme, const GridConfig& grid) {
  if (!kernel_reconstructs(scheme)) return kernel_for<Given>(grid.active);
  const auto is_plain = [&](int axis) { return !grid.active[axis] || is_even(grid, axis); };
  if (is_plain(0) && is_plain(1) && is_plain(2)) return kernel_for<Plain>(grid.active);
  return kernel_for<Weighted>(grid.active);
}

}  // namespace halfmoon::dust
