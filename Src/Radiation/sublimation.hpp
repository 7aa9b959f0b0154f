// Dust that is too hot turns to vapour, which has no opacity, and condenses again when it is cool.
//
// The share that is solid falls by orders of magnitude over a few per cent of the temperature, and
// the solid warms its surroundings. If it followed the temperature at once, a front would overshoot
// and flicker. So it follows with a lag, which is just long enough for that loop to be stable.
#pragma once

#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

class Sublimation {
 public:
  /// Starts in balance with the gas's temperature.
  explicit Sublimation(GridState& state);

  /// For a search that knows no temperatures yet: clears the dust wherever the star could.
  void clear_around_star();
  /// Takes a step towards the balance at the present temperatures. In a search, `dt` is infinite.
  void relax(double dt);
  /// By how much of itself a cell's temperature was out of balance in the last step.
  double last_mismatch(Index cell) const { return mismatch_(0, cell); }
  /// Multiplies the state's abundances by the shares that are solid.
  void thin_out() const;

  /// `solid_dust1` and so on; brought up to date.
  std::vector<Variable> solid_shares();
  /// Takes up what was written through those.
  void continue_from_shares();
  std::vector<Variable> saved_variables();

 private:
  Pack balanced_heat(int species, Index first, Pack temperature) const;

  GridState& state_;
  const SublimationConfig& config_;
  int species_;
  Field heat_;  ///< ln(vapour/solid), of each species
  Field mismatch_;
  Field shares_;
};

}  // namespace halfmoon::radiation
