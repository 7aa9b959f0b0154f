#include "Fluid/Cooling/thin_cooling.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Fluid/Cooling/adaptive_steps.hpp"
#include "Fluid/Cooling/cooling_laws.hpp"
#include "Fluid/ghosts.hpp"
#include "Grid/communicator.hpp"
#include "Grid/packs.hpp"

namespace halfmoon {

using Law = CoolingConfig::Law;

class ThinCooling::Parts {
 public:
  explicit Parts(const OperatorContext& context)
      : problem_(context.problem),
        matter_(context.matter),
        model_(context.config.fluid, context.config.scheme, context.mesh, problem_,
               &matter_.surroundings()),
        config_(model_.config.cooling),
        flags_(*matter_.surroundings().flags),
        ghosts_(model_),
        shares_(problem_.fluid_fields.hydrogen_and_helium.value_or(
            std::array{config_.hydrogen, config_.helium})),
        power_law_(problem_.units, problem_.gamma),
        table_(config_, problem_.units, shares_[0], shares_[1]) {}

  double advance(const Interval& interval) {
    const auto& split_source = problem_.fluid_fields.split_source;
    const bool is_first = interval.part == Interval::Part::first_half;
    // Code that was written for PLUTO counts on one call a step. It takes turns with the fluid.
    if (split_source && is_first == (interval.count.number % 2 == 0)) return no_limit;
    if (is_first) ghosts_.find_held_cells(matter_.gas_to_change(), flags_, interval.start);
    double limit = no_limit;
    const auto cool_for = [&](double dt) { return cool(interval.start, dt); };
    if (split_source) {
      matter_.gas_to_change();
      limit = split_source(2 * interval.length, cool_for);
    } else {
      parallel::attempt([&] { limit = cool_for(interval.length); });
    }
    parallel::throw_if_any();
    return parallel::min(limit);
  }

 private:
  /// Returns this rank's limit on the next step.
  double cool(double time, double dt) {
    if (config_.law == Law::none) return no_limit;
    Field& gas = matter_.gas_to_change();
    Pack largest_change(0.0);
    for_each_pack(model_.mesh, [&](Index first, Mask live) {
      live = live && is_free(first);
      const Pack rho = load(gas, GasLayout::density, first);
      const Pack before = load(gas, GasLayout::pressure, first);
      const Pack per_pressure = problem_.units.kelvin() * molecular_weights(first, live) / rho;
      const Pack least = min(problem_.min_cooling_temperature / per_pressure, before);
      const Pack cooled = config_.law == Law::power_law
                              ? power_law_.pressure_after(rho, before, dt)
                              : integrate(gas, first, live, per_pressure, least, time, dt);
      const Pack after = select(live, max(cooled, least), before);
      store(gas, GasLayout::pressure, first, after);
      largest_change = max(select(live, abs(after - before) / before, Pack(0.0)), largest_change);
    });
    return dt * problem_.max_cooling_change / largest_lane(largest_change);
  }

  /// Of `value(cell)` in the lanes that are live, and otherwise 1.
  template <class Value>
  static Pack lane_by_lane(Index first, Mask live, Value value) {
    LaneValues values = lanes_of(select(live, Pack(0.0), Pack(1.0)));
    for (int lane = 0; lane < lanes; ++lane) {
      if (values[lane] == 0) values[lane] = value(shifted(first, 0, lane));
    }
    return load(values.data());
  }

  Mask is_free(Index first) const {
    if ((flags_.in_row(first[1], first[2]) & fluid::Flags::held) == 0) return Mask(true);
    const auto held = [&](Index cell) { return flags_(cell) & fluid::Flags::held; };
    return lane_by_lane(first, lanes_below(first[0], model_.mesh.axis(0).cells), held) == Pack(0.0);
  }

  Pack molecular_weights(Index first, Mask live) const {
    if (config_.law == Law::power_law) return 1.0;
    const auto& hook = problem_.fluid_fields.molecular_weight;
    if (!hook) return fluid::ionised_molecular_weight(shares_[0], shares_[1]);
    return lane_by_lane(first, live, [&](Index cell) { return hook(model_.mesh.centre(cell)); });
  }

  double ask_hook(const Field& gas, Index cell, double pressure, double time) const {
    const Position x = model_.mesh.centre(cell);
    double power = 0;
    if (problem_.cooling_rate) {
      Gas own = model_.gas(gas, cell);
      own.prs = pressure;
      power = problem_.cooling_rate(x, own, time);
    } else {
      power = problem_.fluid_fields.cooling_rate(x, pressure, time);
    }
    if (std::isfinite(power)) return power;
    throw Error(fmt::format("The `cooling_rate` hook gives {} at the pressure {:.6g} in {}.", power,
                            pressure, model_.mesh.describe(cell)));
  }

  Pack integrate(const Field& gas, Index first, Mask live, Pack per_pressure, Pack least,
                 double time, double dt) const {
    const bool has_hook = problem_.cooling_rate || problem_.fluid_fields.cooling_rate;
    const Pack rho = load(gas, GasLayout::density, first);
    const auto rate = [&](Pack pressure, Mask working) {
      const LaneValues pressures = lanes_of(pressure);
      const auto ask = [&](Index cell) {
        return ask_hook(gas, cell, pressures[cell[0] - first[0]], time + dt / 2);
      };
      return (1 - problem_.gamma) * (has_hook ? lane_by_lane(first, working, ask)
                                              : table_.power(rho, pressure * per_pressure,
                                                             problem_.min_cooling_temperature));
    };
    const std::optional<Pack> result =
        fluid::integrate_adaptively(load(gas, GasLayout::pressure, first), least, live, dt, rate);
    if (result) return *result;
    throw Error(
        fmt::format("The cooling takes too many steps near {}. Its rate jumps there, or holds the "
                    "gas in a very "
                    "stiff balance; smooth it, or shorten the step.",
                    model_.mesh.describe(first)));
  }

  const Problem& problem_;
  Matter& matter_;
  fluid::Model model_;
  const CoolingConfig& config_;
  fluid::Flags& flags_;
  fluid::Ghosts ghosts_;
  std::array<double, 2> shares_;  ///< of hydrogen and helium
  fluid::PowerLaw power_law_;
  fluid::TabulatedLaw table_;
};

ThinCooling::ThinCooling(const OperatorContext& context) {
  const Problem& problem = context.problem;
  const CoolingConfig& config = context.config.fluid.cooling;
  const bool has_rate = problem.cooling_rate || problem.fluid_fields.cooling_rate;
  if (has_rate && config.law != Law::tabulated)
    throw Error("The problem sets `cooling_rate`, which needs COOLING TABULATED in definitions.h.");
  if (!has_rate && config.law == Law::tabulated && config.temperatures.empty()) {
    throw Error(
        "COOLING TABULATED needs a file cooltable.dat, the key `cooling_table`, or a rate from the "
        "problem's code.");
  }
  if (!(problem.min_cooling_temperature >= 0 && problem.max_cooling_change > 0))
    throw Error("`min_cooling_temperature` and `max_cooling_change` must be positive.");
  if (config.law == Law::none && !problem.fluid_fields.split_source) return;
  if (context.matter.is_frozen()) throw Error("SplitSource() needs gas that moves.");
  parts_ = std::make_unique<Parts>(context);
}

ThinCooling::~ThinCooling() = default;

double ThinCooling::advance(const Interval& interval) { return parts_->advance(interval); }

}  // namespace halfmoon
