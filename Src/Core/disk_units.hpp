// The units in which the sections about disks are written.
#pragma once

#include "Core/units.hpp"

namespace halfmoon {

/// Each member is the size of an input's unit in code units. Without `is_physical` the input is in
/// code units itself, with G = 1.
struct DiskUnits {
  DiskUnits() = default;
  explicit DiskUnits(const Units& units)
      : is_physical(true),
        length(cgs::au / units.length),
        time(cgs::year / units.time()),
        gravitation(cgs::gravitation * units.density * units.time() * units.time()),
        star_gm(cgs::gravitation * cgs::solar_mass /
                (units.length * units.velocity * units.velocity)),
        power(1 / (units.pressure() * units.velocity * units.length * units.length)) {}

  bool is_physical = false;
  double length = 1;       ///< au
  double time = 1;         ///< year
  double gravitation = 1;  ///< G
  double star_gm = 1;      ///< G times a solar mass
  double power = 1;        ///< erg/s
};

}  // namespace halfmoon
