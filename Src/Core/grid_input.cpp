#include "Core/grid_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "Core/grid_edges.hpp"
#include "Core/grid_placement.hpp"
#include "Core/input.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

using std::numbers::pi;

constexpr int most_ghosts = 7;

std::string grid_key(int axis) { return fmt::format("X{}-grid", axis + 1); }

Entry find_side(Input& input, Side side, bool required) {
  const std::string key = fmt::format("X{}-{}", axis_of(side) + 1, is_upper(side) ? "end" : "beg");
  return required ? input.ini.require(key) : input.ini.find(key);
}

void read_directions(Input& input, GridConfig& grid) {
  const Entry geometry = input.definitions.require("GEOMETRY");
  grid.geometry = geometry.choice({{"CARTESIAN", Geometry::cartesian},
                                   {"CYLINDRICAL", Geometry::cylindrical},
                                   {"POLAR", Geometry::polar},
                                   {"SPHERICAL", Geometry::spherical}},
                                  Geometry::cartesian);
  const int dimensions = input.definitions.require("DIMENSIONS").integer(1, 1, 3);
  grid.active = {true, dimensions > 1, dimensions > 2};
  if (grid.geometry == Geometry::cylindrical && dimensions == 3) {
    geometry.refuse("this is the axisymmetric (R, z) grid; use POLAR in three dimensions");
  }
  const Entry x2 = input.definitions.find("INCLUDE_JDIR");
  if (dimensions == 3) {
    grid.active[1] = x2.yes_no(true);
  } else if (x2.yes_no(grid.active[1]) != grid.active[1]) {
    x2.refuse("x2 can be dropped only with DIMENSIONS 3, and needs DIMENSIONS 2 or 3");
  }
  for (const int axis : {0, 2}) {
    const Entry other = input.definitions.find(axis == 0 ? "INCLUDE_IDIR" : "INCLUDE_KDIR");
    if (other.yes_no(grid.active[axis]) == grid.active[axis]) continue;
    other.refuse("it contradicts DIMENSIONS; only x2 can be dropped");
  }
}

/// Returns whether the line was understood. `scale` holds the new and the old cell count of x1.
bool read_edges(Input& input, int axis, std::array<int, 2>& scale, GridConfig& grid) {
  const bool active = grid.active[axis];
  const Entry line = active ? input.ini.require(grid_key(axis)) : input.ini.find(grid_key(axis));
  const bool from_file = line[0].is("file");
  if (!active && line.size() == 5 && parse_number(line[1].text()) >= parse_number(line[4].text()) &&
      parse_number(line[4].text())) {
    constexpr double half_width = 5e-4;
    const double middle = (line[1].real() + line[4].real()) / 2;
    line.warn("this direction is not active and has no width, so it gets a thin cell there");
    grid.edges[axis] = {middle - half_width, middle + half_width};
    return true;
  }
  std::vector<Patch> patches = from_file ? std::vector<Patch>{} : read_patches(line);
  if (active && scale[0] > 0 && (from_file || patches.size() > 1)) {
    line.refuse("-xres needs a grid of one patch in each direction");
  } else if (active && scale[0] > 0 && !patches.empty()) {
    int& cells = patches[0].cells;
    if (axis == 0) scale[1] = cells;
    const std::int64_t scaled = std::int64_t{cells} * scale[0] / scale[1];
    if (scaled > most_cells_per_direction) line.refuse("-xres asks for too many cells");
    cells = static_cast<int>(std::clamp<std::int64_t>(scaled, 1, most_cells_per_direction));
    line.note(fmt::format("-xres makes this {} cells", cells));
  }
  std::vector<double> edges = from_file ? read_edge_file(input, line) : edges_of(patches, line);
  if (edges.empty()) {
    if (grid.geometry == Geometry::spherical && axis == 1) grid.edges[axis] = {0, pi};
    return false;
  }
  if (!active && edges.size() > 2) {
    line.note("this direction is not active and gets one cell");
    edges = {edges.front(), edges.back()};
  }
  grid.edges[axis] = std::move(edges);
  return true;
}

void read_boundaries(Input& input, int axis, GridConfig& grid) {
  using enum BoundaryKind;
  std::array<Entry, 2> lines;
  std::array<std::optional<BoundaryKind>, 2> kinds;
  for (const int upper : {0, 1}) {
    const Side side = side_of(axis, upper == 1);
    const Entry& line = lines[upper] = find_side(input, side, grid.active[axis]);
    if (line.is("shearingbox") || line.is("rotated")) {
      if (grid.active[axis]) line.refuse("Halfmoon does not have this boundary");
      continue;
    }
    const auto index =
        line.index_in({"outflow", "periodic", "reflective", "axisymmetric", "eqtsymmetric",
                       "polaraxis", "userdef", "freeslip", "disk", "disk_outflow"});
    if (!index || !grid.active[axis]) continue;
    const bool slips = grid.free_slip[static_cast<int>(side)] = line.is("freeslip");
    grid.disk_sides[static_cast<int>(side)] = line.is("disk") || line.is("disk_outflow");
    BoundaryKind& kind = grid.boundaries[static_cast<int>(side)];
    kind = line.is("disk_outflow")
               ? outflow
               : (slips || line.is("disk") ? reflective : static_cast<BoundaryKind>(*index));
    kinds[upper] = kind;
  }
  if (kinds[0] && kinds[1] && (kinds[0] == periodic) != (kinds[1] == periodic)) {
    lines[kinds[0] == periodic ? 0 : 1].refuse(
        "the opposite side is not periodic; both must be, or neither");
  }
}

