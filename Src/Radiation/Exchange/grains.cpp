#include "Radiation/Exchange/grains.hpp"

#include "Radiation/Exchange/extinction.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int most_passes = 60;
/// The last step is taken along the slopes, and leaves an error of about its square.
constexpr double small_step = 1e-3;
/// Relative to their mean: the largest shift that stands in for light that is not yet known.
constexpr double boldest_shift = 0.1;
/// It keeps the temperature of a species that does not emit.
constexpr double least_slope = 1e-120;

/// From below, the tangent to the emission overshoots by far.
HALFMOON_INLINE Pack near(Pack wanted, Pack temperature) {
  return clamp(wanted, 0.25 * temperature, 2.0 * temperature);
}

}  // namespace

MixedGrains::MixedGrains(GridState& state)
    : state_(state), mixture_(state.model(), state.abundances()), emissions_(mixture_.groups()) {
  const Model& model = state.model();
  for (int s = 0; s < model.table.species(); ++s) {
    emitters_.push_back({TabulatedMedium(model, s)});
    if (s < std::ssize(model.config.dust)) emitters_.back().collisions.emplace(model, s);
  }
}

void MixedGrains::enter(const Cells& cells) {
  cells_ = cells;
  mixture_.enter(cells);
  const double per_speed = 1 / state_.model().constants.light_speed;
  for (int s = 0; s < std::ssize(emitters_); ++s) {
    Emitter& emitter = emitters_[s];
    emitter.medium.enter({cells.first, Pack(1.0)});
    emitter.density = mixture_.density(s);
    emitter.starlight = per_speed * load(state_.dust(), dust::starlight(s), cells.first);
    // A step that has failed may have left anything.
    const Pack remembered = load(state_.contrasts(), contrast::of_species(s), cells.first);
    emitter.first_contrast = emitter.contrast = clamp(remembered, Pack(1e-3), Pack(1e3));
  }
}

void MixedGrains::go_on_from_last(Mask lanes) {
  for (Emitter& emitter : emitters_)
    emitter.first_contrast = select(lanes, emitter.contrast, emitter.first_contrast);
}

void MixedGrains::remember() {
  for (int s = 0; s < std::ssize(emitters_); ++s)
    store(state_.contrasts(), contrast::of_species(s), cells_.first, emitters_[s].contrast);
}

[[gnu::flatten]] void MixedGrains::linearise(Emitter& emitter, const GroupInput* light,
                                             Pack root_of_gas_temperature) {
  emitter.medium.set_temperature(emitter.temperature);
  Pack gain = emitter.starlight;
  Sloped emitted{Pack(0.0), Pack(least_slope)};
  Pack absorbed_slope(0.0);
  for (int g = 0; g < groups(); ++g) {
    const Emission own = emitter.medium.emission(g);
    const Sloped power = product(own.planck, own.absorption);
    emitted = {emitted.value + power.value, emitted.slope + power.slope};
    gain += own.absorption.value * light[g].energy - power.value;
    absorbed_slope += own.absorption.slope * light[g].energy;
  }
  // In bright light, a rising opacity could make the true slope negative.
  const Pack slope = max(emitted.slope - absorbed_slope, 0.25 * emitted.slope);
  emitter.emitted = emitted;
  emitter.slope = slope;
  emitter.radiative = emitter.temperature + gain * inverse(slope);
  emitter.tied = 1.0;
  emitter.free = 0.0;
  if (!emitter.collisions) return;
  const Pack conductance = emitter.collisions->conductance(cells_.density, root_of_gas_temperature);
  const Pack per_sum = inverse(conductance + slope);
  emitter.tied = conductance * per_sum;
  emitter.free = slope * per_sum;
}

