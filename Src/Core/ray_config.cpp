#include "Core/ray_config.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "Core/input.hpp"

namespace halfmoon {
namespace {

constexpr int fewest_rays = 64;
constexpr int most_rays = 1 << 26;

/// Lines know mirrors only at the poles and the equator, and the one that stands for the hole.
std::optional<std::string> obstacle_to_lines(const GridConfig& grid) {
  if (grid.geometry != Geometry::spherical) return "its rays need GEOMETRY SPHERICAL";
  if (grid.active[2] && !grid.active[1]) return "its rays cannot cross a grid of r and φ alone";
  const auto is_open = [&](Side side) {
    const BoundaryKind kind = grid.boundary(side);
    return kind == BoundaryKind::outflow || kind == BoundaryKind::userdef ||
           grid.continues_disk(side);
  };
  if (!is_open(Side::x1_end))
    return "its rays leave through X1-end, which must be outflow or userdef";
  for (const Side side : {Side::x2_beg, Side::x2_end}) {
    const double theta = is_upper(side) ? grid.edges[1].back() : grid.edges[1].front();
    const bool is_special = std::abs(std::sin(2 * theta)) < 2 * angle_tolerance;
    if (grid.active[1] && !is_open(side) &&
        (!is_special || grid.boundary(side) == BoundaryKind::periodic)) {
      return fmt::format(
          "its rays are mirrored only at the poles and the equator, so X2-{} must be outflow or "
          "userdef",
          is_upper(side) ? "end" : "beg");
    }
  }
  return std::nullopt;
}

}  // namespace

int RayConfig::count_on(const GridConfig& grid) const {
  constexpr unsigned per_row = 256;
  const unsigned fewest_rows = grid.active[1] ? 128 : 16;
  const auto rows = static_cast<unsigned>(grid.cells(1));
  return count.value_or(static_cast<int>(per_row * std::bit_ceil(std::max(rows, fewest_rows))));
}

void read_rays(Input& input, const GridConfig& grid, RadiationConfig& config) {
  Settings& ini = input.ini;
  if (const Entry rays = ini.find("rays"))
    config.rays.count = rays.integer(fewest_rays, fewest_rays, most_rays);
  config.rays.interval = ini.find("ray_interval").integer(config.rays.interval, 1);
  if (!config.enabled) return;

  const Entry sphere = ini.find("star_sphere");
  const Entry sky = ini.find("sky_spectrum");
  if (const std::optional<std::string> obstacle = obstacle_to_lines(grid)) {
    if (config.rays.corrects) ini.find("ray_correction").refuse(*obstacle);
    if (sphere) sphere.refuse(*obstacle);
    if (sky) sky.refuse(*obstacle);
  }
  for (const Entry& entry : {sphere, sky}) {
    if (entry && config.dust.empty())
      entry.refuse("its light is traced through an `opacity_table`");
  }
}

}  // namespace halfmoon
