#include "Core/orbit_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/input.hpp"

namespace halfmoon {
namespace {

bool has_equal_cells(const std::vector<double>& edges) {
  const double width = (edges.back() - edges.front()) / static_cast<double>(edges.size() - 1);
  return std::ranges::adjacent_find(edges, [&](double lower, double upper) {
           return std::abs(upper - lower - width) > 1e-9 * width;
         }) == edges.end();
}

void require_rings(Input& input, const Entry& asking, const GridConfig& grid, int axis) {
  const std::string name = fmt::format("X{}", axis + 1);
  if (!has_equal_cells(grid.edges[axis])) {
    input.ini.find(name + "-grid")
        .refuse(fmt::format("orbital advection ({}) needs equal cells along the orbit, and these "
                            "are stretched",
                            asking.key()));
  }
  if (grid.boundary(side_of(axis, false)) != BoundaryKind::periodic) {
    input.ini.find(name + "-beg")
        .refuse(fmt::format("orbital advection ({}) needs periodic sides along the orbit",
                            asking.key()));
  }
}

void read_fargo(Input& input, OrbitConfig& orbit) {
  Settings& definitions = input.definitions;
  const Entry steps = definitions.find("FARGO_NSTEP_AVERAGE");
  const Entry averages = definitions.find("FARGO_AVERAGE_VELOCITY");
  const Entry whole = definitions.find("FARGO_OUTPUT_VTOT");
  if (orbit.form == FargoForm::none) return;
  orbit.hooks_see_residual = orbit.form == FargoForm::residual_velocity;
  orbit.averages = orbit.hooks_see_residual || averages.yes_no(true);
  orbit.averaging_steps = orbit.averages ? steps.integer(10) : 0;
  orbit.writes_residual = !whole.yes_no(!orbit.hooks_see_residual);
  input.note(orbit.hooks_see_residual
                 ? "FARGO is on, as in PLUTO 4.4: the problem's code sees the residual velocity"
                 : "FARGO is on, as up to PLUTO 4.3: the problem's code sees the whole velocity");
  if (orbit.writes_residual)
    input.note("Outputs hold the residual velocity; FARGO_OUTPUT_VTOT YES gives the whole one");
}

}  // namespace

OrbitConfig read_orbit_config(Input& input, const GridConfig& grid) {
  Settings& definitions = input.definitions;
  OrbitConfig orbit;
  orbit.axis = grid.geometry == Geometry::cartesian ? 1 : azimuthal_axis(grid.geometry);
  orbit.form = input.fargo;
  const bool has_fargo = orbit.form != FargoForm::none;
  const Entry ours = definitions.find("ORBITAL_ADVECTION");
  if (has_fargo) definitions.imply("FARGO", "YES", "the folder's files");
  const Entry asking = has_fargo ? definitions.find("FARGO") : ours;
  if (has_fargo && !ours.yes_no(true)) ours.refuse("it contradicts the macro FARGO");

  const Entry order = definitions.find("FARGO_ORDER");
  read_fargo(input, orbit);
  if (!has_fargo && !ours.yes_no()) return orbit;
  orbit.is_parabolic = order.integer(3, 2, 3) == 3;
  if (grid.active[orbit.axis]) {
    require_rings(input, asking, grid, orbit.axis);
  } else if (has_fargo && grid.geometry == Geometry::cylindrical) {
    asking.refuse("FARGO excludes GEOMETRY CYLINDRICAL");
  } else {
    asking.note("there is nothing to shift, since the grid has no cells along the orbit");
  }
  orbit.enabled = has_fargo || grid.active[orbit.axis];
  return orbit;
}

}  // namespace halfmoon
