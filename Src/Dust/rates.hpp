// How the fluids change without drag, along one row: roughly for the prediction, and from the
// fluxes for the step itself. Both are small objects that melt into the loop of the drag.
#pragma once

#include "Dust/column.hpp"
#include "Dust/forces.hpp"

namespace halfmoon::dust {

/// No cell sends out more than this share of its dust in a step, so densities stay positive.
inline constexpr double largest_share = 0.99;
/// The little that stays behind must make up for the velocity of what leaves. So from this share
/// on, the faces' velocities go over to the one that the cell had at the start.
inline constexpr double draining_share = 0.9;

/// Per time: what flows into a volume, and what forces do to a mass.
struct Rates {
  Pack mass;
  Triple<Pack> momentum;
  Pack energy;  ///< kinetic
  Triple<Pack> pull;
  Pack power;
};

/// The active axes, and their number.
template <int Directions>
std::array<int, Directions> active_axes(const Mesh& mesh) {
  std::array<int, Directions> axes{};
  for (int axis = 0, n = 0; n < Directions; ++axis) {
    if (mesh.active(axis)) axes[n++] = axis;
  }
  return axes;
}

/// From donor cells, which is of first order and all that the middle of a step needs.
template <int Directions>
class PredictedRates {
 public:
  static constexpr bool is_final = false;

  /// `mixing` has the rows of `Mixing::find_both_speeds` for each active axis, or is null.
  PredictedRates(const Model& model, const SharedStage& stage, const RowForces& forces,
                 const double* mixing, int j, int k)
      : forces_(forces),
        cells_(stage.start.row(model.layout.dust(0), j, k)),
        pitch_(stage.start.pitch()),
        fastest_loss_(largest_share / (stage.reach + tiny)) {
    const Mesh& mesh = model.mesh;
    for (int n = 0; const int axis : active_axes<Directions>(mesh)) {
      directions_[n] = {axis,
                        stage.start.stride(axis),
                        mesh.axis(axis).area.data() + Index{0, j, k}[axis],
                        inverse_volume(mesh, axis, j, k),
                        model.face_speeds(axis, j, k),
                        mixing == nullptr ? nullptr : mixing + 4 * n * pitch_};
      ++n;
    }
  }

  HALFMOON_INLINE Rates of(int fluid, const Column& at, int i) const {
    const double* cells = cells_ + GasLayout::per_dust * fluid * pitch_;
    const Pack rho = at.in(cells);
    const Triple<Pack> v = at.triple_in(cells, velocity);
    Rates rates{0.0, {0.0, 0.0, 0.0}, 0.0, forces_.pull(fluid, v, at, i, true), 0.0};
    Pack loss(0.0);
    unrolled<Directions>([&](auto n) HALFMOON_LAMBDA {
      const Direction& along = directions_[n];
      const auto normal = [&](const Triple<Pack>& of) HALFMOON_LAMBDA {
        if constexpr (n == 0 || Directions == 3) return of[n];
        return along.axis == 1 ? of[1] : of[2];
      };
      const Pack frame =
          n > 0 && along.face_speeds != nullptr ? load(along.face_speeds + i) : Pack(0.0);
      const Pack per_volume = along.inverse_volume.at(i);
      unrolled<2>([&](auto upper) HALFMOON_LAMBDA {
        const double* beyond = cells + (upper ? 1 : -1) * (n == 0 ? 1 : along.stride);
        const Triple<Pack> its_v = at.triple_in(beyond, velocity);
        Pack out = max(upper ? normal(v) - frame : frame - normal(v), Pack(0.0));
        Pack in = max(upper ? frame - normal(its_v) : normal(its_v) - frame, Pack(0.0));
        if (along.mixing != nullptr) {
          out += at.in(along.mixing, upper);
          in += at.in(along.mixing, 2 + upper);
        }
        const Pack weight =
            per_volume * (n == 0 ? load(along.areas + i + upper) : Pack(along.areas[upper]));
        const Pack mass = weight * in * at.in(beyond);
        loss += weight * out;
        rates.mass += mass;
        unrolled<3>([&](auto c) HALFMOON_LAMBDA { rates.momentum[c] += mass * its_v[c]; });
      });
    });
    const Pack leaving = rho * min(loss, Pack(fastest_loss_));
    rates.mass -= leaving;
    unrolled<3>([&](auto c) HALFMOON_LAMBDA { rates.momentum[c] -= leaving * v[c]; });
    return rates;
  }

