// The section [Planets], in code units.
#pragma once

#include <vector>

namespace halfmoon {

struct Config;
struct DiskConfig;
struct Input;

struct PlanetConfig {
  enum class Motion {
    fixed,     ///< on its Kepler orbit
    nbody,     ///< feels the other planets
    migrating  ///< and the gas
  };

  double gm = 0;  ///< once it has grown
  double semi_major_axis = 1;
  double eccentricity = 0;
  double periapsis = 0;  ///< its azimuth
  double azimuth = 0;    ///< of the planet at t = 0
  Motion motion = Motion::fixed;
  double smoothing = 0;
  double start = 0;
  double growth_time = 0;
  double accretion = 0;  ///< the rate at its centre, over its Ω
  double luminosity = 0;
};

struct PlanetsConfig {
  enum class SmoothingUnit { scale_height, hill_radius, distance };
  /// With `paired`, a body feels the indirect term of all whose direct pull it feels.
  enum class Indirect { none, paired, all };

  std::vector<PlanetConfig> list;
  SmoothingUnit smoothing_unit = SmoothingUnit::scale_height;
  Indirect indirect = Indirect::paired;
  double frame_rotation = 0;  ///< if the frame follows the first planet
  int log_steps = 10;
};

PlanetsConfig read_planets_config(Input& input, const Config& config, const DiskConfig& disk);

}  // namespace halfmoon
