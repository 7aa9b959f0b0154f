// The `outflow` and `userdef` sides of the domain, through which light enters and leaves.
#pragma once

#include "Radiation/Implicit/stream.hpp"
#include "Radiation/ghosts.hpp"

namespace halfmoon::radiation {

class OpenSides {
 public:
  explicit OpenSides(Iterate& iterate);

  /// Asks the problem what enters. Collective; a hook's failure is deferred.
  void refresh(double time);
  /// Sets the light that is given from outside as a stream's inflow.
  void set_inflow(Stream& stream, int component) const;
  /// Raises variable 0 of the cells at the sides in r and θ to the light that is given there, as
  /// the energy of isotropic light that would let in as much.
  void note_given_light(int group, Field& given) const;

  /// In the first ghost cell: the share of the last cell's own light that comes back in.
  const Field& reentry() const { return reentry_; }
  /// Those of this rank.
  const std::vector<Side>& sides() const { return sides_; }
  Box cells_at(Side side) const;

 private:
  void refresh_side(Side side, double time);

  Iterate& iterate_;
  std::vector<Side> sides_;
  std::optional<Ghosts> adapter_;
  Field reentry_;
};

}  // namespace halfmoon::radiation