 private:
  struct Direction {
    int axis;
    std::ptrdiff_t stride;
    const double* areas;
    ScaledLine inverse_volume;
    const double* face_speeds;
    const double* mixing;
  };

  RowForces forces_;
  const double* cells_;
  std::ptrdiff_t pitch_;
  double fastest_loss_;
  std::array<Direction, Directions> directions_;
};

/// From the fluxes of `Transport` and the forces, all in the middle of the step.
template <int Directions>
class FinalRates {
 public:
  static constexpr bool is_final = true;

  /// The fluxes are those of the first fluid.
  FinalRates(const Model& model, const SharedStage& stage, const RowForces& forces,
             const CellFluxes& fluxes, int j, int k)
      : forces_(forces),
        cells_(stage.now.row(model.layout.dust(0), j, k)),
        pitch_(stage.now.pitch()),
        flux_pitch_(model.flux_rows() * pitch_),
        with_energy_(model.heats_gas),
        per_radius_(model.mesh.arc_midpoint(std::max(forces.phi, 0)).data()) {
    for (int n = 0; const int axis : active_axes<Directions>(model.mesh)) {
      directions_[n++] = {fluxes.lower[axis].first, fluxes.upper[axis].first,
                          inverse_volume(model.mesh, axis, j, k),
                          axis == 1 ? model.mesh.sine_midpoint()[j] : 1};
    }
  }

  HALFMOON_INLINE Rates of(int fluid, const Column& at, int i) const {
    std::array<Pack, Directions> weights;
    unrolled<Directions>([&](auto n)
                             HALFMOON_LAMBDA { weights[n] = directions_[n].inverse_volume.at(i); });
    const auto difference = [&](auto n, int row) HALFMOON_LAMBDA {
      const double* lower = directions_[n].lower + fluid * flux_pitch_;
      return at.in(lower, row) -
             at.in(n == 0 ? lower + 1 : directions_[n].upper + fluid * flux_pitch_, row);
    };
    const auto inflow = [&](int row) HALFMOON_LAMBDA {
      Pack sum = weights[0] * difference(0, row);
      unrolled<Directions - 1>(
          [&](auto n) HALFMOON_LAMBDA { sum += weights[n + 1] * difference(n + 1, row); });
      return sum;
    };
    // These fluxes have their lever arm, as the gas's angular momentum has it.
    const auto inflow_of_spin = [&](int row) HALFMOON_LAMBDA {
      Pack sum = weights[0] * load(per_radius_ + i) * difference(0, row);
      unrolled<Directions - 1>([&](auto n) HALFMOON_LAMBDA {
        sum += weights[n + 1] * directions_[n + 1].per_sine * difference(n + 1, row);
      });
      return sum;
    };

    Rates rates{
        inflow(density), {}, with_energy_ ? inflow(energy) : Pack(0.0), {0.0, 0.0, 0.0}, 0.0};
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const bool is_spin = c > 0 && c == forces_.phi;
      rates.momentum[c] = is_spin ? inflow_of_spin(velocity + c) : inflow(velocity + c);
      if (is_spin && forces_.frame_speed != nullptr)
        rates.momentum[c] -= rates.mass * load(forces_.frame_speed + i);
    });
    if (!forces_.has_any()) return rates;

    const double* cells = cells_ + GasLayout::per_dust * fluid * pitch_;
    const Triple<Pack> v = at.triple_in(cells, velocity);
    rates.pull = forces_.pull(fluid, v, at, i, false);
    if (!with_energy_) return rates;
    if (forces_.other_pull != nullptr) rates.power = dot(v, forces_.other(fluid, at));
    if (forces_.potential != nullptr) rates.energy -= rates.mass * load(forces_.potential + i);
    return rates;
  }

 private:
  struct Direction {
    const double* lower;
    const double* upper;
    ScaledLine inverse_volume;
    double per_sine;
  };

  RowForces forces_;
  const double* cells_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t flux_pitch_;
  bool with_energy_;
  const double* per_radius_;
  std::array<Direction, Directions> directions_;
};

}  // namespace halfmoon::dust
