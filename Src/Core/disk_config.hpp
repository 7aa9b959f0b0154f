// The star, and what acts on the disk around it: viscosity, damping, cooling and planets. All
// values are in code units.
#pragma once

#include <optional>
#include <vector>

#include "Core/diffusivity_config.hpp"
#include "Core/planet_config.hpp"
#include "Core/ready_disk_config.hpp"

namespace halfmoon {

struct Config;

struct DampingConfig {
  enum class Target { none, initial, mean };

  Target target = Target::none;
  double inner = 0;   ///< where along x1 the inner zone ends
  double outer = 0;   ///< and where the outer one begins
  double height = 0;  ///< of the zones at the top and bottom, as a share of the grid's
  double time = 0.3;  ///< at the boundary, times Ω
};

struct DiskConfig {
  DiskUnits units;
  double gm = 0;                ///< of the star; 0 if it is not known
  double molecular_weight = 0;  ///< 0 if it is not given

  double alpha = 0;  ///< at the reference radius
  double alpha_slope = 0;
  double reference_radius = 1;
  DiffusivityConfig diffusivities;
  DampingConfig damping;
  bool cools = false;
  bool has_orbiting_dust = false;
  std::optional<double> cooling_beta;
  PlanetsConfig planets;
  std::optional<ReadyDisk> ready;

  /// Ω_K at a distance from the axis.
  double kepler_frequency(double radius) const {
    return std::sqrt(gm / (radius * radius * radius));
  }
  /// α/Ω_K, for an α at the reference radius. A diffusivity is that times p/ρ.
  double turbulent_time(double its_alpha, double radius) const {
    return its_alpha * std::pow(radius / reference_radius, alpha_slope) / kepler_frequency(radius);
  }
  bool cools_at_surface() const { return ready && ready->cools_at_surface(); }
  bool needs_star() const {
    return alpha > 0 || damping.target != DampingConfig::Target::none || cooling_beta ||
           !planets.list.empty() || has_orbiting_dust || diffusivities.elsasser;
  }
};

/// Needs the grid, the fluid, the radiation, the dust and the units of `config`.
DiskConfig read_disk_config(Input& input, const Config& config, std::optional<ReadyDisk> ready);

/// Whether the sections about disks and dust are in physical units.
bool has_units(Input& input, const Config& config);

/// The axis that leads away from the midplane, if the grid has cells along it.
std::optional<int> vertical_axis(const GridConfig& grid);
/// Whether a side lies in the midplane, so that the grid holds half a disk.
bool is_midplane(const GridConfig& grid, Side side);

}  // namespace halfmoon
