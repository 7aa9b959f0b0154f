// The implicit exchange of energy in one row of cells, for any source of opacity.
#pragma once

#include "Radiation/Exchange/energy_balance.hpp"
#include "Radiation/Exchange/extinction.hpp"
#include "Radiation/Exchange/failure_report.hpp"
#include "Radiation/Exchange/grains.hpp"
#include "Radiation/Exchange/positivity.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {

inline constexpr double real_time_tolerance = 1e-9;
/// Equilibrium mode solves the same cell again at the next step.
inline constexpr double equilibrium_tolerance = 1e-6;

/// The part of the flux's isotropic source that follows E rather than B (the paper's App. B).
HALFMOON_INLINE Pack scattered_part(FluxSource choice, Pack albedo) {
  if (choice == FluxSource::weighted) return albedo;
  return Pack(choice == FluxSource::energy ? 1.0 : 0.0);
}

inline std::int64_t lane_sum(Pack counts) {
  return static_cast<std::int64_t>(sum_of_lanes(counts));
}

/// The exchange in one row. It lives on the stack with copies of all that it reads often, since
/// the compiler must assume that a vector store changes whatever lies behind a reference.
template <class Medium>
class RowExchange {
 public:
  HALFMOON_INLINE RowExchange(GridState& state, const ExchangeRow& row, Medium& medium,
                              GroupInput* groups, std::optional<std::string>& failure)
      : state_(state),
        model_(state.model()),
        mesh_(state.mesh()),
        row_(row),
        medium_(medium),
        groups_(groups),
        failure_(failure),
        constants_(model_.constants),
        energy_ratio_(constants_.energy_ratio()),
        limits_{row.dt ? real_time_tolerance : equilibrium_tolerance, model_.config.max_iterations,
                model_.config.implicit_method == ImplicitMethod::fixed_point},
        dt_(row.dt.value_or(0)),
        stores_heat_(row.dt && !model_.config.freeze_temperature),
        scatters_(model_.scatters),
        flux_source_(model_.config.flux_source),
        sectors_(model_.layout.sectors()),
        per_sector_(1.0 / sectors_),
        pitch_(row.updated.pitch()),
        group_pitch_(model_.layout.per_group() * pitch_),
        step_pitch_(row.steps.rows.variables() > 1 ? pitch_ : 0),
        fetches_(!rows_fit_in_cache(model_.layout, pitch_)),
        density_(row.density),
        energy_(row.absorber.row(absorber::internal_energy, row.j, row.k)),
        heating_(row.heating),
        steps_(row.steps.of(0)),
        extinction_(row.state.row(model_.layout.extinction(0), row.j, row.k)),
        updated_(row.updated.row(0)),
        coefficients_(row.coefficients.row(0)),
        gas_(row.gas.row(0)) {}

  HALFMOON_INLINE void solve(Counters& counters) {
    const int cells = mesh_.axis(0).cells;
    for (int i = 0; i < cells; i += lanes) {
      if constexpr (HasGrains<Medium>) {
        solve_with_grains(i, lanes_below(i, cells));
      } else {
        solve_pack(i, lanes_below(i, cells));
      }
    }
    counters.solves += model_.config.freeze_temperature ? 0 : cells;
    counters.iterations += lane_sum(iterations_);
    counters.floors += lane_sum(floors_);
  }

 private:
  struct Totals {
    Pack positive = Pack(0.0);
    Pack deficit = Pack(0.0);
  };

  HALFMOON_INLINE Totals gather_groups(int i) {
    Totals totals;
    for (int g = 0; g < medium_.groups(); ++g) {
      const Pack energy = over_sectors(updated_ + g * group_pitch_ + i, sectors_, pitch_);
      GroupInput& group = groups_[g];
      group.energy = max(Pack(0.0), energy);
      group.step = load(steps_ + g * step_pitch_ + i);
      group.deficit = group.energy - energy;
      totals.positive += group.energy;
      totals.deficit += group.deficit;
    }
    return totals;
  }

