#include <fmt/core.h>

#include <numeric>

#include "Grid/matter.hpp"
#include "Radiation/energy_balance.hpp"
#include "Radiation/exchange.hpp"

namespace halfmoon::radiation {
namespace {

constexpr double real_time_tolerance = 1e-9;
/// Equilibrium mode solves the same cell again at the next step.
constexpr double equilibrium_tolerance = 1e-6;

/// A cell's energies after its debts are paid, as the gas counts them.
struct Settlement {
  Pack gas;
  Pack radiation_share;  ///< what is left of the radiation
};

/// The gas pays for its gain in kinetic energy and for groups that transport left negative. Where
/// that would take over half of what it has, the radiation pays as much as it can spare.
HALFMOON_INLINE Settlement settle(Pack gas, Pack radiation, Pack debt) {
  const Mask too_much = debt > 0.5 * gas;
  if (!any(too_much)) return {gas - debt, Pack(1.0)};
  const Pack wanted = debt - 1.001 * min(gas, Pack(0.0));
  const Pack spare = max(0.5 * radiation, 0.5 * (radiation + debt - gas));
  const Pack paid = select(too_much, clamp(wanted, Pack(0.0), min(spare, radiation)), Pack(0.0));
  return {gas - (debt - paid), 1.0 - paid / max(radiation, Pack(tiny))};
}

/// The part of the flux's isotropic source that follows E rather than B (the paper's App. B).
HALFMOON_INLINE Pack scattered_part(FluxSource choice, Pack albedo) {
  if (choice == FluxSource::weighted) return albedo;
  return Pack(choice == FluxSource::energy ? 1.0 : 0.0);
}

std::int64_t lane_sum(Pack counts) {
  const LaneValues values = lanes_of(counts);
  return static_cast<std::int64_t>(std::accumulate(values.begin(), values.end(), 0.0));
}

template <class Medium>
class EnergyExchangeIn final : public EnergyExchange {
 public:
  EnergyExchangeIn(const Model& model, const Mesh& mesh, Medium medium)
      : model_(model),
        mesh_(mesh),
        medium_(std::move(medium)),
        sectors_(model.layout.sectors()),
        per_sector_(1.0 / sectors_),
        energy_ratio_(model.constants.energy_ratio()),
        pitch_(Field::rows(mesh.shape(), 0).pitch()),
        fetches_(!rows_fit_in_cache(model.layout, pitch_)),
        groups_(model.layout.groups()),
        deficits_(model.layout.groups()) {}

  void solve(const ExchangeRow& row) override {
    Tally tally;
    const int cells = mesh_.axis(0).cells;
    for (int i = 0; i < cells; i += lanes) solve_pack(row, i, lanes_below(i, cells), tally);
    counters.solves += model_.config.freeze_temperature ? 0 : cells;
    counters.iterations += lane_sum(tally.iterations);
    counters.floors += lane_sum(tally.floors);
  }

  void set_extinction(const Field& matter, Field& state) override {
    const int cells = mesh_.axis(0).cells;
    for_each_row(mesh_.interior(), [&](int j, int k) {
      for (int i = 0; i < cells; i += lanes) {
        const Pack density = load(matter.row(matter::density, j, k) + i);
        medium_.enter({{i, j, k}, density});
        const Pack temperature = load(matter.row(matter::internal_energy, j, k) + i) *
                                 inverse(density * model_.constants.specific_heat);
        for (int g = 0; g < medium_.groups(); ++g)
          groups_[g].energy = over_sectors(state.row(model_.layout.energy(g), j, k) + i);
        follow_spectrum(temperature);
        medium_.set_temperature(temperature);
        for (int g = 0; g < medium_.groups(); ++g) {
          store(state.row(model_.layout.extinction(g), j, k) + i,
                extinction(g, state.row(model_.layout.energy(g), j, k) + i, groups_[g].energy));
        }
      }
    });
  }

 private:
  struct Tally {
    Pack iterations = Pack(0.0);
    Pack floors = Pack(0.0);
  };

  struct Totals {
    Pack positive = Pack(0.0);
    Pack deficit = Pack(0.0);
  };

  /// The sum of one moment, given its place in the first sector.
  HALFMOON_INLINE Pack over_sectors(const double* first) const {
    Pack sum = load(first);
    for (int s = 1; s < sectors_; ++s) sum += load(first + Layout::moments * pitch_ * s);
    return sum;
  }

  HALFMOON_INLINE void follow_spectrum([[maybe_unused]] Pack temperature) {
    if constexpr (std::same_as<Medium, TabulatedMedium>) {
      if (model_.colours) medium_.follow_spectrum(groups_.data(), temperature);
    }
  }

