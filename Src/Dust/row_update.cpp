#include "Dust/row_update.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Dust/drag.hpp"
#include "Dust/rates.hpp"

namespace halfmoon::dust {
namespace {

/// Stiffer drag is no different, and its square must not overflow.
constexpr double stiffest = 1e60;
/// That of a cell on the verge of draining. Beyond it, what leaves takes none of the pull along.
constexpr double largest_exposure = 0.5 + 0.5 / (1 - draining_share);
/// The gas keeps at least this share of its heat.
constexpr double least_heat = 0.1;
/// The rows of the gifts are the momentum's three and this.
constexpr int gift_of_energy = 3;

struct Outcome {
  bool is_finite;
  std::int64_t floors;
};

/// It lives on the stack, so that the compiler knows that no store changes it. `Fluids` is their
/// number, or 0 for any.
template <int Fluids, class RatesOf>
class RowDrag {
 public:
  RowDrag(const Model& model, const SharedStage& stage, const RatesOf& rates,
          std::span<const ScaledLine> stopping, Field& gifts, int j, int k)
      : rates_(rates),
        count_(Fluids == 0 ? model.layout.dust_fluids : Fluids),
        cells_(model.mesh.axis(0).cells),
        pitch_(gifts.pitch()),
        ahead_(stage.start.stride(1)),
        newest_(ahead_ + stage.start.stride(model.mesh.active(2) ? 2 : 1)),
        gifts_ahead_(gifts.stride(1)),
        gas_start_(stage.start.row(0, j, k)),
        gas_next_(stage.next.row(0, j, k)),
        start_(stage.start.row(model.layout.dust(0), j, k)),
        next_(stage.next.row(model.layout.dust(0), j, k)),
        gifts_(gifts.row(0, j, k)),
        reach_(stage.reach),
        to_middle_(stage.reach > 0 ? stage.dt / (2 * stage.reach) : 0),
        inherited_(stage.inherited),
        pressure_per_energy_(model.problem.gamma - 1),
        energy_per_pressure_(1 / pressure_per_energy_),
        inherits_(stage.inherited != 0 && model.config.fluid.dust_feedback),
        pushes_(model.config.fluid.dust_feedback),
        heats_(model.heats_gas) {
    for (int n = 0; n < count_; ++n) {
      stiffness_[n] = {stopping[n].line, stopping[n].factor * stage.reach};
      traces_[n] = trace_share * model.fluids[n].dust_to_gas;
    }
  }

  /// Each part is a long chain of operations that wait for each other. So it runs over a few packs
  /// before the next part does, and the processor can work on several chains at once.
  HALFMOON_INLINE Outcome run() const {
    constexpr int packs = Fluids == 1 ? 8 : 2;
    std::array<Mixture, packs> mixtures;
    Outcome outcome{true, 0};
    for (int first = 0; first < cells_; first += packs * lanes) {
      const int end = std::min(first + packs * lanes, cells_);
      const auto for_each_mixture = [&](auto part) HALFMOON_LAMBDA {
        Mixture* mixture = mixtures.data();
        for (int i = first; i < end; i += lanes) part(*mixture++, Column(i, pitch_), i);
      };
      for_each_mixture([&](Mixture& mixture, const Column& at, int i)
                           HALFMOON_LAMBDA { move(mixture, at, i); });
      for_each_mixture([&](Mixture& mixture, const Column& at, int i)
                           HALFMOON_LAMBDA { drag(mixture, at, i); });
      for_each_mixture([&](Mixture& mixture, const Column& at, int i)
                           HALFMOON_LAMBDA { write(mixture, at, i, outcome); });
    }
    return outcome;
  }

 private:
  static constexpr int room = Fluids == 0 ? max_dust_fluids : Fluids;

  struct Fluid {
    Pack rho;
    Pack per_rho;
    Pack exposure;        ///< the mass that forces have acted on, over the mass at the end
    Triple<Pack> change;  ///< of the velocity, without drag
    DraggedFluid<Pack> dragged;
  };
  struct Mixture {
    std::array<Fluid, room> fluids;
    std::conditional_t<Fluids == 1, LoneDrag<Pack>, Drag<Pack>> drag;
    Pack per_gas;           ///< 0 if the gas does not give way
    Triple<Pack> gas_free;  ///< its velocity without drag
    Pack energy;            ///< the kinetic energy that the dust should have gained
  };

  HALFMOON_INLINE int count() const { return Fluids == 0 ? count_ : Fluids; }
  HALFMOON_INLINE std::ptrdiff_t offset(int fluid) const {
    return GasLayout::per_dust * fluid * pitch_;
  }

