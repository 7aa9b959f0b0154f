#include "Radiation/Implicit/optics.hpp"

#include <fmt/format.h>

#include "Grid/communicator.hpp"
#include "Radiation/Exchange/extinction.hpp"
#include "Radiation/Exchange/grains.hpp"
#include "Radiation/Implicit/dust_balance.hpp"

namespace halfmoon::radiation {
namespace {

template <class Medium>
class OpticsOf final : public Optics {
 public:
  OpticsOf(Iterate& iterate, Medium medium)
      : iterate_(iterate),
        medium_(std::move(medium)),
        inputs_(medium_.groups()),
        boundaries_(iterate.mesh, std::vector<int>(iterate.optics.variables(), centred),
                    [](int variable, Side, BoundaryKind) {
                      return Image{variable, 1};
                    }) {}

  Brightness update() override {
    Pack light(0.0);
    Pack hottest(0.0);
    parallel::attempt([&] {
      for_each_pack(iterate_.mesh, [&](Index first, Mask live) HALFMOON_LAMBDA {
        light = max(select(live, update_pack(first, live), Pack(0.0)), light);
        const Pack temperature = load(iterate_.cells, per_cell::temperature, first);
        hottest = max(select(live, temperature, Pack(0.0)), hottest);
      });
    });
    boundaries_.fill(iterate_.optics);
    std::array<double, 3> shared{largest_lane(light), largest_lane(hottest),
                                 parallel::deferred_failure() ? 1.0 : 0.0};
    parallel::max_in_place(shared);
    if (shared[2] > 0) parallel::throw_if_any();
    return {shared[0], iterate_.model.constants.blackbody(shared[1])};
  }

 private:
  /// Prepares the medium for a pack of cells in the light of `inputs_`, and returns its
  /// temperature.
  HALFMOON_INLINE Pack enter(Index first) {
    const Cells cells{first, load(iterate_.state.absorber(), absorber::density, first)};
    Pack temperature = load(iterate_.cells, per_cell::temperature, first);
    if constexpr (std::same_as<Medium, DustBalance>) {
      temperature = medium_.settle(cells, inputs_.data(), temperature);
      store(iterate_.cells, per_cell::temperature, first, temperature);
    } else {
      medium_.enter(cells);
      follow_spectrum(medium_, inputs_.data(), temperature);
      if constexpr (HasGrains<Medium>) couple(cells, temperature);
      medium_.set_temperature(temperature);
    }
    return temperature;
  }

  HALFMOON_INLINE void couple(const Cells& cells, Pack temperature) {
    GridState& state = iterate_.state;
    const Index first = cells.first;
    const Heating heating(state, first);
    const Pack gas_temperature = state.gas_temperature(first);
    const Pack inertia =
        (iterate_.inertia * iterate_.model.constants.specific_heat) * cells.density;
    const Coupling coupling = medium_.couple({inertia, inertia * gas_temperature + heating.of_gas},
                                             gas_temperature, inputs_.data(), temperature);
    medium_.remember();
    store(iterate_.cells, per_cell::inertia, first, coupling.store.inertia);
    store(iterate_.cells, per_cell::reserve, first, coupling.store.reserve + heating.starlight);
    if (iterate_.inertia == 0)
      store(state.contrasts(), contrast::to_gas, first, temperature / coupling.gas_temperature);
  }

  /// Returns the energy of all groups.
  HALFMOON_INLINE Pack update_pack(Index first, Mask live) {
    Pack light(0.0);
    for (int g = 0; g < medium_.groups(); ++g)
      light += inputs_[g].energy =
          load(iterate_.groups, per_group::of(g, per_group::energy), first);
    const Pack temperature = enter(first);

    Pack emitted(0.0);
    Pack slopes(0.0);
    for (int g = 0; g < medium_.groups(); ++g) {
      const auto keep = [&](int which, Pack value) HALFMOON_LAMBDA {
        store(iterate_.groups, per_group::of(g, which), first, value);
      };
      Emission emission = medium_.emission(g);
      const Pack energy = inputs_[g].energy;
      const Pack absorption = emission.absorption.value;
      const Pack scattering = medium_.attenuation(g).scattering;
      const Pack slope = emission_slope(emission, energy);
      keep(per_group::absorption, absorption);
      keep(per_group::scattering, scattering);
      keep(per_group::emission_slope, slope);
      emitted += absorption * emission.planck.value;
      slopes += slope;

      const Pack glow = absorption * emission.planck.value + scattering * energy +
                        scattered_starlight(iterate_, g, first);
      store(iterate_.optics, optic::of(g, optic::source), first,
            glow * inverse(absorption + scattering + tiny));
      store(iterate_.optics, optic::of(g, optic::damping), first,
            extinction_in(medium_, g, energy,
                          [&](int c) HALFMOON_LAMBDA { return iterate_.swept_flux(g, c, first); }));
      for (int s = 0; s < iterate_.layout.sectors(); s += 2)
        store(iterate_.sectors, iterate_.departure_index(g, s), first, Pack(0.0));
    }
    store(iterate_.cells, per_cell::exponent, first,
          clamp(slopes * temperature * inverse(emitted + tiny), Pack(1.0), Pack(20.0)));
    const Mask is_refused = live & ~(emitted >= Pack(0.0));
    if (any(is_refused)) [[unlikely]] {
      refuse(first, is_refused);
    }
    return light;
  }

  [[noreturn]] void refuse(Index cell, Mask is_refused) const {
    const LaneValues flags = lanes_of(select(is_refused, Pack(1.0), Pack(0.0)));
    cell[0] += static_cast<int>(std::ranges::find(flags, 1.0) - flags.begin());
    throw Error(fmt::format(
        "the opacity is negative or not a number in {}: rho = {:.6g}, T = {:.6g}",
        iterate_.mesh.describe(cell), iterate_.state.absorber()(absorber::density, cell),
        iterate_.cells(per_cell::temperature, cell)));
  }

  Iterate& iterate_;
  Medium medium_;
  std::vector<GroupInput> inputs_;
  Boundaries boundaries_;
};

}  // namespace

std::unique_ptr<Optics> Optics::create(Iterate& iterate) {
  if (iterate.model.config.has_free_dust())
    return std::make_unique<OpticsOf<DustBalance>>(iterate, DustBalance(iterate.state));
  return with_medium(iterate.state, [&]<class Medium>(Medium medium) -> std::unique_ptr<Optics> {
    return std::make_unique<OpticsOf<Medium>>(iterate, std::move(medium));
  });
}

}  // namespace halfmoon::radiation
