// The balance of one cell in a sweep, written once for any closure.
//
// All that leaves a cell is its energy E times a function L of its mean cosines f. Given the
// moments R that enter, E L(f) = R. The ratios L_flux/L_energy = R_flux/R_energy fix f, and then E
// follows from the first equation, so that energy is conserved however well f was found.
#pragma once

#include "Core/shuffles.hpp"
#include "Radiation/Implicit/dual.hpp"
#include "Radiation/Implicit/tile.hpp"
#include "Radiation/curvature.hpp"

namespace halfmoon::radiation {
namespace detail {

/// The light of a unit of energy, in the sector's own frame.
template <class C, class T>
struct UnitLight {
  static constexpr int components = C::split_axes;
  static constexpr Sector sector{{1, components > 1 ? 1 : 0, components > 2 ? 1 : 0}};

  HALFMOON_INLINE explicit UnitLight(const Triple<T>& cosines) {
    reduced.squared = square(cosines[0]);
    unrolled<3>([&](auto c)
                    HALFMOON_LAMBDA { reduced.f[c] = c < components ? cosines[c] : T(0.0); });
    unrolled<components - 1>([&](auto c)
                                 HALFMOON_LAMBDA { reduced.squared += square(cosines[c + 1]); });
    d = eddington_tensor<C>(reduced, sector);
  }

  HALFMOON_INLINE Moments<T> flux(int c) const {
    return {reduced.f[c], {d(c, 0), d(c, 1), d(c, 2)}};
  }

  /// Adds the photons that cross the sector's edge as rays turn by `angle` towards `to`.
  HALFMOON_INLINE void add_crossing(Moments<T>& sum, const Bending& bending, int to,
                                    Pack angle) const {
    T swept = angle * crowding_of(reduced, d, sector, to);
    unrolled<2>([&](auto n) HALFMOON_LAMBDA {
      constexpr int from = 1 + n;
      if (from == to || !bending.is_angle[from]) return;
      Moments<T> part = crossing_when_swept(T(1.0), reduced, d, sector, from, to, swept);
      part.flux[to] = T(0.0);
      for_each_moment<components>([](T& a, const T& b) HALFMOON_LAMBDA { a += b; }, sum, part);
    });
  }

  HALFMOON_INLINE void add_turn(Moments<T>& loss, int from, int to, Pack angle) const {
    loss.flux[to] -= angle * d(from, from);
    if (from < components) loss.flux[from] += angle * d(from, to);
  }

  /// The terms in cot θ of a poleward sector.
  HALFMOON_INLINE void add_polar_loss(Moments<T>& loss, const Bending& bending, Pack angle) const {
    add_turn(loss, 2, 1, -angle);
    add_crossing(loss, bending, 1, angle);
  }

  /// Adds what curvature takes away.
  HALFMOON_INLINE void add_curvature(Moments<T>& loss, const CellTerms& cell,
                                     const Wavefront& front) const {
    const Bending& bending = front.bending;
    const Pack outward = bending.is_inward ? -cell.turning : cell.turning;
    if (bending.is_angle[1]) add_turn(loss, 1, 0, outward);
    if (bending.is_angle[2]) add_turn(loss, 2, 0, outward);
    if (bending.is_inward) add_crossing(loss, bending, 0, cell.turning);
    if (components < 2 || !bending.has_latitude) return;
    if (!bending.is_poleward) return add_turn(loss, 2, 1, cell.polar_turning);
    if (!bending.nears_pole) return add_polar_loss(loss, bending, cell.polar_turning);

    Moments<T> uneven{T(0.0), {T(0.0), T(0.0), T(0.0)}};
    add_polar_loss(uneven, bending, Pack(1.0));
    const T round = front.nearness * roundness(reduced, d, sector);
    for_each_moment<components>(
        [&](T& sum, const T& own, const T& mirrored)
            HALFMOON_LAMBDA { sum += cell.polar_turning * (own + round * (mirrored - own)); },
        loss, uneven, flux(1));
  }

