#include "Disk/Planets/smoothing.hpp"

#include <numbers>

#include "Grid/communicator.hpp"

namespace halfmoon::planets {
namespace {

using Unit = PlanetsConfig::SmoothingUnit;

int midplane_row(const GridConfig& grid, int axis) {
  const std::vector<double>& edges = grid.edges[axis];
  const double middle = grid.geometry == Geometry::spherical ? std::numbers::pi / 2 : 0;
  return static_cast<int>(std::upper_bound(edges.begin() + 1, edges.end() - 1, middle) -
                          edges.begin()) -
         1;
}

}  // namespace

Smoothing::Smoothing(const OperatorContext& context)
    : disk_(context.config.disk),
      hooks_(context.problem),
      mesh_(context.mesh),
      radii_(midpoints_of(mesh_.config().edges[0])) {
  if (disk_.planets.smoothing_unit == Unit::scale_height && context.matter.layout().thermal)
    start_ = &context.matter.start();
  measure();
}

void Smoothing::measure() {
  if (disk_.planets.smoothing_unit != Unit::scale_height) return;
  const int phi = azimuthal_axis(mesh_.geometry());
  const int row = midplane_row(mesh_.config(), 3 - phi) - mesh_.axis(3 - phi).offset;
  const Box line = overlap(
      mesh_.interior(),
      mesh_.interior().with(3 - phi, row, row + 1).with(phi, 0, 1 - mesh_.axis(phi).offset));
  aspect_ratios_.assign(radii_.size(), 0);
  parallel::attempt_together([&] {
    for_each_cell(line, [&](Index cell) {
      const Position x = mesh_.centre(cell);
      const double sound_speed = start_ != nullptr
                                     ? std::sqrt((*start_)(GasLayout::pressure, cell) /
                                                 (*start_)(GasLayout::density, cell))
                                     : hooks_.sound_speed(x);
      aspect_ratios_[mesh_.axis(0).offset + cell[0]] =
          sound_speed / (x.x1 * disk_.kepler_frequency(x.x1));
    });
  });
  parallel::sum_in_place(aspect_ratios_);
}

double Smoothing::length(std::size_t planet, double distance) const {
  const PlanetConfig& config = disk_.planets.list[planet];
  if (disk_.planets.smoothing_unit == Unit::distance) return config.smoothing * distance;
  if (disk_.planets.smoothing_unit == Unit::hill_radius)
    return config.smoothing * hill_radius(distance, config.gm / disk_.gm);
  const auto outer =
      std::upper_bound(radii_.begin() + 1, radii_.end() - 1, distance) - radii_.begin();
  const double share = (distance - radii_[outer - 1]) / (radii_[outer] - radii_[outer - 1]);
  return config.smoothing * distance *
         std::lerp(aspect_ratios_[outer - 1], aspect_ratios_[outer], std::clamp(share, 0.0, 1.0));
}

}  // namespace halfmoon::planets
