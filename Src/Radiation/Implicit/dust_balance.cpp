#include "Radiation/Implicit/dust_balance.hpp"

#include "Grid/packs.hpp"

namespace halfmoon::radiation {

DustBalance::DustBalance(GridState& state)
    : state_(state),
      model_(state.model()),
      mixture_(model_, state.abundances()),
      groups_(model_.table.groups()) {}

Sloped DustBalance::emit(int species, Pack temperature) {
  cursor_.move_to(temperature);
  const Sloped whole = blackbody(model_.constants.radiation_constant, temperature);
  Sloped sum{Pack(tiny), Pack(tiny)};
  for (int g = 0; g < groups(); ++g) {
    const auto column = [&](int which, int of) HALFMOON_LAMBDA {
      return cursor_.along(cursor_.segment(model_.table.column(g, which, of)));
    };
    const Sloped own = groups_[g].own = product(product(whole, column(GroupTable::share, 0)),
                                                column(GroupTable::absorption, species));
    sum = {sum.value + own.value, sum.slope + own.slope};
  }
  return sum;
}

Pack DustBalance::absorption(int species, int group) const {
  const TemperatureCursor& colour = is_spectral() ? groups_[group].colour : cursor_;
  return colour.along(colour.segment(model_.table.column(group, GroupTable::absorption, species)))
      .value;
}

/// Newton's method on ln(emission) against ln T. Each lane stops by its own test, and takes its
/// last, small step along the slopes.
Pack DustBalance::settle_species(int species, Pack temperature, Pack heating,
                                 const GroupInput* light) {
  constexpr int most_passes = 30;
  constexpr double settled_gap = 0.01;
  for (int pass = 1;; ++pass) {
    const Sloped emitted = emit(species, temperature);
    Pack gained = heating;
    for (int g = 0; g < groups(); ++g) gained += absorption(species, g) * light[g].energy;
    const Pack ratio = clamp(gained * inverse(emitted.value), Pack(1e-4), Pack(1e4));
    const Pack exponent = max(emitted.slope * temperature * inverse(emitted.value), Pack(1.0));
    const Pack next = max(temperature * xsimd::exp(xsimd::log(ratio) * inverse(exponent)),
                          Pack(GroupTable::least));
    const Mask is_open = (abs(ratio - 1.0) > Pack(settled_gap)) & (next != temperature);
    if (any(is_open) && pass < most_passes) {
      temperature = select(is_open, next, temperature);
      continue;
    }
    const Pack step =
        clamp(ratio - 1.0, Pack(-settled_gap), Pack(settled_gap)) * inverse(exponent) * temperature;
    const Pack density = mixture_.density(species);
    for (int g = 0; g < groups(); ++g) {
      Group& group = groups_[g];
      group.absorption += density * absorption(species, g);
      group.emitted += density * max(group.own.value + step * group.own.slope, Pack(0.0));
      group.growth += density * max(temperature * group.own.slope, Pack(0.0));
    }
    return next;
  }
}

Pack DustBalance::settle(const Cells& cells, const GroupInput* light, Pack guess) {
  mixture_.enter(cells);
  for (int g = 0; g < groups(); ++g) {
    groups_[g].absorption = groups_[g].emitted = groups_[g].growth = Pack(0.0);
    if (!is_spectral()) continue;
    const auto [below, above] = model_.colours.value().neighbours(g);
    groups_[g].colour = mixture_.colour_of(g, light[below].energy, light[above].energy);
  }

  const std::vector<DustSpecies>& dust = model_.config.dust;
  const auto mass_of = [&](int s) { return dust[s].dust_to_gas * (mixture_.density(s) + 1e-200); };
  Pack mass(0.0);
  for (int s = 0; s < std::ssize(dust); ++s) mass += mass_of(s);
  const Pack per_mass = inverse(mass);
  // The problem's own heating is shared out by mass.
  Pack heating(0.0);
  if (model_.hooks.heating) {
    heating = per_mass * (load(state_.sources(), source::heating, cells.first) -
                          load(state_.sources(), source::starlight, cells.first));
  }

  Pack mean(0.0);
  for (int s = 0; s < std::ssize(dust); ++s) {
    const Pack before = load(state_.dust(), dust::temperature(s), cells.first);
    const Pack own =
        dust[s].dust_to_gas * heating + load(state_.dust(), dust::starlight(s), cells.first);
    const Pack temperature = settle_species(s, select(before > Pack(0.0), before, guess),
                                            own * (1 / model_.constants.light_speed), light);
    store(state_.dust(), dust::temperature(s), cells.first, temperature);
    mean += mass_of(s) * per_mass * temperature;
  }

  mixture_.set_temperature(mean);
  for (Group& group : groups_) {
    const Pack per_opacity = inverse(group.absorption + tiny);
    group.emission = {{group.emitted * per_opacity, group.growth * per_opacity * inverse(mean)},
                      {group.absorption, Pack(0.0)}};
  }
  return mean;
}

}  // namespace halfmoon::radiation