  /// Light that is copied at the outer side of a curved grid converges as it comes in, and a beam
  /// would feed itself without end. So it gains no more than it hands over to outward light.
  HALFMOON_INLINE void add_refused_reentry(Moments<T>& loss, const CellTerms& cell) const {
    T gain = 2.0 * reduced.f[0];
    T refused = max(1.0 - crowding_of(reduced, d, sector, 0) * inverse(gain + 1e-100), T(0.0));
    T area = halfmoon::max(cell.reentry[0] - cell.passing[0], Pack(0.0)) * refused;
    for_each_moment<components>([&](T& sum, const T& part) HALFMOON_LAMBDA { sum += area * part; },
                                loss, flux(0));
  }

  /// L(f), less absorption and inertia. A cell from which nothing at all escapes has no solution,
  /// so the loss is held just above 0.
  HALFMOON_INLINE Moments<T> transported(const CellTerms& cell, const Wavefront& front) const {
    Moments<T> loss;
    unrolled<components>([&](auto c) HALFMOON_LAMBDA {
      const Pack area = front.has_reentry ? cell.passing[c] - cell.reentry[c] : cell.passing[c];
      for_each_moment<components>(
          [&](T& sum, const T& part)
              HALFMOON_LAMBDA { sum = c == 0 ? area * part : sum + area * part; },
          loss, flux(c));
    });
    if (front.bending.is_curved) add_curvature(loss, cell, front);
    if (front.has_reentry && front.bending.is_curved && front.bending.is_inward)
      add_refused_reentry(loss, cell);
    loss.energy = max(loss.energy, T(1e-30 * cell.passing[0] + 1e-150));
    return loss;
  }