  HALFMOON_INLINE void solve_pack(int i, Mask live) {
    const Pack density = load(density_ + i);
    const Pack heat_capacity = density * constants_.specific_heat;
    const Pack per_capacity = inverse(heat_capacity);
    const Pack energy = load(energy_ + i);
    const Pack heating = heating_ != nullptr ? load(heating_ + i) : Pack(0.0);
    Totals totals = gather_groups(i);
    medium_.enter({{i, row_.j, row_.k}, density});
    follow_spectrum(medium_, groups_, energy * per_capacity);
    double* result = gas_ + absorber::internal_energy * pitch_ + i;

    if (!stores_heat_) {
      Pack temperature = energy * per_capacity;
      if (model_.config.freeze_temperature) {
        medium_.set_temperature(temperature);
        store(result, energy);
      } else {
        const Pack inertia = trace_of_inertia(temperature);
        GasInput gas{inertia, inertia * temperature + heating * (1 / constants_.light_speed), 1};
        store(result, heat_capacity * root(i, gas, temperature, live).temperature);
      }
      end_without_heat(i, totals, live);
      return;
    }

    const EnergySplit split = cover_deficits(i, energy + dt_ * heating, totals);
    GasInput gas{heat_capacity, split.gas, constants_.light_speed * dt_};
    Root found = root(i, gas, select(energy > Pack(0.0), energy, split.gas) * per_capacity, live);
    const Pack thermal = heat_capacity * found.temperature;
    end_with_heat(i, totals, split, thermal, found.balance.gain - found.balance.loss);
  }

  /// The same, with the gas as the grains see it, and in powers over c.
  HALFMOON_INLINE void solve_with_grains(int i, Mask live) {
    const Index first{i, row_.j, row_.k};
    const Pack density = load(density_ + i);
    const Pack heat_capacity = density * constants_.specific_heat;
    const Pack energy = load(energy_ + i);
    const Heating heating(state_, first);
    const Totals totals = gather_groups(i);
    medium_.enter({first, density});

    const double weight = constants_.light_speed * dt_ + 1e-150;  // A stage may have no length.
    EnergySplit split{energy, Pack(1.0)};
    if (stores_heat_) split = cover_deficits(i, energy + weight * heating.of_gas, totals);
    const Pack gas_temperature =
        select(energy > Pack(0.0), energy, split.gas) * inverse(heat_capacity);
    const Pack trace = trace_of_inertia(gas_temperature);
    const HeatStore gas = stores_heat_
                              ? HeatStore{heat_capacity * (1 / weight), split.gas * (1 / weight)}
                              : HeatStore{trace, trace * gas_temperature + heating.of_gas};
    Coupling coupling;
    const Root found =
        couple_and_find(first, gas, gas_temperature, heating.starlight, live, coupling);
    medium_.remember();

    Pack thermal = heat_capacity * coupling.gas_temperature;
    if (stores_heat_) {
      thermal = split.gas + weight * coupling.store.uptake(found.temperature);
      split.gas += weight * heating.starlight;
      end_with_heat(i, totals, split, thermal, weight * (found.balance.gain - found.balance.loss));
    } else {
      store(gas_ + absorber::internal_energy * pitch_ + i, thermal);
      end_without_heat(i, totals, live);
    }
    store(state_.contrasts(), contrast::to_gas, first,
          found.temperature * heat_capacity * inverse(thermal));
  }

