// The section [Disk], which describes a whole problem.
#pragma once

#include "Core/disk_profile.hpp"
#include "Core/disk_units.hpp"
#include "Core/radiation_config.hpp"

namespace halfmoon {

struct ReadyDisk {
  enum class Shape { flat, axisymmetric, full };
  enum class Thermal { isothermal, cooling, irradiated };

  Shape shape = Shape::flat;
  Thermal thermal = Thermal::isothermal;
  DiskProfile profile;
  double gamma = 1.4;
  double noise = 0;                ///< the Mach number of the random velocities at the start
  RadiationConfig starlit;         ///< only the star and the dust, also where RADIATION is NO
  std::vector<Side> chosen_sides;  ///< that the user has left to the disk

  bool cools_at_surface() const { return shape == Shape::flat && thermal == Thermal::irradiated; }
};

/// Whether the input has a [Disk]. If so, it also chooses the code units that are not given.
bool choose_disk_units(Input& input);

/// Adds to both files the settings that the disk chooses, where the user has not.
std::optional<ReadyDisk> read_ready_disk(Input& input, const Units& units);

}  // namespace halfmoon