  ReducedFlux<T> reduced;
  Tensor<T> d;
};

template <int N>
using Matrix = std::array<std::array<Pack, N>, N>;

/// Solves `a` x = `b` by Cramer's rule. The balance rises with each cosine, so a determinant that
/// is not positive marks a useless slope; there the step is `b` itself.
template <int N>
HALFMOON_INLINE Triple<Pack> newton_step(const Matrix<N>& a, const Triple<Pack>& b) {
  const auto cofactor = [&](int row, int column) HALFMOON_LAMBDA {
    const auto at = [&](int down, int right)
                        HALFMOON_LAMBDA { return a[(row + down) % N][(column + right) % N]; };
    if constexpr (N == 1) return Pack(1.0);
    if constexpr (N == 2) return row == column ? at(1, 1) : -at(1, 1);
    if constexpr (N == 3) return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  };
  const auto expanded = [&](int column, auto entry) HALFMOON_LAMBDA {
    Pack sum = entry(0) * cofactor(0, column);
    unrolled<N - 1>([&](auto n) HALFMOON_LAMBDA { sum += entry(n + 1) * cofactor(n + 1, column); });
    return sum;
  };
  const Pack determinant = expanded(0, [&](int row) HALFMOON_LAMBDA { return a[row][0]; });
  const Mask is_useful = determinant > Pack(1e-6);
  const Pack scale = inverse(determinant);
  Triple<Pack> x;
  unrolled<N>([&](auto c) HALFMOON_LAMBDA {
    x[c] = select(is_useful, scale * expanded(c, [&](int row) HALFMOON_LAMBDA { return b[row]; }),
                  b[c]);
  });
  return x;
}

/// Moves the cosines by as much of `step` as keeps them inside the sector. Returns the lanes that
/// have moved too far for Newton's method to be trusted.
template <int N>
HALFMOON_INLINE Mask take_step(Triple<Pack>& cosines, const Triple<Pack>& step, Mask open) {
  constexpr double least_cosine = 1e-4;
  constexpr double longest_step = 0.3;
  constexpr double settled_step = 0.005;
  Triple<Pack> next;
  Pack squared(0.0);
  unrolled<N>([&](auto c) HALFMOON_LAMBDA {
    next[c] = clamp(cosines[c] + step[c], max(0.25 * cosines[c], Pack(least_cosine)),
                    cosines[c] + longest_step);
    squared += square(next[c]);
  });
  const Mask too_long = squared > Pack(1.0);
  if (any(too_long & open)) [[unlikely]] {
    const Pack scale = select(too_long, inverse_sqrt(squared), Pack(1.0));
    unrolled<N>([&](auto c) HALFMOON_LAMBDA { next[c] *= scale; });
  }
  Mask unsettled(false);
  unrolled<N>([&](auto c) HALFMOON_LAMBDA {
    unsettled = unsettled | (abs(next[c] - cosines[c]) > settled_step * (next[c] + 0.01));
    cosines[c] = select(open, next[c], cosines[c]);
  });
  return unsettled & open;
}

/// At a kink of the closure, Newton's method can jump to and fro for ever. So a step that turns
/// back may undo only half of the one before.
template <int N>
HALFMOON_INLINE void damp_reversal(Triple<Pack>& step, const Triple<Pack>& cosines,
                                   const Triple<Pack>& before) {
  unrolled<N>([&](auto c) HALFMOON_LAMBDA {
    const Pack halfway = 0.5 * (before[c] - cosines[c]);
    step[c] = select(step[c] * halfway > square(halfway), halfway, step[c]);
  });
}

/// Each lane stops by its own test.
template <class C>
HALFMOON_INLINE void find_cosines(Triple<Pack>& cosines, const CellTerms& cell,
                                  const Wavefront& front, const Moments<Pack>& gain, Mask open) {
  constexpr int n = C::split_axes;
  constexpr int most_passes = 20;
  const Pack per_gain = inverse(gain.energy);
  Triple<Pack> before;
  copy_cosines<n>(cosines, before);
  for (int pass = 0; pass < most_passes && any(open); ++pass) {
    // The slopes must be exact: what they leave out adds up along a ray, and the rounds diverge.
    Triple<Dual<n>> f;
    unrolled<n>([&](auto c) HALFMOON_LAMBDA { f[c] = Dual<n>::unknown(cosines[c], c); });
    Moments<Dual<n>> loss = UnitLight<C, Dual<n>>(f).transported(cell, front);
    const Pack per_loss = inverse(loss.energy.value + cell.extinction + cell.inertia);
    const Pack damping = cell.damping + cell.inertia;
    Matrix<n> slopes;
    Triple<Pack> shortfall;
    unrolled<n>([&](auto c) HALFMOON_LAMBDA {
      const Pack ratio = (loss.flux[c].value + damping * cosines[c]) * per_loss;
      shortfall[c] = gain.flux[c] * per_gain - ratio;
      unrolled<n>([&](auto k) HALFMOON_LAMBDA {
        const Pack rise = c == k ? loss.flux[c].slope[k] + damping : loss.flux[c].slope[k];
        slopes[c][k] = (rise - ratio * loss.energy.slope[k]) * per_loss;
      });
    });
    Triple<Pack> step = newton_step<n>(slopes, shortfall);
    if (pass > 0) damp_reversal<n>(step, cosines, before);
    copy_cosines<n>(cosines, before);
    open = take_step<n>(cosines, step, open);
  }
}

/// The isotropic part of the outflow is fixed beforehand. A thin cell with dark neighbours cannot
/// afford all of it, and gives at most half of its `income`.
template <int N>
HALFMOON_INLINE Pack affordable_share(const CellTerms& cell, Pack income) {
  Pack wanted = cell.isotropic[0];
  unrolled<N - 1>([&](auto c) HALFMOON_LAMBDA { wanted += cell.isotropic[c + 1]; });
  const Mask too_much = wanted > income;
  return any(too_much) ? select(too_much, income * inverse(wanted + tiny), Pack(1.0)) : Pack(1.0);
}

template <class C>
void march(Wavefront& front, Tile& tile) {
  constexpr int n = C::split_axes;
  for (int step = 0; step < lanes; ++step, front.position += 1.0) {
    CellTerms& cell = tile[front.is_reversed ? lanes - 1 - step : step];
    const Mask live = (front.position >= Pack(0.0)) & (front.position < front.cells);
    front.fetch_ahead(step);
    if (!any(live)) continue;
    Moments<Pack> gain;
    for_each_moment<n>(
        [&](Pack& sum, Pack supply, Pack along, Pack across) HALFMOON_LAMBDA {
          // The row before may be on another rank, whose light `supply` then ends with.
          if constexpr (n > 1)
            supply += select(front.follows, from_previous_lane(across), Pack(0.0));
          sum = supply + along;
        },
        gain, cell.supply, front.along, front.across);

    const Pack emitted = cell.extinction * cell.source;
    const Pack share = affordable_share<n>(cell, gain.energy + emitted);
    unrolled<n>([&](auto c) HALFMOON_LAMBDA {
      add_isotropic_flow<n>(gain, c, -share * cell.isotropic[c]);
      gain.flux[c] += 0.5 * cell.damping * cell.source;
    });
    const Pack received = gain.energy;
    gain.energy = max(received + emitted, Pack(1e-150));

    find_cosines<C>(cell.cosines, cell, front, gain, live);
    UnitLight<C, Pack> light(cell.cosines);
    const Pack escaping = light.transported(cell, front).energy + cell.inertia;
    const Pack per_loss = inverse(escaping + cell.extinction);
    const Pack energy = cell.energy = gain.energy * per_loss;
    cell.departure = (received - escaping * cell.source) * per_loss;

    const auto outflow = [&](int c) HALFMOON_LAMBDA {
      Moments<Pack> flow = light.flux(c);
      for_each_moment<n>([&](Pack& x) HALFMOON_LAMBDA { x *= energy * cell.passing[c]; }, flow);
      add_isotropic_flow<n>(flow, c, share * cell.isotropic[c]);
      return flow;
    };
    for_each_moment<n>([&](Pack& kept, Pack flow)
                           HALFMOON_LAMBDA { kept = select(live, flow, kept); },
                       front.along, outflow(0));
    if constexpr (n > 1) copy_moments<n>(outflow(1), cell.outflow[0]);
    if constexpr (n > 1) copy_moments<n>(cell.outflow[0], front.across);
    if constexpr (n > 2) copy_moments<n>(outflow(2), cell.outflow[1]);
  }
}

template <class C>
Moments<Pack> unit_flux(const Triple<Pack>& cosines, int component) {
  UnitLight<C, Pack> light(cosines);
  return component == 0 ? light.flux(0) : (component == 1 ? light.flux(1) : light.flux(2));
}

template <class C>
Moments<Pack> handed_on(const Triple<Pack>& cosines, const Bending& bending, int component) {
  UnitLight<C, Pack> light(cosines);
  Moments<Pack> sum = no_light();
  if (component == 0) {
    light.add_crossing(sum, bending, 0, Pack(1.0));
  } else {
    light.add_crossing(sum, bending, 1, Pack(1.0));
  }
  return sum;
}

template <class C>
Pack unit_roundness(const Triple<Pack>& cosines) {
  UnitLight<C, Pack> light(cosines);
  return roundness(light.reduced, light.d, UnitLight<C, Pack>::sector);
}

}  // namespace detail

/// Null for a closure without sectors.
template <class C>
const SweepKernels* sweep_kernels_of() {
  if constexpr (C::split_axes > 0) {
    static constexpr SweepKernels kernels{detail::march<C>, detail::unit_flux<C>,
                                          detail::handed_on<C>, detail::unit_roundness<C>};
    return &kernels;
  }
  return nullptr;
}

}  // namespace halfmoon::radiation
