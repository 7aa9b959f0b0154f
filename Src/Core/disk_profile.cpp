#include "Core/disk_profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Core/table_rows.hpp"
#include "Core/units.hpp"

namespace halfmoon {
namespace {

/// Beyond its ends a table goes on as its last power law, but no steeper than this.
constexpr double steepest_slope = 3;
/// The star lights the disk at this many scale heights.
constexpr double lit_surface = 4;
/// Of the molecular cloud, below which the disk does not cool.
constexpr double cloud_temperature = 10;

bool names_other_units(const std::string& title) {
  const auto has = [&](const char* word) { return title.find(word) != std::string::npos; };
  return has("[cm]") || has("(cm)") || has("[m]") || has("[pc]") || has("kg") || has("log");
}

double from_table(const SurfaceDensity& table, double radius) {
  const std::vector<double>& x = table.log_radii;
  const double wanted = std::log(radius);
  const auto upper = std::upper_bound(x.begin() + 1, x.end() - 1, wanted) - x.begin();
  const double slope =
      (table.log_values[upper] - table.log_values[upper - 1]) / (x[upper] - x[upper - 1]);
  const double inside = std::clamp(wanted, x.front(), x.back());
  return std::exp(table.log_values[upper] + slope * (inside - x[upper]) +
                  std::clamp(slope, -steepest_slope, steepest_slope) * (wanted - inside));
}

}  // namespace

SurfaceDensity parse_surface_density(const std::string& bytes, const std::string& name) {
  TableFaults faults(name);
  std::vector<TableRow> rows = read_table_rows(
      bytes, {"the radius in au and the surface density in g/cm²", names_other_units}, faults);
  if (rows.size() < 2) faults.fail(rows.back().line, "a table needs at least two rows");
  if (rows.front().values[0] > rows.back().values[0]) std::ranges::reverse(rows);
  SurfaceDensity table;
  for (const TableRow& row : rows) {
    if (row.values.size() != 2) {
      faults.add(row.line, fmt::format("expected the radius in au and the surface density in "
                                       "g/cm², but there are {} numbers",
                                       row.values.size()));
    } else if (row.values[0] <= 0 || row.values[1] <= 0) {
      faults.add(row.line, "the radius and the surface density must be positive");
    } else if (!table.log_radii.empty() &&
               std::log(row.values[0] * cgs::au) <= table.log_radii.back()) {
      faults.add(row.line, fmt::format("the radius {} repeats or is out of order", row.values[0]));
    } else {
      table.log_radii.push_back(std::log(row.values[0] * cgs::au));
      table.log_values.push_back(std::log(row.values[1]));
    }
  }
  faults.throw_if_any();
  return table;
}

double DiskProfile::surface_density(double radius) const {
  if (!column.log_radii.empty()) return from_table(column, radius);
  const double taper = column.taper_radius
                           ? std::exp(-std::pow(radius / *column.taper_radius, 2 + column.slope))
                           : 1;
  return column.at_reference * std::pow(radius / reference_radius, column.slope) * taper;
}

// A passive disk (Chiang & Goldreich 1997): its surface catches the starlight at the angle
// 0.4 R*/R + R d(z/R)/dR, with z/R ∝ R^(2/7), and sends half of it down to the midplane.
double DiskProfile::aspect_ratio(double radius) const {
  if (given_aspect_ratio) return *given_aspect_ratio * std::pow(radius / reference_radius, flaring);
  const double flux = luminosity / (4 * std::numbers::pi * radius * radius);
  const double squared_per_kelvin = cgs::boltzmann * radius / (molecular_weight * cgs::amu * gm);
  double aspect = 0.05;
  // Each pass leaves an eighth of the error.
  for (int pass = 0; pass < 16; ++pass) {
    const double angle = 0.4 * star_radius / radius + 2.0 / 7.0 * lit_surface * aspect;
    const double warmth = angle / 2 * flux / cgs::stefan_boltzmann + std::pow(cloud_temperature, 4);
    aspect = std::sqrt(squared_per_kelvin * std::sqrt(std::sqrt(warmth)));
  }
  return aspect;
}

double DiskProfile::temperature(double radius) const {
  return std::pow(aspect_ratio(radius), 2) * gm / radius * molecular_weight * cgs::amu /
         cgs::boltzmann;
}

}  // namespace halfmoon
