// What the implicit iteration knows of the light and the matter so far. The state of the run stays
// as it was until the iteration has converged.
#pragma once

#include "Grid/packs.hpp"
#include "Radiation/Implicit/metric.hpp"
#include "Radiation/Implicit/tile.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// The variables of each group in `Iterate::optics`, which has ghost cells.
namespace optic {
enum : int {
  source,   ///< S = (κB + σE + scattered starlight)/(κ + σ)
  damping,  ///< the opacity that removes flux
  count
};
inline int of(int group, int which) { return group * count + which; }
}  // namespace optic

/// The variables of each group in `Iterate::groups`. Opacities are per length, and the energy is
/// the one that the matter sees.
namespace per_group {
enum : int { energy, absorption, scattering, emission_slope, count };
inline int of(int group, int which) { return group * count + which; }
}  // namespace per_group

/// The variables of `Iterate::cells`. Powers are per volume, in units of c.
namespace per_cell {
enum : int {
  temperature,
  first_temperature,
  first_light,  ///< the energy of all groups when the iteration began
  exponent,     ///< d ln(emission)/d ln T
  gas_gain,     ///< the power that the gas gains after a sweep, beyond what it stores
  total_gain,   ///< the same of gas and light together
  warming,      ///< the last correction of the temperature
  error,        ///< the relative size of the last correction
  count,
  /// Only if the dust collides with the gas. The temperature is then that of the dust, and these
  /// are the gas as the dust sees it, with the starlight among the reserve.
  inertia = count,
  reserve,
  count_with_grains
};
}

class Iterate {
 public:
  explicit Iterate(GridState& its_state);

  static std::size_t doubles_for(const Shape& shape, const Layout& layout);

  /// Takes the light of the state as a first guess.
  void read_light();
  /// Writes the light to the state.
  void write_light();

  /// The axis of each component of a sector's own frame.
  int axis(int component) const { return axes_[component]; }
  int components() const { return components_; }
  /// The direction in which a sector moves along a component's axis.
  int sign(int sector, int component) const {
    return layout.sector(sector).sign[axes_[component]] < 0 ? -1 : 1;
  }

  /// A sector's energy after the last sweep. Its cosines follow.
  int sector_index(int group, int sector) const {
    return group * per_group_ + sector * (1 + components_);
  }
  /// Holds the departures from S of two sectors, whose sum does not depend on which came first.
  int departure_index(int group, int sector) const {
    return sector_index(group, layout.sectors()) + sector / 2;
  }

  /// A sector's energy and its cosines, at a pack of cells.
  struct Light {
    Pack energy;
    Triple<Pack> cosines;
  };
  /// In the state, which may be a ghost cell.
  Light light_in_state(int group, int sector, Index first) const;
  /// As the last sweep left it.
  HALFMOON_INLINE Light swept_light(int group, int sector, Index first) const {
    const double* at = sectors.row(sector_index(group, sector), first[1], first[2]) + first[0];
    const auto cosine = [&](int c) HALFMOON_LAMBDA {
      return c < components_ ? load(at + (1 + c) * sectors.pitch()) : Pack(0.0);
    };
    return {load(at), {cosine(0), cosine(1), cosine(2)}};
  }
  /// With the correction of the group's energy since.
  Light corrected_light(int group, int sector, Index first) const;

  HALFMOON_INLINE Pack swept_energy(int group, Index first) const {
    const double* at = sectors.row(sector_index(group, 0), first[1], first[2]) + first[0];
    Pack sum = load(at);
    for (int s = 1; s < layout.sectors(); ++s)
      sum += load(at + s * (1 + components_) * sectors.pitch());
    return sum;
  }
  /// What the matter sees of a group beyond the closure's own `energy`.
  HALFMOON_INLINE Pack unswept(int group, Index first, Pack energy) const {
    if (!has_rays_) return Pack(0.0);
    return unswept_light(load(state.ray_corrections(), group, first), energy);
  }
  HALFMOON_INLINE Pack seen_energy(int group, Index first) const {
    const Pack swept = swept_energy(group, first);
    return swept + unswept(group, first, swept);
  }
  /// Of all groups, with their corrections.
  HALFMOON_INLINE Pack total_light(Index first) const {
    Pack sum(0.0);
    for (int g = 0; g < layout.groups(); ++g)
      sum += load(groups, per_group::of(g, per_group::energy), first);
    return sum;
  }
  /// A group's net flux, along the axis of a component.
  HALFMOON_INLINE Pack swept_flux(int group, int component, Index first) const {
    Pack sum(0.0);
    for (int s = 0; component < components_ && s < layout.sectors(); ++s) {
      const double* at = sectors.row(sector_index(group, s), first[1], first[2]) + first[0];
      sum += signs_[s][component] * load(at) * load(at + (1 + component) * sectors.pitch());
    }
    return sum;
  }

  GridState& state;
  const Model& model;
  const Layout& layout;
  const Mesh& mesh;
  Metric metric;
  double inertia = 0;  ///< 1/cΔt; 0 in equilibrium

  Field sectors;
  Field optics;
  Field groups;
  Field cells;
  bool has_grains;  ///< whether the dust collides with the gas

 private:
  /// The closure's own energy, which was `swept`, with the correction since.
  Pack corrected_energy(int group, Index first, Pack swept) const;

  bool has_rays_;
  int components_;
  int per_group_;
  std::array<int, 3> axes_;
  std::vector<Vector> signs_;
};

/// Throws if the light of a cell in the state has a flux along an axis that is not split.
void require_split_flux(const Iterate& iterate, Index cell);

}  // namespace halfmoon::radiation