  /// What damps the flux of the group at `moments`, whose energy is `energy`. The Rosseland mean
  /// holds for diffusion only. With spectral absorption, light that streams or is out of
  /// equilibrium by a quarter or more loses flux as fast as energy.
  HALFMOON_INLINE Pack extinction(int group, const double* moments, Pack energy) const {
    Attenuation attenuation = medium_.attenuation(group);
    if (!model_.colours) return attenuation.extinction;
    Emission emission = medium_.emission(group);
    const Pack per_energy = inverse(max(energy + emission.planck.value, Pack(tiny)));
    Pack departure = square((energy - emission.planck.value) * per_energy);
    for (int c = 1; c <= 3; ++c)
      departure += square(2.0 * over_sectors(moments + c * pitch_) * per_energy);
    const Pack streaming = min(4.0 * sqrt(departure), Pack(1.0));
    return attenuation.extinction + streaming * (emission.absorption.value +
                                                 attenuation.scattering - attenuation.extinction);
  }

  /// With many groups, a pack touches more rows than the processor can follow.
  HALFMOON_INLINE void fetch_next_pack(const ExchangeRow& row, int group, int i,
                                       std::int64_t node) const {
    const int next = i + line_doubles;
    const double* moments = row.updated.row(model_.layout.energy(group)) + next;
    for (int v = 0; v < Layout::moments * sectors_; v += model_.colours ? 1 : Layout::moments)
      prefetch(moments + v * pitch_);
    const double* results = row.relaxation.row(group * relaxation::rows) + next;
    for (int v = 0; v < relaxation::rows; ++v) prefetch(results + v * pitch_);
    prefetch(row.state.row(model_.layout.extinction(group), row.j, row.k) + next);
    const int columns = model_.scatters ? GroupTable::diffuse : GroupTable::extinction;
    for (int c = 0; c <= (model_.config.dust.empty() ? GroupTable::share : columns); ++c)
      prefetch(model_.table.column(group, c) + node);
  }

  /// Where in the tables the pack after the one at `i` will end.
  std::int64_t next_node(const ExchangeRow& row, int i) const {
    const int cell = std::min(i + 2 * line_doubles, mesh_.axis(0).cells) - 1;
    const double temperature = row.matter(matter::internal_energy, {cell, row.j, row.k}) /
                               (row.density[cell] * model_.constants.specific_heat);
    return GroupTable::node_below(clamp(temperature, GroupTable::least, GroupTable::greatest));
  }

  HALFMOON_INLINE Totals gather_groups(const ExchangeRow& row, int i) {
    const Layout& layout = model_.layout;

    Totals totals;
    for (int g = 0; g < medium_.groups(); ++g) {
      const Pack energy = over_sectors(row.updated.row(layout.energy(g)) + i);
      groups_[g] = {max(Pack(0.0), energy), load(row.steps.of(g) + i)};
      deficits_[g] = groups_[g].energy - energy;
      totals.positive += groups_[g].energy;
      totals.deficit += deficits_[g];
    }
    return totals;
  }

  HALFMOON_INLINE void solve_pack(const ExchangeRow& row, int i, Mask live, Tally& tally) {
    const Constants& constants = model_.constants;
    const Pack density = load(row.density + i);
    const Pack heat_capacity = density * constants.specific_heat;
    const Pack energy = load(row.matter.row(matter::internal_energy, row.j, row.k) + i);
    const Pack heating = row.heating != nullptr ? load(row.heating + i) : Pack(0.0);
    Totals totals = gather_groups(row, i);
    medium_.enter({{i, row.j, row.k}, density});
    follow_spectrum(energy * inverse(heat_capacity));
    double* result = row.gas.row(matter::internal_energy) + i;

    if (model_.config.freeze_temperature || !row.dt) {
      Pack temperature = energy * inverse(heat_capacity);
      if (model_.config.freeze_temperature) {
        medium_.set_temperature(temperature);
        store(result, energy);
      } else {
        // A trace of heat capacity holds the temperature of cells that are dark or transparent.
        const Pack inertia = 1e-30 * constants.blackbody(1) * square(temperature) * temperature *
                             inverse(groups_[0].step);
        GasInput gas{inertia, inertia * temperature + heating * (1 / constants.light_speed), 1};
        store(result, heat_capacity * root(row, i, gas, temperature, live, tally).temperature);
      }
      tally.floors += select(live & (totals.deficit > Pack(0.0)), Pack(1.0), Pack(0.0));
      write_relaxation(row, i, Pack(1.0), Pack(1.0));
      return;
    }

    const double ratio = energy_ratio_;
    const Pack debt = load(row.gas.row(gas_row::work) + i) + ratio * totals.deficit;
    Settlement settled = settle(energy + *row.dt * heating, ratio * totals.positive, debt);
    for (int g = 0; g < medium_.groups(); ++g) groups_[g].energy *= settled.radiation_share;

    GasInput gas{heat_capacity, settled.gas, constants.light_speed * *row.dt};
    const Pack guess = select(energy > Pack(0.0), energy, settled.gas) * inverse(heat_capacity);
    Root found = root(row, i, gas, guess, live, tally);

    // What the iteration leaves over goes to the larger reservoir, where it is smallest in
    // proportion.
    const Pack thermal = heat_capacity * found.temperature;
    const Pack surplus = found.balance.gain - found.balance.loss;
    const Pack radiant =
        settled.gas + ratio * totals.positive * settled.radiation_share - thermal - surplus;
    const Mask to_gas = thermal >= radiant;
    store(result, thermal + select(to_gas, surplus, Pack(0.0)));
    write_relaxation(row, i, settled.radiation_share,
                     1.0 + select(to_gas, Pack(0.0), surplus * inverse(radiant)));
  }

