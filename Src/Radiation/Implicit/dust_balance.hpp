// A medium whose dust species each have the temperature at which they emit what they absorb. It
// serves the search for equilibrium where the grains have no size, and so no collisions.
//
// These temperatures follow from the light, so the iteration needs no unknowns for them. To the
// sweep and the correction, the species together look like one gas.
#pragma once

#include "Radiation/Exchange/media.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

class DustBalance {
 public:
  explicit DustBalance(GridState& state);

  int groups() const { return mixture_.groups(); }
  bool is_spectral() const { return mixture_.is_spectral(); }

  /// Finds and stores the temperatures in this light, and returns their mean by mass. A species
  /// that has none yet starts from `guess`.
  Pack settle(const Cells& cells, const GroupInput* light, Pack guess);

  /// The slopes are those against the mean temperature, if all change by one factor.
  HALFMOON_INLINE Emission emission(int group) const { return groups_[group].emission; }
  HALFMOON_INLINE Attenuation attenuation(int group) const { return mixture_.attenuation(group); }

 private:
  struct Group {
    TemperatureCursor colour;
    Sloped own;       ///< what the species at hand emits, per mass
    Pack absorption;  ///< this and the next two are sums over the species, per length
    Pack emitted;
    Pack growth;  ///< d emitted/d ln T
    Emission emission;
  };

  /// Per mass, at the temperature that the cursor has been moved to.
  Sloped emit(int species, Pack temperature);
  Pack absorption(int species, int group) const;
  Pack settle_species(int species, Pack temperature, Pack heating, const GroupInput* light);

  GridState& state_;
  const Model& model_;
  TabulatedMedium mixture_;
  TemperatureCursor cursor_;
  std::vector<Group> groups_;
};

}  // namespace halfmoon::radiation
