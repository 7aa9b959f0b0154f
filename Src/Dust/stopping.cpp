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

const double* Stopping::shared_factor(const Blend& state, int j, int k, double* room) const {
  const double* of_place = of_place_.row(centred, j, k);
  if (model_.config.dust.drag != DragLaw::epstein) return of_place;
  const ConstRows before = rows_of(state.before, j, k);
  const ConstRows after = rows_of(state.after, j, k);
  const double share = state.share;
  const bool follows_heat = model_.layout.thermal && !is_flat_;
  const int cells = model_.mesh.axis(0).cells;
  for (int i = 0; i < cells; i += lanes) {
    const auto blended = [&](int variable) HALFMOON_LAMBDA {
      return (1 - share) * load(before[variable] + i) + share * load(after[variable] + i);
    };
    Pack of_gas = blended(GasLayout::density);
    if (follows_heat) of_gas = positive_sqrt(of_gas * blended(GasLayout::pressure));
    store(room + i, of_gas * load(of_place + i));
  }
  return room;
}

Stopping::Rows::Rows(const Stopping& law, std::vector<int> species)
    : law_(law),
      species_(std::move(species)),
      rows_(Field::rows(law.model_.mesh.shape(), static_cast<int>(species_.size()))),
      rates_(species_.size()) {}

std::span<const ScaledLine> Stopping::Rows::find(const Blend& state, int j, int k) {
  const bool has_hook = static_cast<bool>(law_.model_.problem.stopping_time);
  const double* shared = has_hook ? nullptr : law_.shared_factor(state, j, k, rows_.row(0));
  for (int n = 0; n < std::ssize(species_); ++n) {
    if (has_hook) law_.ask_hook(state, species_[n], j, k, rows_.row(n));
    rates_[n] =
        has_hook ? ScaledLine{rows_.row(n)} : ScaledLine{shared, law_.of_species_[species_[n]]};
  }
  return rates_;
}

void Stopping::ask_hook(const Blend& state, int species, int j, int k, double* rates) const {
  const Mesh& mesh = model_.mesh;
  const auto fluid = std::ranges::find(model_.fluids, species, &DustFluid::species);
  for (Index cell{0, j, k}; cell[0] < mesh.axis(0).cells; ++cell[0]) {
    const Gas gas = state.gas(model_, cell);
    DustState dust;
    if (fluid != model_.fluids.end())
      dust = model_.state_of(state.after, static_cast<int>(fluid - model_.fluids.begin()), cell);
    // Dust that is no fluid, or that is yet to be laid out, counts as evenly mixed.
    if (dust.rho == 0) dust = {model_.config.dust.species[species].dust_to_gas * gas.rho, gas.v};
    const double time = model_.problem.stopping_time(mesh.centre(cell), gas, dust, species);
    if (!(time >= 0)) {
      throw Error(fmt::format("The `stopping_time` hook gives {} for species {} in {}.", time,
                              species, mesh.describe(cell)));
    }
    rates[cell[0]] = 1 / std::max(time, 1e-100);
  }
}

}  // namespace halfmoon::dust
