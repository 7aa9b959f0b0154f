#include "Dust/stopping.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/error.hpp"

namespace halfmoon::dust {
namespace {

/// Epstein's law is 1/t_s = ρ v_th/(a ρ_s), where v_th is this times √(p/ρ).
const double thermal_speed = std::sqrt(8 / std::numbers::pi);
/// In the midplane of a flat disk it becomes 1/t_s = (2/π) Σ Ω/(a ρ_s).
constexpr double in_midplane = 2 / std::numbers::pi;

/// In code units: that of the number which pluto.ini gives for the law.
double unit_of_drag(const Model& model) {
  const DiskUnits& units = model.config.disk.units;
  if (model.config.dust.drag == DragLaw::stopping_time) return units.time;
  const bool is_column = model.config.dust.drag == DragLaw::epstein && units.is_physical;
  return is_column ? model.problem.units.opacity() : 1;
}

}  // namespace

Stopping::Stopping(const Model& model) : model_(model), is_flat_(is_flat_disk(model.config.grid)) {
  const DragLaw law = model.config.dust.drag;
  if (model.problem.stopping_time) return;
  if (law == DragLaw::none) {
    throw Error(
        fmt::format("Dust that moves or settles needs its drag: `grain_size` and `grain_density`, "
                    "`stokes_number` or `stopping_time` in {}, or the hook `stopping_time`.",
                    model.config.ini_name));
  }
  for (const DustConfig::Species& species : model.config.dust.species)
    of_species_.push_back(1 / (species.drag * unit_of_drag(model)));

  const auto of_place = [&](Position x) {
    const auto frequency = [&] { return model.config.disk.kepler_frequency(model.radius_of(x)); };
    if (law != DragLaw::epstein) return law == DragLaw::stokes_number ? frequency() : 1;
    if (is_flat_) return in_midplane * frequency();
    return thermal_speed * (model.layout.thermal ? 1 : model.problem.sound_speed(x));
  };
  of_place_ = Table(model.mesh, of_place, false, 0);
  of_place_.drop_repeats();
}

void Stopping::find_shared_factor(const Blend& state, int j, int k, double* factor) const {
  const ConstRows before = rows_of(state.before, j, k);
  const ConstRows after = rows_of(state.after, j, k);
  const double share = state.share;
  const bool follows_density = model_.config.dust.drag == DragLaw::epstein;
  const bool follows_heat = follows_density && model_.layout.thermal && !is_flat_;
  const double* of_place = of_place_.row(centred, j, k);
  const int cells = model_.mesh.axis(0).cells;
  for (int i = 0; i < cells; i += lanes) {
    const auto blended = [&](int variable) HALFMOON_LAMBDA {
      return (1 - share) * load(before[variable] + i) + share * load(after[variable] + i);
    };
    Pack of_gas = follows_density ? blended(GasLayout::density) : Pack(1.0);
    if (follows_heat) of_gas = positive_sqrt(of_gas * blended(GasLayout::pressure));
    store(factor + i, of_gas * load(of_place + i));
  }
}

void Stopping::find_rates(const Blend& state, std::span<const int> species, int j, int k,
                          Rows rates) const {
  const auto count = static_cast<int>(species.size());
  if (model_.problem.stopping_time) {
    for (int n = 0; n < count; ++n) ask_hook(state, species[n], j, k, rates[n]);
    return;
  }
  find_shared_factor(state, j, k, rates[0]);
  const int cells = model_.mesh.axis(0).cells;
  for (int n = count - 1; n >= 0; --n) {
    const double own = of_species_[species[n]];
    for (int i = 0; i < cells; i += lanes) store(rates[n] + i, own * load(rates[0] + i));
  }
}

void Stopping::ask_hook(const Blend& state, int species, int j, int k, double* rates) const {
  const Mesh& mesh = model_.mesh;
  const auto fluid = std::ranges::find(model_.fluids, species, &DustFluid::species);
  const auto blend = [&](auto before, const auto& after) {
    before.rho = std::lerp(before.rho, after.rho, state.share);
    for (int c = 0; c < 3; ++c) before.v[c] = std::lerp(before.v[c], after.v[c], state.share);
    return before;
  };
  for (Index cell{0, j, k}; cell[0] < mesh.axis(0).cells; ++cell[0]) {
    const Gas later = model_.layout.get(state.after, cell, mesh, model_.problem);
    Gas gas = blend(model_.layout.get(state.before, cell, mesh, model_.problem), later);
    gas.prs = std::lerp(gas.prs, later.prs, state.share);
    DustState dust{model_.config.dust.species[species].dust_to_gas * gas.rho, gas.v};
    if (state.has_fluids && fluid != model_.fluids.end()) {
      const auto n = static_cast<int>(fluid - model_.fluids.begin());
      dust = blend(model_.state_of(state.before, n, cell), model_.state_of(state.after, n, cell));
    }
    const double time = model_.problem.stopping_time(mesh.centre(cell), gas, dust, species);
    if (!(time >= 0)) {
      throw Error(fmt::format("The `stopping_time` hook gives {} for species {} in {}.", time,
                              species, mesh.describe(cell)));
    }
    rates[cell[0]] = 1 / std::max(time, 1e-100);
  }
}

}  // namespace halfmoon::dust
