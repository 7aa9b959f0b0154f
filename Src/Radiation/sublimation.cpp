#include "Radiation/sublimation.hpp"

#include <fmt/format.h>

#include "Grid/packs.hpp"
#include "Radiation/Exchange/grains.hpp"
#include "Radiation/Rays/star_spectrum.hpp"

namespace halfmoon::radiation {
namespace {

/// Beyond these, all is solid to 2e-9, or 1e-20 of it is left.
constexpr double least_heat = -20;
constexpr double most_heat = 46;
/// The change of ln(vapour/solid) in a step, for each relative error of the temperature. The solid
/// can raise that by at most its fourth root, so below 4 a step cannot overshoot.
constexpr double eagerness = 3;

/// T_sub ∝ ρ^0.0195 (Isella & Natta 2005), with the gas's density in g/cm³.
HALFMOON_INLINE Pack sublimation_factor(Pack density) {
  return xsimd::exp(0.0195 * xsimd::log(density));
}

HALFMOON_INLINE Pack bounded(Pack heat) { return clamp(heat, Pack(least_heat), Pack(most_heat)); }
HALFMOON_INLINE Pack solid_share(Pack heat) { return inverse(1.0 + xsimd::exp(heat)); }

}  // namespace

Sublimation::Sublimation(GridState& state)
    : state_(state),
      config_(state.model().config.sublimation.value()),
      species_(static_cast<int>(config_.temperatures.size())),
      heat_(state.mesh().shape(), species_),
      mismatch_(state.mesh().shape(), 1) {
  for_each_pack(state.mesh(), [&](Index first, Mask /*live*/) {
    for (int s = 0; s < species_; ++s)
      store(heat_, s, first, bounded(balanced_heat(s, first, state.gas_temperature(first))));
  });
}

/// In balance, the solid share is (1 - tanh[(T/T_sub - 1)/width])/2.
Pack Sublimation::balanced_heat(int species, Index first, Pack temperature) const {
  const Pack density =
      state_.model().units.density * load(state_.absorber(), absorber::density, first);
  const Pack threshold = config_.temperatures[species] * sublimation_factor(density);
  return (temperature / threshold - 1.0) * (2 / config_.width);
}

// Dust that condenses finds the front for all cells at once. An opaque wall that is too close would
// have to be worn away cell by cell.
void Sublimation::clear_around_star() {
  const Model& model = state_.model();
  if (!model.config.star) return;
  const double at_unit_length = wall_temperature(*model.config.star, model.units.length);
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) {
    const Pack wall = at_unit_length / sqrt(load(state_.mesh().axis(0).centre.data() + first[0]));
    for (int s = 0; s < species_; ++s) {
      const Pack heat = balanced_heat(s, first, wall);
      store(heat_, s, first, select(heat > Pack(0.0), Pack(most_heat / 2), bounded(heat)));
    }
  });
}

void Sublimation::relax(double dt) {
  const Model& model = state_.model();
  const bool has_own = model.config.has_collisions();
  if (has_own) find_dust_temperatures(state_);
  const double lag = config_.time * cgs::year / model.units.time();
  const double share =
      std::min(eagerness * config_.width / 2, lag > 0 ? -std::expm1(-dt / lag) : 1);
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) {
    Pack largest(0.0);
    for (int s = 0; s < species_; ++s) {
      const Pack temperature = has_own ? load(state_.dust(), dust::temperature(s), first)
                                       : state_.gas_temperature(first);
      const Pack before = load(heat_, s, first);
      const Pack after = bounded(before + share * (balanced_heat(s, first, temperature) - before));
      store(heat_, s, first, after);
      largest = max(abs(after - before), largest);
    }
    store(mismatch_, 0, first, largest * (1 / eagerness));
  });
}

void Sublimation::thin_out() const {
  Field& abundances = state_.abundances();
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) {
    for (int s = 0; s < species_; ++s)
      store(abundances, s, first, load(abundances, s, first) * solid_share(load(heat_, s, first)));
  });
}

std::vector<Variable> Sublimation::solid_shares() {
  if (shares_.variables() == 0) shares_ = Field(state_.mesh().shape(), species_);
  std::vector<Variable> variables;
  for (int s = 0; s < species_; ++s) {
    for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) {
      store(shares_, s, first, solid_share(load(heat_, s, first)));
    });
    variables.push_back({fmt::format("solid_dust{}", s + 1), &shares_, s});
  }
  return variables;
}

void Sublimation::continue_from_shares() {
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) {
    for (int s = 0; s < species_; ++s) {
      const Pack solid = clamp(load(shares_, s, first), Pack(1e-30), Pack(1 - 1e-15));
      store(heat_, s, first, bounded(xsimd::log((1.0 - solid) / solid)));
    }
  });
}

std::vector<Variable> Sublimation::saved_variables() {
  std::vector<Variable> variables;
  variables.reserve(species_);
  for (int s = 0; s < species_; ++s)
    variables.push_back({fmt::format("sublimation_{}", s + 1), &heat_, s, centred, true});
  return variables;
}

}  // namespace halfmoon::radiation