Reconstruction read_reconstruction(Input& input) {
  const Entry old_name = input.definitions.find("INTERPOLATION");
  const Entry new_name = input.definitions.find("RECONSTRUCTION");
  const Entry entry = new_name ? new_name : old_name;
  const auto maps = [&](std::initializer_list<const char*> missing, const char* stand_in) {
    return std::ranges::any_of(missing, [&](const char* name) { return entry.is(name); }) &&
           entry.doubt(
               "this method is not implemented, only FLAT, LINEAR, WENO3, LimO3 and PARABOLIC",
               std::string("it runs as ") + stand_in);
  };
  if (maps({"WENOZ", "MP5", "WENOZ_FD", "MP5_FD"}, "PARABOLIC")) return Reconstruction::parabolic;
  if (maps({"WENO3_FD", "LIMO3_FD"}, "WENO3")) return Reconstruction::weno3;
  return entry.choice({{"FLAT", Reconstruction::flat},
                       {"LINEAR", Reconstruction::linear},
                       {"WENO3", Reconstruction::weno3},
                       {"LimO3", Reconstruction::limo3},
                       {"PARABOLIC", Reconstruction::parabolic}},
                      Reconstruction::linear);
}

Limiter read_limiter(Input& input) {
  const Entry line = input.definitions.find("LIMITER");
  if (line.is("FOURTH_ORDER_LIM")) {
    line.note("runs as MC_LIM");
    return Limiter::mc;
  }
  return line.choice({{"DEFAULT", Limiter::by_variable},
                      {"FLAT_LIM", Limiter::flat},
                      {"MINMOD_LIM", Limiter::minmod},
                      {"VANALBADA_LIM", Limiter::van_albada},
                      {"OSPRE_LIM", Limiter::ospre},
                      {"UMIST_LIM", Limiter::umist},
                      {"VANLEER_LIM", Limiter::van_leer},
                      {"MC_LIM", Limiter::mc}},
                     Limiter::by_variable);
}

}  // namespace

GridConfig read_grid_config(Input& input, int x1_cells) {
  GridConfig grid;
  read_directions(input, grid);
  std::array<int, 2> scale{x1_cells, std::max(x1_cells, 1)};
  bool understood = true;
  for (int axis = 0; axis < 3; ++axis) {
    if (read_edges(input, axis, scale, grid)) {
      check_range(input.ini.find(grid_key(axis)), axis, grid);
    } else if (grid.active[axis]) {
      understood = false;
      grid.edges[axis] = edges_of({{1, 2, most_ghosts}}, {});  // draws no further complaints
    }
  }
  for (int axis = 0; axis < 3; ++axis) read_boundaries(input, axis, grid);
  for (const Side side : all_sides) {
    if (understood) check_side(find_side(input, side, false), side, grid);
  }
  return grid;
}

SchemeConfig read_scheme_config(Input& input, const GridConfig& grid) {
  SchemeConfig scheme;
  scheme.reconstruction = read_reconstruction(input);
  scheme.limiter = read_limiter(input);
  const Entry cfl = input.ini.require("CFL");
  scheme.cfl = cfl.positive(0.3);
  if (scheme.cfl > 1) cfl.refuse("no explicit scheme is stable above 1");

  const auto dimensions = std::ranges::count(grid.active, true);
  const double safe_cfl = std::array{0.8, 0.4, 0.3}[dimensions - 1];
  const Entry stepping = input.definitions.find("TIME_STEPPING");
  const bool split = input.definitions.find("DIMENSIONAL_SPLITTING").is("YES") && dimensions > 1;
  const bool one_step = stepping.is("HANCOCK") || stepping.is("CHARACTERISTIC_TRACING");
  if (one_step) {
    stepping.note("runs as RK2");
  } else if (stepping.is("RK4") &&
             stepping.doubt("this method is not implemented, only EULER, RK2 and RK3",
                            "it runs as RK3")) {
    scheme.time_stepping = TimeStepping::rk3;
  } else {
    scheme.time_stepping = stepping.choice(
        {{"EULER", TimeStepping::euler}, {"RK2", TimeStepping::rk2}, {"RK3", TimeStepping::rk3}},
        TimeStepping::rk2);
  }
  const bool unstable = scheme.cfl * static_cast<double>(dimensions) > 1;
  if ((one_step && scheme.cfl > safe_cfl) || (split && unstable)) {
    scheme.cfl = safe_cfl;
    cfl.note(fmt::format("lowered to {}, at which unsplit Runge-Kutta is stable", safe_cfl));
  } else if (unstable) {
    cfl.warn(
        fmt::format("stability is assured only up to 1/{} in this many directions", dimensions));
  }
  return scheme;
}

void set_ghosts(Input& input, int needed, GridConfig& grid) {
  const Entry forced = input.definitions.find("NGHOST_USR");
  const int wanted = forced.integer(-1, -1, most_ghosts);
  if (wanted > 0 && wanted < needed) forced.refuse(fmt::format("this scheme needs {}", needed));
  grid.ghosts = std::max(needed, wanted);
  for (int axis = 0; axis < 3; ++axis) {
    if (!grid.active[axis] || grid.cells(axis) >= grid.ghosts) continue;
    const Entry line = input.ini.find(grid_key(axis));
    const std::string cause = fmt::format(
        "an active direction needs at least {} cells with this scheme; to do without "
        "it, lower DIMENSIONS",
        grid.ghosts);
    std::vector<double>& edges = grid.edges[axis];
    if (line.doubt(cause, "it gets that many"))
      edges = edges_of({{edges.front(), edges.back(), grid.ghosts}}, line);
  }
}

}  // namespace halfmoon