  /// The contrasts of several species depend on the light at the end of the step, and are found in
  /// turns with it. A lane that has converged keeps its inputs, and so repeats its result.
  HALFMOON_INLINE Root couple_and_find(Index first, const HeatStore& gas, Pack gas_temperature,
                                       Pack starlight, Mask live, Coupling& coupling) {
    constexpr int most_turns = 20;
    constexpr double tolerance = 1e-5;
    const int groups = medium_.groups();
    GroupInput* light =
        Medium::is_linear ? groups_ : std::copy_n(groups_, groups, groups_ + groups) - groups;
    Pack temperature = gas_temperature * load(state_.contrasts(), contrast::to_gas, first);
    follow_spectrum(medium_, groups_, temperature);
    for (int turn = 1;; ++turn) {
      coupling = medium_.couple(gas, gas_temperature, light, temperature);
      const Pack trace = trace_of_inertia(temperature);
      coupling.store = {coupling.store.inertia + trace,
                        coupling.store.reserve + trace * temperature};
      const Root found =
          root(first[0], {coupling.store.inertia, coupling.store.reserve + starlight, 1},
               temperature, live);
      if constexpr (Medium::is_linear) return found;

      Pack change(0.0);
      Pack total(0.0);
      for (int g = 0; g < groups; ++g) {
        change += abs(energy_after(g) - light[g].energy);
        total += light[g].energy;
      }
      const Mask is_open =
          live & ((change > 4 * tolerance * total) |
                  (abs(found.temperature - temperature) > tolerance * temperature));
      if (!any(is_open) || turn == most_turns) return found;
      for (int g = 0; g < groups; ++g)
        light[g].energy = select(is_open, energy_after(g), light[g].energy);
      temperature = select(is_open, found.temperature, temperature);
      medium_.go_on_from_last(is_open);
    }
  }

  HALFMOON_INLINE Pack energy_after(int group) const {
    const Emission emission = medium_.emission(group);
    const Pack absorption = groups_[group].step * emission.absorption.value;
    return (groups_[group].energy + absorption * emission.planck.value) * inverse(1.0 + absorption);
  }

  /// A trace of heat capacity holds the temperature of cells that are dark or transparent.
  HALFMOON_INLINE Pack trace_of_inertia(Pack temperature) const {
    return 1e-30 * constants_.blackbody(1) * square(temperature) * temperature *
           inverse(groups_[0].step + 1e-100);
  }

  HALFMOON_INLINE EnergySplit cover_deficits(int i, Pack heat, const Totals& totals) {
    const Pack deficit = load(gas_ + gas_row::work * pitch_ + i) + energy_ratio_ * totals.deficit;
    const EnergySplit split = cover_deficit(heat, energy_ratio_ * totals.positive, deficit);
    for (int g = 0; g < medium_.groups(); ++g) groups_[g].energy *= split.radiation_share;
    return split;
  }

  HALFMOON_INLINE void end_without_heat(int i, const Totals& totals, Mask live) {
    floors_ += select(live & (totals.deficit > Pack(0.0)), Pack(1.0), Pack(0.0));
    write_coefficients(i, Pack(1.0), Pack(1.0));
  }

  /// What the iteration leaves over goes to the larger reservoir, where it is smallest in
  /// proportion.
  HALFMOON_INLINE void end_with_heat(int i, const Totals& totals, const EnergySplit& split,
                                     Pack thermal, Pack surplus) {
    const Pack radiant =
        split.gas + energy_ratio_ * totals.positive * split.radiation_share - thermal - surplus;
    const Mask to_gas = thermal >= radiant;
    store(gas_ + absorber::internal_energy * pitch_ + i,
          thermal + select(to_gas, surplus, Pack(0.0)));
    write_coefficients(i, split.radiation_share,
                       1.0 + select(to_gas, Pack(0.0), surplus * inverse(radiant)));
  }

  HALFMOON_INLINE Root root(int i, const GasInput& gas, Pack guess, Mask live) {
    Root found = find_temperature(medium_, gas, groups_, guess, live, limits_);
    iterations_ += found.iterations;
    const Mask failed = live & ~(found.converged & (found.balance.gain > Pack(0.0)));
    if (any(failed)) [[unlikely]] {
      report_failure(model_, mesh_, row_, i, select(failed, Pack(1.0), Pack(0.0)), guess,
                     found.temperature, failure_);
    }
    return found;
  }

