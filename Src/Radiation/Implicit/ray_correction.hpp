// Corrects the light that the matter sees by what straight rays find; see `unswept_light`.
#pragma once

#include "Radiation/Implicit/open_sides.hpp"
#include "Radiation/Rays/glow.hpp"

namespace halfmoon::radiation {

class RayCorrection {
 public:
  RayCorrection(Iterate& iterate, const OpenSides& open_sides);

  static std::size_t doubles_for(std::size_t plane_cells, int groups);

  /// After a sweep: traces the rays through the same source function. Collective.
  void renew();
  /// What the correction adds to gas and light on this rank, in units of c.
  double power() const;

 private:
  Pack extinction(int group, Index first) const;
  bool hides_inner_disk() const { return static_cast<bool>(iterate_.model.hooks.inner_column); }
  void note_inner_disk(int group, int sign_along_theta, Field& given) const;
  std::array<Plane, 2> inflows(int group) const;
  Pack narrow_width(Index first) const;

  Iterate& iterate_;
  const OpenSides& open_sides_;
  Glow glow_;
};

}  // namespace halfmoon::radiation
