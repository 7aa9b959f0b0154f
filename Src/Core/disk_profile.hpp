// The surface density and the temperature of a ready-made disk against the radius, all in cgs.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace halfmoon {

/// A table, or else Σ₀ (R/R₀)^slope exp[-(R/R_taper)^(2 + slope)] (Lynden-Bell & Pringle 1974).
struct SurfaceDensity {
  double at_reference = 0;
  double slope = 0;
  std::optional<double> taper_radius;
  std::vector<double> log_radii;
  std::vector<double> log_values;
};

/// Two columns: the radius in au, and Σ in g/cm². Throws an `Error` with the line and the cause.
SurfaceDensity parse_surface_density(const std::string& bytes, const std::string& name);

struct DiskProfile {
  double reference_radius = 1;
  SurfaceDensity column;
  double gm = 0;
  double molecular_weight = 1;
  /// H/R at the reference radius, and its slope. Without it, the star heats the disk.
  std::optional<double> given_aspect_ratio;
  double flaring = 0;
  double luminosity = 0;
  double star_radius = 0;

  double surface_density(double radius) const;
  double aspect_ratio(double radius) const;
  /// In the midplane.
  double temperature(double radius) const;
};

}  // namespace halfmoon
