// The row kernels, written once for any closure. Only the list of closures includes this.
#pragma once

#include "Core/closure.hpp"
#include "Grid/field.hpp"
#include "Radiation/Explicit/both_sides.hpp"
#include "Radiation/Explicit/riemann.hpp"
#include "Radiation/Implicit/cell_balance.hpp"
#include "Radiation/curvature.hpp"
#include "Radiation/kernels.hpp"

namespace halfmoon::radiation {
namespace detail {

template <class C>
inline constexpr int sectors = 1 << C::split_axes;

template <class C>
using Group = std::array<Moments<Pack>, sectors<C>>;

template <class C>
std::array<Sector, sectors<C>> sectors_of(const RowContext& context) {
  std::array<Sector, sectors<C>> all;
  for (int s = 0; s < sectors<C>; ++s) all[s] = context.layout->sector(s);
  return all;
}

template <Pack BothSides::*Side>
HALFMOON_INLINE FaceState<Pack> one_side(const FaceState<BothSides>& both) {
  const auto of = [](const Moments<BothSides>& u) HALFMOON_LAMBDA {
    return Moments<Pack>{u.energy.*Side, {u.flux[0].*Side, u.flux[1].*Side, u.flux[2].*Side}};
  };
  return {of(both.u), of(both.flux), {both.speeds.least.*Side, both.speeds.greatest.*Side}};
}

/// The cache lines of a group that one pack of one sector accounts for.
inline constexpr int lines_per_pack =
    ((Layout::moments + 1) * lanes + line_doubles - 1) / line_doubles;

template <class C, class Solver>
void flux_row(const RowContext& context, const FluxRow& arguments) {
  // Local copies: the compiler must assume that vector stores change whatever is behind a
  // reference.
  FluxRow row = arguments;
  ClosureOptions options = context.options;
  const std::ptrdiff_t pitch = context.pitch;
  const int faces = context.cells + (row.axis == 0 ? 1 : 0);
  const std::ptrdiff_t depth = Layout::moments * sectors<C> * pitch;
  std::array<std::ptrdiff_t, 3> along{(1 + row.axis) * pitch, (1 + (row.axis + 1) % 3) * pitch,
                                      (1 + (row.axis + 2) % 3) * pitch};

  for (int s = 0; s < sectors<C>; ++s) {
    Sector sector = context.layout->sector(s).seen_along(row.axis);
    const std::ptrdiff_t first = Layout::moments * pitch * s;

    for (int i = 0; i < faces; i += lanes) {
      const auto both = [&](std::ptrdiff_t at) HALFMOON_LAMBDA {
        return BothSides(load(row.left + first + at + i), load(row.right + first + at + i));
      };
      FaceState<BothSides> states = face_state<C, BothSides>(
          {both(0), {both(along[0]), both(along[1]), both(along[2])}}, sector, options);
      FaceState<Pack> left = one_side<&BothSides::left>(states);
      FaceState<Pack> right = one_side<&BothSides::right>(states);
      Speeds<Pack> speeds = fan(left, right);
      // The thinner side decides, or a beam would pile up in front of an opaque wall.
      const Pack thinner = min(load(row.left + depth + i), load(row.right + depth + i));
      Moments<Pack> flux =
          Solver::flux(left, right, speeds, opaque_damping(thinner, fastest(speeds)));
      double* out = row.flux + first + i;
      store(out, flux.energy);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { store(out + along[c], flux.flux[c]); });
      store(row.speed + i, max(fastest(speeds), load(row.speed + i)));
      unrolled<3>([&](auto n) HALFMOON_LAMBDA {
        unrolled<lines_per_pack>(
            [&](auto line) HALFMOON_LAMBDA { prefetch(row.upcoming[n] + line * line_doubles); });
        row.upcoming[n] += (Layout::moments + 1) * lanes;
      });
    }
  }
}

/// Adds the curvature terms of sector `s` to it, and moves the photons that leave it to its twins.
template <class C>
void add_curvature(const RowContext& context, const UpdateRow& arguments, int s) {
  UpdateRow row = arguments;
  const std::ptrdiff_t pitch = context.pitch;
  const Layout& layout = *context.layout;
  Sector sector = layout.sector(s);
  const auto updated = [&](int which) { return row.updated + layout.energy(0, which) * pitch; };
  const double* state = row.state + layout.energy(0, s) * pitch;
  double* mine = updated(s);
  const std::array<double*, 2> twins{updated(layout.twin(s, 0)), updated(layout.twin(s, 1))};
  const double nearness =
      row.sector_exchange && sector.sign[1] != 0 ? nearness_to_pole(row.cotangent) : 0;
  const int poleward = sector.sign[1] * row.cotangent < 0 ? s : layout.twin(s, 1);
  const Sector poleward_sector = layout.sector(poleward);
  const double* poleward_state = row.state + layout.energy(0, poleward) * pitch;

  for (int i = 0, cells = context.cells; i < cells; i += lanes) {
    Moments<Pack> u = load_moments(state + i, pitch);
    ReducedFlux<Pack> reduced = reduced_flux(u);
    Tensor<Pack> d = eddington_tensor<C>(reduced, sector);
    const Pack angle = load(row.step + i) * load(row.inverse_radius + i);
    Moments<Pack> result = load_moments(mine + i, pitch);

    const auto hand_over = [&](int to, const Moments<Pack>& arriving) HALFMOON_LAMBDA {
      Moments<Pack> twin = load_moments(twins[to] + i, pitch);
      add_scaled(twin, Pack(1.0), arriving);
      store_moments(twins[to] + i, pitch, twin);
    };
    const auto turn = [&](int from, int to, double factor, Pack energy) HALFMOON_LAMBDA {
      add_turning(result, d, energy, from, to, factor * angle);
      if (sectors<C> == 1 || !row.sector_exchange || sector.sign[to] * factor >= 0) return;
      Moments<Pack> leaving =
          crossing(energy, reduced, d, sector, from, to, std::abs(factor) * angle);
      add_scaled(result, Pack(-1.0), leaving);
      hand_over(to, leaving);
    };
    if (row.is_angle[1]) turn(1, 0, 1.0, u.energy);
    if (row.is_angle[2]) turn(2, 0, 1.0, u.energy);
    Pack uneven = u.energy;
    if (C::split_axes > 1 && nearness > 0) {
      ReducedFlux<Pack> f = reduced_flux(load_moments(poleward_state + i, pitch));
      const Pack round = nearness * u.energy *
                         roundness(f, eddington_tensor<C>(f, poleward_sector), poleward_sector);
      uneven -= round;
      if (poleward == s) {
        const Pack share = -row.cotangent * angle * round;
        Moments<Pack> mirrored{share * f.f[1], {share * d(0, 1), share * d(1, 1), share * d(1, 2)}};
        add_scaled(result, Pack(-1.0), mirrored);
        mirrored.flux[1] = -mirrored.flux[1];
        hand_over(1, mirrored);
      }
    }
    if (row.cotangent != 0) turn(2, 1, row.cotangent, uneven);
    store_moments(mine + i, pitch, result);
  }
}

template <class C, int Directions>
void add_divergence(const RowContext& context, const UpdateRow& arguments) {
  UpdateRow row = arguments;
  const std::ptrdiff_t pitch = context.pitch;
  for (int i = 0, cells = context.cells; i < cells; i += lanes) {
    const Pack step = load(row.step + i);
    std::array<Pack, Directions> lower_weight;
    std::array<Pack, Directions> upper_weight;
    unrolled<Directions>([&](auto d) HALFMOON_LAMBDA {
      const FluxDifference& difference = row.differences[d];
      lower_weight[d] = step * difference.lower_factor * load(difference.lower_line + i);
      upper_weight[d] = step * difference.upper_factor * load(difference.upper_line + i);
    });
    for (std::ptrdiff_t v = 0, at = i; v < Layout::moments * sectors<C>; ++v, at += pitch) {
      Pack change(0.0);
      unrolled<Directions>([&](auto d) HALFMOON_LAMBDA {
        change += lower_weight[d] * load(row.differences[d].lower + at);
        change -= upper_weight[d] * load(row.differences[d].upper + at);
      });
      store(row.updated + at, load(row.start + at) + change);
    }
  }
}

template <class C>
void add_scattered(const RowContext& context, const UpdateRow& row, int s) {
  Sector sector = context.layout->sector(s);
  Moments<Pack> isotropic{
      Pack(1.0), {sector.isotropic_flux(0), sector.isotropic_flux(1), sector.isotropic_flux(2)}};
  double* updated = row.updated + context.layout->energy(0, s) * context.pitch;
  for (int i = 0; i < context.cells; i += lanes) {
    Moments<Pack> u = load_moments(updated + i, context.pitch);
    add_scaled(u, load(row.step + i) * load(row.scattered + i) * (1.0 / sectors<C>), isotropic);
    store_moments(updated + i, context.pitch, u);
  }
}

template <class C>
void update_row(const RowContext& context, const UpdateRow& row) {
  constexpr std::array divergence{add_divergence<C, 1>, add_divergence<C, 2>, add_divergence<C, 3>};
  divergence[row.directions - 1](context, row);
  for (int s = 0; s < sectors<C>; ++s) {
    if (row.inverse_radius != nullptr) add_curvature<C>(context, row, s);
    if (row.scattered != nullptr) add_scattered<C>(context, row, s);
  }
}

/// Empties the sectors whose energy is negative, at the others' expense.
template <std::size_t Sectors>
HALFMOON_INLINE void share_deficit(std::array<Moments<Pack>, Sectors>& group) {
  Pack total(0.0);
  Pack positive(0.0);
  unrolled<Sectors>([&](auto s) HALFMOON_LAMBDA {
    total += group[s].energy;
    positive += max(group[s].energy, Pack(0.0));
  });
  const Mask short_of_energy = total < positive;
  const Pack share =
      any(short_of_energy)
          ? select(short_of_energy, max(total, Pack(0.0)) / max(positive, Pack(tiny)), Pack(1.0))
          : Pack(1.0);
  unrolled<Sectors>(
      [&](auto s) HALFMOON_LAMBDA { group[s].energy = max(group[s].energy, Pack(0.0)) * share; });
}

template <class C>
void finish_row(const RowContext& context, const FinishRow& arguments) {
  FinishRow row = arguments;
  ClosureOptions options = context.options;
  const std::ptrdiff_t pitch = context.pitch;
  auto all = sectors_of<C>(context);
  for (int i = 0, cells = context.cells; i < cells; i += lanes) {
    const auto factor = [&](int which)
                            HALFMOON_LAMBDA { return load(row.coefficients + which * pitch + i); };
    const auto first = [&](int s) HALFMOON_LAMBDA { return Layout::moments * pitch * s + i; };
    Group<C> group;
    unrolled<sectors<C>>([&](auto s) HALFMOON_LAMBDA {
      Moments<Pack> u = load_moments(row.updated + first(s), pitch);
      group[s].energy =
          u.energy * factor(coefficient::keep_energy) + factor(coefficient::add_energy);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        group[s].flux[c] = u.flux[c] * factor(coefficient::keep_flux);
        if constexpr (C::split_axes > 0)
          group[s].flux[c] += all[s].isotropic_flux(c) * factor(coefficient::add_flux);
      });
    });
    share_deficit(group);
    unrolled<sectors<C>>([&](auto s) HALFMOON_LAMBDA {
      Moments<Pack> u = group[s];
      if (row.keep != 0) {
        u = {u.energy * (1 - row.keep), scaled(u.flux, Pack(1 - row.keep))};
        add_scaled(u, Pack(row.keep), load_moments(row.base + first(s), pitch));
      }
      C::make_physical(u, all[s], options);
      store_moments(row.result + first(s), pitch, u);
    });
    store(row.result + first(sectors<C>), factor(coefficient::extinction));
  }
}

}  // namespace detail

/// Compiles the kernels for a closure. It may declare any of the three `has_...` flags below.
template <Closure C>
ClosureInfo closure_of(const char* name) {
  constexpr bool has_contact_wave = requires { requires C::has_contact_wave; };
  constexpr bool has_flux_fixes = requires { requires C::has_flux_fixes; };
  constexpr bool has_velocity_terms = requires { requires C::has_velocity_terms; };
  ClosureKernels::Flux hllc = nullptr;
  if constexpr (has_contact_wave) hllc = detail::flux_row<C, Hllc>;
  static const ClosureKernels kernels{
      C::split_axes,
      {detail::flux_row<C, LaxFriedrichs>, detail::flux_row<C, Hll>, hllc},
      detail::update_row<C>,
      detail::finish_row<C>,
      sweep_kernels_of<C>()};
  return {name, C::split_axes, has_contact_wave, has_flux_fixes, has_velocity_terms, &kernels};
}

}  // namespace halfmoon::radiation