  /// The stage without drag. The gas has inherited a part of the last stage's, and that is taken
  /// back, since the drag from the start of the step is found anew.
  HALFMOON_INLINE void move(Mixture& mixture, const Column& at, int i) const {
    mixture.per_gas = pushes_ ? inverse(at.in(gas_next_)) : Pack(0.0);
    Pack gained(0.0);
    for (int n = 0; n < count(); ++n) {
      const double* start = start_ + offset(n);
      const Rates rates = rates_.of(n, at, i);
      Fluid& fluid = mixture.fluids[n];
      fluid.rho = at.in(start) + reach_ * rates.mass;
      fluid.per_rho = inverse(fluid.rho);
      const Triple<Pack> v = at.triple_in(start, velocity);
      // What crosses a face has been pulled for half of the step, or in a prediction not at all.
      fluid.exposure = RatesOf::is_final
                           ? min(0.5 + 0.5 * at.in(start)*fluid.per_rho, Pack(largest_exposure))
                           : Pack(1.0);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        fluid.change[c] = reach_ * (fluid.per_rho * (rates.momentum[c] - v[c] * rates.mass) +
                                    fluid.exposure * rates.pull[c]);
      });
      if constexpr (RatesOf::is_final) {
        gained +=
            rates.energy - 0.5 * rates.mass * dot(v, v) + fluid.exposure * fluid.rho * rates.power;
      }
    }
    if constexpr (RatesOf::is_final) mixture.energy = reach_ * gained;
  }

  HALFMOON_INLINE void drag(Mixture& mixture, const Column& at, int i) const {
    if constexpr (!RatesOf::is_final) {
      at.fetch<1>(gas_start_ + newest_);
      at.fetch<4>(gas_start_ + ahead_ + pitch_);
      at.fetch<5>(gas_next_ + ahead_);
    }
    const Triple<Pack> gas_start = at.triple_in(gas_start_, velocity);
    Triple<Pack> gas_free = at.triple_in(gas_next_, velocity);
    if (inherits_) {
      const Pack share = inherited_ * mixture.per_gas;
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { gas_free[c] -= share * at.in(gifts_, c); });
    }
    decltype(mixture.drag) drag;
    for (int n = 0; n < count(); ++n) {
      const double* start = start_ + offset(n);
      if constexpr (!RatesOf::is_final) at.fetch<4>(start + newest_);
      Fluid& fluid = mixture.fluids[n];
      Triple<Pack> slip;
      Triple<Pack> lead;
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        slip[c] = at.in(start, velocity + c) - gas_start[c];
        lead[c] = fluid.change[c] - (gas_free[c] - gas_start[c]);
      });
      const Pack z = stiffness_[n].at(i) * fluid.exposure;
      const Pack faintness = traces_[n] * at.in(gas_next_)*fluid.per_rho;
      fluid.dragged = drag.add(min(z + square(faintness), Pack(stiffest)),
                               fluid.rho * mixture.per_gas, slip, lead);
    }
    drag.solve();
    mixture.drag = drag;
    mixture.gas_free = gas_free;
  }

  /// At the end of the step, the gas gets whatever kinetic energy the dust has lost. So friction
  /// and colliding streams of dust both conserve the total. Until then the work of drag will do.
  HALFMOON_INLINE void write(const Mixture& mixture, const Column& at, int i,
                             Outcome& outcome) const {
    Triple<Pack> momentum{0.0, 0.0, 0.0};
    Pack given = RatesOf::is_final ? mixture.energy : Pack(0.0);
    for (int n = 0; n < count(); ++n) {
      const Fluid& fluid = mixture.fluids[n];
      const double* start = start_ + offset(n);
      double* next = next_ + offset(n);
      if constexpr (!RatesOf::is_final) at.fetch<4>(next + ahead_);
      Pack work(0.0);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        const Pack gain = mixture.drag.gain(fluid.dragged, c);
        const Pack change = fluid.change[c] + gain;
        const Pack v = at.in(start, velocity + c);
        at.put(next, velocity + c, RatesOf::is_final ? v + change : v + to_middle_ * change);
        momentum[c] -= fluid.rho * gain;
        work += (RatesOf::is_final ? change : gain) * (v + 0.5 * change);
      });
      at.put(
          next, density,
          RatesOf::is_final ? fluid.rho : (1 - to_middle_) * at.in(start) + to_middle_ * fluid.rho);
      given -= fluid.rho * work;
    }
    Mask is_spent(false);
    if (pushes_) is_spent = push(mixture, momentum, given, at);
    if constexpr (!RatesOf::is_final) return;
    const Mask is_broken = ~(abs(given) < Pack(1e300));
    if (!any(is_broken | is_spent)) return;
    const Mask live = lanes_below(i, cells_);
    outcome.is_finite = outcome.is_finite && !any(is_broken & live);
    outcome.floors += std::llround(sum_of_lanes(select(is_spent & live, Pack(1.0), Pack(0.0))));
  }

  /// Gives the gas this momentum and energy, and returns where it has needed a floor.
  HALFMOON_INLINE Mask push(const Mixture& mixture, const Triple<Pack>& momentum, Pack given,
                            const Column& at) const {
    if constexpr (!RatesOf::is_final) at.fetch<4>(gifts_ + gifts_ahead_);
    Pack twice_the_work(0.0);
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const Pack before = at.in(gas_next_, velocity + c);
      const Pack v = mixture.gas_free[c] + momentum[c] * mixture.per_gas;
      at.put(gas_next_, velocity + c, v);
      if constexpr (!RatesOf::is_final) at.put(gifts_, c, momentum[c]);
      twice_the_work += (v - before) * (v + before);
    });
    if (!heats_) return Mask(false);
    Pack heat = given - 0.5 * at.in(gas_next_)*twice_the_work;
    if (inherits_) heat -= inherited_ * at.in(gifts_, gift_of_energy);
    const Pack pressure = at.in(gas_next_, GasLayout::pressure);
    const Pack heated = pressure + pressure_per_energy_ * heat;
    const Pack kept = max(heated, least_heat * pressure);
    at.put(gas_next_, GasLayout::pressure, kept);
    if constexpr (!RatesOf::is_final)
      at.put(gifts_, gift_of_energy, given + (kept - heated) * energy_per_pressure_);
    return heated < kept;
  }

  RatesOf rates_;
  int count_;
  int cells_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t ahead_;   ///< to the next row
  std::ptrdiff_t newest_;  ///< to the last of its neighbours
  std::ptrdiff_t gifts_ahead_;
  const double* gas_start_;
  double* gas_next_;
  const double* start_;
  double* next_;
  double* gifts_;
  double reach_;
  double to_middle_;  ///< the share of the stage at which the middle of the step lies
  double inherited_;
  double pressure_per_energy_;
  double energy_per_pressure_;
  bool inherits_;
  bool pushes_;
  bool heats_;
  std::array<ScaledLine, room> stiffness_;
  std::array<double, room> traces_;
};