  /// Each sector's share of E = (E′ + ζκ B)/(1 + ζκ) and of the isotropic sources.
  HALFMOON_INLINE void write_coefficients(int i, Pack before, Pack after) {
    const std::int64_t node = fetches_ ? next_node(i) : 0;
    for (int g = 0; g < medium_.groups(); ++g) {
      if (fetches_) fetch_next_pack(g, i, node);
      const GroupInput& group = groups_[g];
      double* out = coefficients_ + coefficient::rows * pitch_ * g + i;
      Emission emission = medium_.emission(g);
      Attenuation attenuation = medium_.attenuation(g);
      const Pack absorption = group.step * emission.absorption.value;
      const Pack emitted = absorption * emission.planck.value;
      Pack keep = inverse(1.0 + absorption);
      const Pack energy = (group.energy + emitted) * keep;
      Pack source = emitted + before * group.deficit;
      if (scatters_) {
        const Pack scattering = group.step * attenuation.scattering;
        keep = inverse(1.0 + absorption + scattering);
        source += scattering * energy;
      }
      const Pack part = scattered_part(flux_source_, attenuation.albedo);
      const Pack isotropic = (1.0 - part) * emission.planck.value + part * energy;
      const Pack absorbed_flux = group.step * load(extinction_ + g * group_pitch_ + i) *
                                 load(out + coefficient::keep_flux * pitch_);
      const Pack extinction =
          extinction_in(medium_, g, energy, updated_ + g * group_pitch_ + i, sectors_, pitch_);

      store(out + coefficient::keep_energy * pitch_, after * keep * before);
      store(out + coefficient::add_energy * pitch_, after * keep * source * per_sector_);
      store(out + coefficient::add_flux * pitch_, absorbed_flux * isotropic * per_sector_);
      store(out + coefficient::extinction * pitch_, extinction);
    }
  }

  /// Where in the tables the pack after the one at `i` will end.
  HALFMOON_INLINE std::int64_t next_node(int i) const {
    const int cell = std::min(i + 2 * line_doubles, mesh_.axis(0).cells) - 1;
    const double temperature = energy_[cell] / (density_[cell] * constants_.specific_heat);
    return GroupTable::node_below(clamp(temperature, GroupTable::least, GroupTable::greatest));
  }

  /// With many groups, a pack touches more rows than the processor can follow.
  HALFMOON_INLINE void fetch_next_pack(int group, int i, std::int64_t node) const {
    const int next = i + line_doubles;
    for (int v = 0; v < Layout::moments * sectors_;
         v += medium_.is_spectral() ? 1 : Layout::moments)
      prefetch(updated_ + group * group_pitch_ + v * pitch_ + next);
    for (int v = 0; v < coefficient::rows; ++v)
      prefetch(coefficients_ + (group * coefficient::rows + v) * pitch_ + next);
    prefetch(extinction_ + group * group_pitch_ + next);
    const int columns = scatters_ ? GroupTable::diffuse : GroupTable::extinction;
    for (int c = 0; c <= (model_.config.dust.empty() ? GroupTable::share : columns); ++c)
      prefetch(model_.table.column(group, c) + node);
  }

  GridState& state_;
  const Model& model_;
  const Mesh& mesh_;
  const ExchangeRow& row_;
  Medium& medium_;
  GroupInput* groups_;
  std::optional<std::string>& failure_;

  Constants constants_;
  double energy_ratio_;
  IterationLimits limits_;
  double dt_;
  bool stores_heat_;
  bool scatters_;
  FluxSource flux_source_;
  int sectors_;
  double per_sector_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t group_pitch_;
  std::ptrdiff_t step_pitch_;
  bool fetches_;

  const double* density_;
  const double* energy_;
  const double* heating_;
  const double* steps_;
  const double* extinction_;
  const double* updated_;
  double* coefficients_;
  double* gas_;

  Pack iterations_ = Pack(0.0);
  Pack floors_ = Pack(0.0);
};

}  // namespace halfmoon::radiation
