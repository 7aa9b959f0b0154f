// The diffusion problem whose solution estimates what a sweep has left wrong.
//
// A sweep takes the emission as given, so in opaque gas it moves heat by one mean free path only.
// The errors that remain are smooth and nearly isotropic, and diffusion describes them well.
#pragma once

#include "Radiation/Exchange/grains.hpp"
#include "Radiation/Implicit/Multigrid/multigrid.hpp"
#include "Radiation/Implicit/optics.hpp"
#include "Radiation/Implicit/sweep.hpp"

namespace halfmoon::radiation {

class Diffusion {
 public:
  Diffusion(Iterate& iterate, const OpenSides& open_sides);

  /// After a sweep: sets `gas_gain` and `total_gain`, and solves for the corrections. Collective.
  void solve(Seams& seams, const Brightness& brightness);

  /// Of a group's energy density.
  HALFMOON_INLINE Pack correction(int group, Index first) {
    return unit_energy_ * read(Multigrid::Term::solution, group, first);
  }
  /// The rate at which the correction leaves through open sides, for the whole cell.
  HALFMOON_INLINE Pack escape_rate(int group, Index first, Pack volume) {
    constexpr double rounding = 1 + 1e-6;
    const Pack leak = unit_area_ * read(Multigrid::Term::leak, group, first);
    return max(leak - rounding * iterate_.inertia * volume, Pack(0.0));
  }

 private:
  HALFMOON_INLINE Pack read(Multigrid::Term term, int group, Index first) {
    return load_widened(grids_.row(term, group, first[1], first[2]) + first[0]);
  }
  void set_row(int j, int k);
  void set_conductances(int j, int k);
  void add_open_side(Side side);
  void add_mismatch(int group, Index first, Pack power);

  Iterate& iterate_;
  const OpenSides& open_sides_;
  Multigrid grids_;
  Line per_reach_;  ///< along x1: 1 over the distance that light goes in a vacuum
  // The units of the multigrid, whose floats have a short range.
  double unit_area_;
  double unit_energy_ = 1;
};

/// The heat capacity of a pack of cells per volume, over cΔt.
HALFMOON_INLINE Pack gas_inertia(const Iterate& iterate, Index first) {
  if (iterate.has_grains) return load(iterate.cells, per_cell::inertia, first);
  return (iterate.inertia * iterate.model.constants.specific_heat) *
         load(iterate.state.absorber(), absorber::density, first);
}

/// The internal energy at the end of the step, of gas whose dust ends at this temperature.
HALFMOON_INLINE Pack heat_beside_grains(const Iterate& iterate, Index first, Pack temperature) {
  const Heating heating(iterate.state, first);
  const HeatStore gas{load(iterate.cells, per_cell::inertia, first),
                      load(iterate.cells, per_cell::reserve, first)};
  const Pack before = load(iterate.state.absorber(), absorber::internal_energy, first);
  const Pack gain = (gas.uptake(temperature) + heating.starlight) + heating.of_gas;
  return max(before + gain * (1 / iterate.inertia), 1e-12 * before);
}

}  // namespace halfmoon::radiation
