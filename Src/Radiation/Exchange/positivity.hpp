// Keeps the energy of the gas positive without creating any.
#pragma once

#include "Core/simd.hpp"

namespace halfmoon::radiation {

/// What gas and radiation hold once a deficit is covered.
struct EnergySplit {
  Pack gas;
  Pack radiation_share;  ///< the fraction of the radiation that is left
};

/// The `deficit` is the kinetic energy that the gas has gained, plus what it takes to raise groups
/// that transport left negative to zero. It comes out of the gas's heat. Where that would take over
/// half of it, the radiation gives as much as it can spare. All three are in the gas's units.
HALFMOON_INLINE EnergySplit cover_deficit(Pack gas, Pack radiation, Pack deficit) {
  const Mask too_much = deficit > 0.5 * gas;
  if (!any(too_much)) return {gas - deficit, Pack(1.0)};
  const Pack wanted = deficit - 1.001 * min(gas, Pack(0.0));
  const Pack spare = max(0.5 * radiation, 0.5 * (radiation + deficit - gas));
  const Pack given = select(too_much, clamp(wanted, Pack(0.0), min(spare, radiation)), Pack(0.0));
  return {gas - (deficit - given), 1.0 - given / max(radiation, Pack(tiny))};
}

}  // namespace halfmoon::radiation
