// Media whose dust has its own temperature, and trades heat with the gas by collisions.
//
// Grains store no heat, so the gas can be eliminated from their balance. To the radiation they then
// look like a gas of one temperature with a smaller heat capacity, and both integrators solve for
// that as they always do. Powers are per volume, in units of c.
#pragma once

#include <numbers>

#include "Grid/packs.hpp"
#include "Radiation/Exchange/media.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// Something that takes up the power inertia × T - reserve, if it ends the step at T.
struct HeatStore {
  Pack inertia;
  Pack reserve;

  HALFMOON_INLINE Pack uptake(Pack temperature) const { return inertia * temperature - reserve; }
};

struct Coupling {
  HeatStore store;  ///< the gas, against the medium's temperature
  Pack gas_temperature;
};

/// A molecule that hits a grain gives up α 2k (T_gas - T_dust) (Burke & Hollenbach 1983). So the
/// power is 2αk n v_th 3ρ_dust/(4aρ_s) for each kelvin, with v_th = √(8kT_gas/πm).
class Collisions {
 public:
  Collisions(const Model& model, int species) {
    const DustSpecies& dust = model.config.dust[species];
    const double pressure_per_kelvin = (model.gamma - 1) * model.constants.specific_heat;
    const double area_per_gas =
        0.75 * dust.dust_to_gas / (dust.grain_column * model.units.opacity());
    factor_ = 2 * model.config.accommodation * pressure_per_kelvin * area_per_gas *
              std::sqrt(8 * pressure_per_kelvin / std::numbers::pi) / model.constants.light_speed;
  }

  /// Per kelvin and per mass of gas, at an abundance of 1.
  HALFMOON_INLINE Pack conductance(Pack gas_density, Pack root_of_temperature) const {
    return factor_ * gas_density * root_of_temperature;
  }

 private:
  double factor_;
};

/// One species, in gas that does not absorb. The medium's temperature is that of the grains.
class LoneGrains : public TabulatedMedium {
 public:
  static constexpr bool is_linear = true;  ///< the coupling does not depend on the light

  explicit LoneGrains(GridState& state)
      : TabulatedMedium(state.model(), state.abundances()), collisions_(state.model(), 0) {}

  HALFMOON_INLINE void enter(const Cells& cells) {
    TabulatedMedium::enter(cells);
    gas_density_ = cells.density;
  }

  /// The collisions and the gas's inertia act in series. A second pass takes the molecules' speed
  /// from the end of the step.
  HALFMOON_INLINE Coupling couple(const HeatStore& gas, Pack gas_temperature,
                                  const GroupInput* /*light*/, Pack temperature) {
    Coupling coupling{gas, gas_temperature};
    unrolled<2>([&](auto) HALFMOON_LAMBDA {
      const Pack conductance =
          density(0) *
              collisions_.conductance(gas_density_, positive_sqrt(coupling.gas_temperature)) +
          tiny;
      const Pack per_sum = inverse(gas.inertia + conductance);
      const Pack share = conductance * per_sum;
      coupling = {{share * gas.inertia, share * gas.reserve},
                  gas.reserve * per_sum + share * temperature};
    });
    return coupling;
  }

  void go_on_from_last(Mask /*lanes*/) {}
  void remember() {}

 private:
  Collisions collisions_;
  Pack gas_density_{};
};

/// Several species, or gas that absorbs too. The medium's temperature is a mean: that at which all
/// of them would emit what they do. Each has a fixed contrast to it between two calls of `couple`.
class MixedGrains {
 public:
  static constexpr bool is_linear = false;

  explicit MixedGrains(GridState& state);

  int groups() const { return mixture_.groups(); }
  bool is_spectral() const { return mixture_.is_spectral(); }

  /// Starts from the contrasts that were remembered there.
  void enter(const Cells& cells);
  /// Finds the contrasts in this light.
  Coupling couple(const HeatStore& gas, Pack gas_temperature, const GroupInput* light,
                  Pack temperature);
  /// Lets the next `couple` start where the last one ended. In the other lanes it repeats its bits.
  void go_on_from_last(Mask lanes);
  void remember();

  /// Finds the temperatures in this light and beside gas of this temperature, whatever their mean.
  void settle(Pack gas_temperature, const GroupInput* light, Pack guess);
  Pack settled_temperature(int species) const { return emitters_[species].next; }

  void follow_spectrum(const GroupInput* light, Pack temperature);
  void set_temperature(Pack temperature);
  /// The slopes are those against the medium's temperature.
  HALFMOON_INLINE Emission emission(int group) const { return emissions_[group]; }
  HALFMOON_INLINE Attenuation attenuation(int group) const { return mixture_.attenuation(group); }

 private:
  /// A species or the gas. Its powers are per mass of gas, at an abundance of 1.
  struct Emitter {
    TabulatedMedium medium;
    std::optional<Collisions> collisions;  ///< none for the gas itself
    Pack density{};
    Pack starlight{};
    Pack first_contrast{};
    Pack contrast{};
    Pack temperature{};
    Pack next{};
    Sloped emitted{};
    Pack slope{};      ///< of what it emits less what it absorbs
    Pack radiative{};  ///< the temperature that the light alone would give it, along that slope
    Pack tied{};       ///< the share of the way from there to the gas's that collisions take it
    Pack free{};       ///< 1 - tied
  };
  struct Solution {
    Pack brightness;  ///< what all emit, over what was aimed at
    Pack gas_temperature;
    Pack uptake;   ///< by the gas
    Pack inertia;  ///< d uptake/d mean
  };

  /// The mean that is wanted, and what the medium emits there.
  struct Aim {
    Pack mean;
    Sloped emitted;
  };

  void linearise(Emitter& emitter, const GroupInput* light, Pack root_of_gas_temperature);
  Solution solve_linear(const HeatStore& gas, const Aim* aim);
  Solution solve(const HeatStore& gas, Pack gas_temperature, const GroupInput* light, Pack guess,
                 const Aim* aim);

  GridState& state_;
  TabulatedMedium mixture_;
  std::vector<Emitter> emitters_;
  std::vector<Emission> emissions_;
  Cells cells_{};
};

template <class Medium>
concept HasGrains = requires(Medium medium) {
  medium.remember();
};

/// The starlight that a pack of cells absorbs, and the problem's own heating, which goes to the
/// gas.
struct Heating {
  HALFMOON_INLINE Heating(GridState& state, Index first) {
    if (!state.model().has_sources()) return;
    const double per_speed = 1 / state.model().constants.light_speed;
    const Pack absorbed = load(state.sources(), source::starlight, first);
    starlight = per_speed * absorbed;
    of_gas = per_speed * (load(state.sources(), source::heating, first) - absorbed);
  }

  Pack starlight = Pack(0.0);
  Pack of_gas = Pack(0.0);
};

/// Calls `use` with the medium that suits the run's opacities and temperatures.
template <class Use>
auto with_medium(GridState& state, Use use) {
  const Model& model = state.model();
  if (model.config.has_collisions())
    return model.table.species() == 1 ? use(LoneGrains(state)) : use(MixedGrains(state));
  if (model.hooks.opacity) return use(HookMedium(model, state.mesh()));
  if (model.layout.groups() == 1 && model.config.dust.empty()) return use(GrayMedium(model));
  return use(TabulatedMedium(model, state.abundances()));
}

/// Writes each species' temperature in the state's light and gas.
void find_dust_temperatures(GridState& state);

}  // namespace halfmoon::radiation