// The species feel each other only through the gas, so two sums over them give its temperature.
//
// While an integrator iterates, its light and its temperature do not yet agree. Thermal light that
// makes up for that would shift all radiative temperatures alike, so that is how the mean is met.
MixedGrains::Solution MixedGrains::solve_linear(const HeatStore& gas, const Aim* aim) {
  Pack tied_slope(tiny);
  Pack tied_power(0.0);
  for (const Emitter& emitter : emitters_) {
    const Pack slope = emitter.density * emitter.tied * emitter.slope;
    tied_slope += slope;
    tied_power += slope * emitter.radiative;
  }
  const Pack per_inertia = inverse(gas.inertia + tied_slope);
  const Pack yielding = tied_slope * per_inertia;
  Solution found{};
  found.gas_temperature = (gas.reserve + tied_power) * per_inertia;
  Sloped emitted{Pack(0.0), Pack(tiny)};  // against the shift
  for (Emitter& emitter : emitters_) {
    emitter.next = emitter.free * emitter.radiative + emitter.tied * found.gas_temperature;
    const Sloped& own = emitter.emitted;
    emitted.value +=
        emitter.density * (own.value + own.slope * (emitter.next - emitter.temperature));
    emitted.slope += emitter.density * own.slope * (emitter.free + emitter.tied * yielding);
  }
  if (aim == nullptr) return found;

  const Pack wanted_shift = (aim->emitted.value - emitted.value) * inverse(emitted.slope);
  const Pack shift = clamp(wanted_shift, -boldest_shift * aim->mean, boldest_shift * aim->mean);
  for (Emitter& emitter : emitters_)
    emitter.next += shift * (emitter.free + emitter.tied * yielding);
  found.gas_temperature += yielding * shift;
  found.uptake =
      (gas.inertia * per_inertia) * (tied_power + tied_slope * shift) - yielding * gas.reserve;
  found.inertia = gas.inertia * yielding * aim->emitted.slope * inverse(emitted.slope);
  found.brightness = select(shift == wanted_shift, Pack(1.0),
                            (emitted.value + shift * emitted.slope) * inverse(aim->emitted.value));
  return found;
}

/// Newton's method. A lane that has converged keeps its inputs, and so repeats its result.
MixedGrains::Solution MixedGrains::solve(const HeatStore& gas, Pack gas_temperature,
                                         const GroupInput* light, Pack guess, const Aim* aim) {
  const Mask live = lanes_below(cells_.first[0], state_.mesh().axis(0).cells);
  for (Emitter& emitter : emitters_) emitter.temperature = emitter.first_contrast * guess;
  for (int pass = 1;; ++pass) {
    const Pack root = positive_sqrt(gas_temperature);
    for (Emitter& emitter : emitters_) linearise(emitter, light, root);
    Solution found = solve_linear(gas, aim);
    found.gas_temperature = near(found.gas_temperature, gas_temperature);
    Mask is_open = abs(found.gas_temperature - gas_temperature) > small_step * gas_temperature;
    for (Emitter& emitter : emitters_) {
      emitter.next = max(near(emitter.next, emitter.temperature), Pack(GroupTable::least));
      is_open =
          is_open | (abs(emitter.next - emitter.temperature) > small_step * emitter.temperature);
    }
    if (!any(is_open & live) || pass == most_passes) return found;
    gas_temperature = select(is_open, found.gas_temperature, gas_temperature);
    for (Emitter& emitter : emitters_)
      emitter.temperature = select(is_open, emitter.next, emitter.temperature);
  }
}