template <int Fluids, class RatesOf, class... Arguments>
[[gnu::flatten, gnu::noinline]] Outcome drag_row(const Model& model, const SharedStage& stage,
                                                 const RatesOf& rates, Arguments&... rest) {
  return RowDrag<Fluids, RatesOf>(model, stage, rates, rest...).run();
}

}  // namespace

RowUpdate::RowUpdate(const Model& model, const Stopping& stopping, const Mixing& mixing)
    : model_(model),
      stopping_(stopping, model.species_of_fluids()),
      mixing_(mixing),
      gifts_(model.mesh.shape(), gift_of_energy + 1),
      mixing_speeds_(Field::rows(model.mesh.shape(), 4 * model.mesh.dimensions())) {}

template <template <int> class RatesOf, class Source>
void RowUpdate::update(const SharedStage& stage, const RowForces& forces, const Source& source,
                       int j, int k) {
  const std::span<const ScaledLine> stopping = stopping_.find(state_for_rates(stage), j, k);
  const auto along = [&]<int Directions>(std::integral_constant<int, Directions>) {
    if (model_.mesh.dimensions() != Directions) return;
    const RatesOf<Directions> rates(model_, stage, forces, source, j, k);
    const Outcome outcome = stopping.size() == 1
                                ? drag_row<1>(model_, stage, rates, stopping, gifts_, j, k)
                                : drag_row<0>(model_, stage, rates, stopping, gifts_, j, k);
    floors_ += outcome.floors;
    if (!outcome.is_finite) refuse(stage, j, k);
  };
  unrolled<3>([&](auto n) { along(std::integral_constant<int, n + 1>{}); });
}

void RowUpdate::predict(const SharedStage& stage, const RowForces& forces, int j, int k) {
  const double* speeds = mixing_ ? mixing_speeds_.row(0) : nullptr;
  for (int axis = 0, n = 0; axis < 3 && mixing_; ++axis) {
    if (model_.mesh.active(axis))
      mixing_.find_both_speeds(stage.start, axis, j, k, rows_of(mixing_speeds_).from(4 * n++));
  }
  update<PredictedRates>(stage, forces, speeds, j, k);
}

void RowUpdate::finish(const SharedStage& stage, const RowForces& forces, const CellFluxes& fluxes,
                       int j, int k) {
  update<FinalRates>(stage, forces, fluxes, j, k);
}

void RowUpdate::refuse(const SharedStage& stage, int j, int k) const {
  const GasLayout& layout = model_.layout;
  Index cell{0, j, k};
  for (; cell[0] < model_.mesh.axis(0).cells; ++cell[0]) {
    for (int n = layout.dust(0); n < layout.variables(); ++n) {
      if (std::abs(stage.next(n, cell)) < 1e100) continue;
      throw Error(fmt::format(
          "The dust step failed: {} is {} in {}. Check the forces and the boundaries there.",
          layout.name(n), stage.next(n, cell), model_.mesh.describe(cell)));
    }
  }
  throw Error(fmt::format("The dust step failed: its energy is not finite in the row of {}.",
                          model_.mesh.describe({0, j, k})));
}

}  // namespace halfmoon::dust