  HALFMOON_INLINE Root root(const ExchangeRow& row, int i, const GasInput& gas, Pack guess,
                            Mask live, Tally& tally) {
    IterationLimits limits{row.dt ? real_time_tolerance : equilibrium_tolerance,
                           model_.config.max_iterations,
                           model_.config.implicit_method == ImplicitMethod::fixed_point};
    Root found = find_temperature(medium_, gas, groups_.data(), guess, live, limits);
    tally.iterations += found.iterations;
    const Mask failed = live & ~(found.converged & (found.balance.gain > Pack(0.0)));
    if (any(failed)) [[unlikely]] {
      report(row, i, select(failed, Pack(1.0), Pack(0.0)), guess, found.temperature);
    }
    return found;
  }

  /// Each sector's share of E = (E′ + ζκ B)/(1 + ζκ) and of the isotropic sources.
  HALFMOON_INLINE void write_relaxation(const ExchangeRow& row, int i, Pack before, Pack after) {
    const double per_sector = per_sector_;
    const std::ptrdiff_t pitch = row.relaxation.pitch();
    const std::int64_t node = fetches_ ? next_node(row, i) : 0;
    for (int g = 0; g < medium_.groups(); ++g) {
      if (fetches_) fetch_next_pack(row, g, i, node);
      double* out = row.relaxation.row(g * relaxation::rows) + i;
      Emission emission = medium_.emission(g);
      Attenuation attenuation = medium_.attenuation(g);
      const Pack absorption = groups_[g].step * emission.absorption.value;
      const Pack emitted = absorption * emission.planck.value;
      Pack keep = inverse(1.0 + absorption);
      const Pack energy = (groups_[g].energy + emitted) * keep;
      Pack source = emitted + before * deficits_[g];
      if (model_.scatters) {
        const Pack scattering = groups_[g].step * attenuation.scattering;
        keep = inverse(1.0 + absorption + scattering);
        source += scattering * energy;
      }
      const Pack part = scattered_part(model_.config.flux_source, attenuation.albedo);
      const Pack isotropic = (1.0 - part) * emission.planck.value + part * energy;
      const Pack absorbed_flux =
          groups_[g].step * load(row.state.row(model_.layout.extinction(g), row.j, row.k) + i) *
          load(out + relaxation::keep_flux * pitch);

      store(out + relaxation::keep_energy * pitch, after * keep * before);
      store(out + relaxation::add_energy * pitch, after * keep * source * per_sector);
      store(out + relaxation::add_flux * pitch, absorbed_flux * isotropic * per_sector);
      store(out + relaxation::extinction * pitch,
            extinction(g, row.updated.row(model_.layout.energy(g)) + i, energy));
    }
  }

  [[gnu::noinline]] void report(const ExchangeRow& row, int i, Pack failed, Pack guess, Pack last) {
    if (failure) return;
    const LaneValues flags = lanes_of(failed);
    const auto lane = static_cast<int>(std::ranges::find(flags, 1.0) - flags.begin());
    Pack radiation(0.0);
    for (int g = 0; g < medium_.groups(); ++g) radiation += groups_[g].energy - deficits_[g];
    failure = fmt::format(
        "the implicit radiation step found no temperature in {}: rho = {:.6g}, T = {:.6g} before "
        "and {:.6g} after up to {} iterations, enr = {:.6g}, extinction per length of group 1 = "
        "{:.6g}",
        mesh_.describe({i + lane, row.j, row.k}), row.density[i + lane], lanes_of(guess)[lane],
        lanes_of(last)[lane], model_.config.max_iterations, lanes_of(radiation)[lane],
        row.state(model_.layout.extinction(0), {i + lane, row.j, row.k}));
  }

  const Model& model_;
  const Mesh& mesh_;
  Medium medium_;
  int sectors_;
  double per_sector_;
  double energy_ratio_;
  std::ptrdiff_t pitch_;
  bool fetches_;
  std::vector<GroupInput> groups_;
  std::vector<Pack> deficits_;
};

}  // namespace

std::unique_ptr<EnergyExchange> EnergyExchange::create(const Model& model, const Mesh& mesh,
                                                       const Field& abundances) {
  const auto in = [&]<class Medium>(Medium medium) -> std::unique_ptr<EnergyExchange> {
    return std::make_unique<EnergyExchangeIn<Medium>>(model, mesh, std::move(medium));
  };
  if (model.hooks.opacity) return in(HookMedium(model, mesh));
  if (model.layout.groups() == 1 && model.config.dust.empty()) return in(GrayMedium(model));
  return in(TabulatedMedium(model, abundances));
}

}  // namespace halfmoon::radiation