Coupling MixedGrains::couple(const HeatStore& gas, Pack gas_temperature, const GroupInput* light,
                             Pack temperature) {
  mixture_.set_temperature(temperature);
  Aim aim{temperature, {Pack(tiny), Pack(tiny)}};
  for (int g = 0; g < groups(); ++g) {
    const Emission all = mixture_.emission(g);
    const Sloped power = product(all.planck, all.absorption);
    aim.emitted = {aim.emitted.value + power.value, aim.emitted.slope + power.slope};
  }
  const Solution found = solve(gas, gas_temperature, light, temperature, &aim);
  Pack mean = temperature;
  if (any(found.brightness != Pack(1.0))) {
    const Pack exponent = max(temperature * aim.emitted.slope / aim.emitted.value, Pack(1.0));
    const Pack factor =
        xsimd::exp(xsimd::log(clamp(found.brightness, Pack(1e-12), Pack(1e12))) / exponent);
    mean = select(found.brightness != Pack(1.0), factor * temperature, mean);
  }
  const Pack per_mean = inverse(mean);
  for (Emitter& emitter : emitters_) emitter.contrast = emitter.next * per_mean;
  // The integrators need a reserve that is not negative, and a steeper slope does no harm.
  const Pack inertia = max(found.inertia, found.uptake * per_mean);
  return {{inertia, max(inertia * mean - found.uptake, Pack(0.0))},
          found.gas_temperature * per_mean * temperature};
}

void MixedGrains::settle(Pack gas_temperature, const GroupInput* light, Pack guess) {
  constexpr double immovable = 1e100;
  // How a species absorbs follows from its temperature, so spectra take a second turn.
  for (int turn = 0; turn < (is_spectral() ? 2 : 1); ++turn) {
    if (is_spectral()) follow_spectrum(light, guess);
    solve({immovable, immovable * gas_temperature}, gas_temperature, light, guess, nullptr);
    for (Emitter& emitter : emitters_)
      emitter.first_contrast = emitter.contrast = emitter.next / guess;
  }
}

void MixedGrains::follow_spectrum(const GroupInput* light, Pack temperature) {
  for (Emitter& emitter : emitters_)
    emitter.medium.follow_spectrum(light, emitter.contrast * temperature);
}

[[gnu::flatten]] void MixedGrains::set_temperature(Pack temperature) {
  mixture_.set_temperature_of_attenuation(temperature);
  for (Emitter& emitter : emitters_) emitter.medium.set_temperature(emitter.contrast * temperature);
  for (int g = 0; g < groups(); ++g) {
    Sloped emitted{Pack(0.0), Pack(0.0)};
    Sloped absorption{Pack(0.0), Pack(0.0)};
    for (const Emitter& emitter : emitters_) {
      const Emission own = emitter.medium.emission(g);
      const Sloped power = product(own.planck, own.absorption);
      const Pack steepening = emitter.density * emitter.contrast;
      emitted = {emitted.value + emitter.density * power.value,
                 emitted.slope + steepening * power.slope};
      absorption = {absorption.value + emitter.density * own.absorption.value,
                    absorption.slope + steepening * own.absorption.slope};
    }
    const Pack per_opacity = inverse(absorption.value + tiny);
    const Pack planck = emitted.value * per_opacity;
    emissions_[g] = {{planck, (emitted.slope - planck * absorption.slope) * per_opacity},
                     absorption};
  }
}

void find_dust_temperatures(GridState& state) {
  const Model& model = state.model();
  const Layout& layout = model.layout;
  const Field& radiation = state.radiation();
  MixedGrains grains(state);
  std::vector<GroupInput> light(layout.groups());
  for_each_pack(state.mesh(), [&](Index first, Mask /*live*/) {
    for (int g = 0; g < layout.groups(); ++g) {
      const double* moments = radiation.row(layout.energy(g), first[1], first[2]) + first[0];
      Pack& energy = light[g].energy =
          max(over_sectors(moments, layout.sectors(), radiation.pitch()), Pack(0.0));
      if (model.config.rays.corrects)
        energy += unswept_light(load(state.ray_corrections(), g, first), energy);
    }
    const Pack gas_temperature = state.gas_temperature(first);
    grains.enter({first, load(state.absorber(), absorber::density, first)});
    grains.settle(gas_temperature, light.data(),
                  gas_temperature * load(state.contrasts(), contrast::to_gas, first));
    for (int s = 0; s < std::ssize(model.config.dust); ++s)
      store(state.dust(), dust::temperature(s), first, grains.settled_temperature(s));
  });
}

}  // namespace halfmoon::radiation
