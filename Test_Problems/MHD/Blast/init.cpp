// A blast in a uniform field with β = 2.5e-4 (Balsara & Spicer 1999). In Cartesian and polar grids
// it is a cylinder across a field along x; in the others it is a sphere in a field along the axis.
#include <algorithm>

#include "halfmoon.hpp"

void halfmoon::setup(Problem& problem) {
  const auto geometry =
      std::array{Geometry::cartesian, Geometry::polar, Geometry::cylindrical, Geometry::spherical}
          .at(static_cast<std::size_t>(problem.definition("BLAST_GRID")));
  const double pressure = problem.parameter("BLAST_PRESSURE");
  const double ambient = problem.parameter("AMBIENT_PRESSURE");
  const double field = problem.parameter("FIELD");

  problem.gamma = 1.4;
  problem.initial = [=](Position x) {
    const bool has_angle = geometry == Geometry::polar || geometry == Geometry::spherical;
    const double r = has_angle ? x.x1 : std::hypot(x.x1, x.x2);
    const double across =
        has_angle ? x.x1 * std::sin(x.x2) : x[geometry == Geometry::cartesian ? 1 : 0];
    const bool has_axis = geometry == Geometry::cylindrical || geometry == Geometry::spherical;
    // The edge is a cell or two wide, so that all grids hold the same energy.
    const double inside = std::clamp((0.11 - r) / 0.02, 0.0, 1.0);
    return Gas{.rho = 1,
               .prs = ambient + pressure * inside,
               .A = {0, 0, field * across * (has_axis ? 0.5 : 1)}};
  };
}
