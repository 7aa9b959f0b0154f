// What the matter emits and absorbs at the temperature and in the light of an iterate.
#pragma once

#include <memory>

#include "Grid/boundaries.hpp"
#include "Radiation/Implicit/iterate.hpp"

namespace halfmoon::radiation {

/// The largest energy densities in the domain.
struct Brightness {
  double light = 0;
  double blackbody = 0;  ///< aT⁴ of the gas
};

class Optics {
 public:
  static std::unique_ptr<Optics> create(Iterate& iterate);
  virtual ~Optics() = default;

  /// Sets the source functions, with their ghost cells, and the opacities, and clears the
  /// departures. Collective; throws if any rank has failed, here or before.
  virtual Brightness update() = 0;
};

/// Per length: the starlight that a pack of cells scatters into a group.
HALFMOON_INLINE Pack scattered_starlight(const Iterate& iterate, int group, Index first) {
  if (!iterate.model.scatters_starlight) return Pack(0.0);
  return load(iterate.state.sources(), source::scattered + group, first);
}

}  // namespace halfmoon::radiation
