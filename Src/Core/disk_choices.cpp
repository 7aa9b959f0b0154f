#include "Core/disk_choices.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/grid_edges.hpp"
#include "Core/input.hpp"

namespace halfmoon {
namespace {

using std::numbers::pi;
using Shape = ReadyDisk::Shape;
using Thermal = ReadyDisk::Thermal;

constexpr double thickest_disk = 0.4;
constexpr double highest_latitude = 1;
constexpr double sublimation_temperature = 1500;
constexpr int fewest_cells = 4;

/// The inner and outer edge of the grid, in cm.
struct Extent {
  double inner = cgs::au;
  double outer = 2 * cgs::au;
};

/// For a macro that follows from a key of [Disk], and that the user may only repeat.
void settle(Input& input, const char* macro, const char* value, const char* key) {
  input.definitions.imply(macro, value, chooser);
  const Entry entry = input.definitions.find(macro);
  if (!entry.is(value))
    entry.refuse(fmt::format("it contradicts `{}`, which needs {}", key, value));
}

void choose_equations(Input& input, const ReadyDisk& disk) {
  const auto imply = [&](const char* macro, const char* value) {
    input.definitions.imply(macro, value, chooser);
  };
  const bool is_flat = disk.shape == Shape::flat;
  const bool radiates = disk.thermal == Thermal::irradiated && !is_flat;
  imply("PHYSICS", "HD");
  settle(input, "GEOMETRY", is_flat ? "POLAR" : "SPHERICAL", "disk_shape");
  settle(input, "DIMENSIONS", disk.shape == Shape::full ? "3" : "2", "disk_shape");
  settle(input, "EOS", disk.thermal == Thermal::isothermal ? "ISOTHERMAL" : "IDEAL",
         "disk_thermal");
  settle(input, "RADIATION", radiates ? "YES" : "NO", is_flat ? "disk_shape" : "disk_thermal");
  imply("BODY_FORCE", "POTENTIAL");
  imply("WELL_BALANCED", "YES");
  if (disk.shape != Shape::axisymmetric) imply("ORBITAL_ADVECTION", "YES");
  if (input.ini.find_own("alpha_viscosity")[0].real() > 0) imply("VISCOSITY", "EXPLICIT");
  if (input.ini.find_own("planet_mass")) {
    input.ini.imply("corotate",
                    input.definitions.find("ROTATING_FRAME").yes_no(true) ? "yes" : "no", chooser);
    if (input.ini.find_own("corotate").yes_no()) imply("ROTATING_FRAME", "YES");
  }
  const Entry motion = input.ini.find_own("dust_motion");
  for (std::size_t s = 0; s < motion.size(); ++s) {
    if (motion[s].is("fluid")) imply("DUST_FLUID", "YES");
  }
  if (disk.thermal == Thermal::cooling) input.ini.imply("cooling_beta", "1", chooser);
}

Extent read_extent(Input& input, const Units& units) {
  const Entry radii = input.ini.find_own("disk_radii");
  if (const Entry line = input.ini.find("X1-grid")) {
    if (radii) radii.note("not used, since X1-grid is given");
    const std::vector<double> edges =
        line[0].is("file") ? read_edge_file(input, line) : edges_of(read_patches(line), line);
    if (!edges.empty() && edges.front() > 0)
      return {edges.front() * units.length, edges.back() * units.length};
    line.refuse("a ready-made disk needs an inner edge above 0");
  } else if (!radii) {
    radii.refuse("a ready-made disk needs its inner and outer radius in au, or an X1-grid");
  } else if (radii.has_words(2, 2, "disk_radii INNER OUTER")) {
    const Extent extent{radii[0].positive() * cgs::au, radii[1].positive(2) * cgs::au};
    if (extent.inner < extent.outer) return extent;
    radii.refuse("the inner radius must be the smaller");
  }
  return {};
}

/// Returns whether a grid can be made for the disk.
bool check_profile(Input& input, const DiskProfile& profile, Extent extent) {
  const std::vector<double>& radii = profile.column.log_radii;
  const Entry column = input.ini.find_own("surface_density");
  if (!radii.empty() && (radii.front() > std::log(extent.inner) + 1e-6 ||
                         radii.back() < std::log(extent.outer) - 1e-6)) {
    column.refuse(
        fmt::format("the table runs from {:g} to {:g} au, but the grid from {:g} to {:g} au",
                    std::exp(radii.front()) / cgs::au, std::exp(radii.back()) / cgs::au,
                    extent.inner / cgs::au, extent.outer / cgs::au));
  }
  for (const double radius : {extent.inner, extent.outer}) {
    const double aspect = profile.aspect_ratio(radius);
    if (aspect > 1e-4 && aspect < thickest_disk) continue;
    (profile.given_aspect_ratio ? input.ini.find_own("aspect_ratio") : input.ini.find("star"))
        .refuse(
            fmt::format("at {:g} au this gives H/R = {:.3g}, and a disk has between 0.0001 and {}",
                        radius / cgs::au, aspect, thickest_disk));
    return false;
  }
  return true;
}

void choose_grid(Input& input, const Units& units, const ReadyDisk& disk, Extent extent) {
  Settings& ini = input.ini;
  const DiskProfile& profile = disk.profile;
  const bool is_sane = check_profile(input, profile, extent);
  const double cells_to_height =
      ini.find_own("disk_resolution").positive(disk.shape == Shape::full ? 4 : 8);
  const double width =
      is_sane ? profile.aspect_ratio(std::sqrt(extent.inner * extent.outer)) / cells_to_height : 1;
  const auto cells_in = [&](double angle) {
    return std::max<std::int64_t>(std::llround(angle / width), fewest_cells);
  };
  ini.imply(
      "X1-grid",
      fmt::format("1 {:.15g} {} l+ {:.15g}", extent.inner / units.length,
                  cells_in(std::log(extent.outer / extent.inner)), extent.outer / units.length),
      chooser);
  if (disk.shape != Shape::axisymmetric) {
    const int phi = disk.shape == Shape::flat ? 2 : 3;
    ini.imply(fmt::format("X{}-grid", phi), fmt::format("1 {} {} u {}", -pi, 2 * cells_in(pi), pi),
              chooser);
    for (const char* end : {"beg", "end"})
      ini.imply(fmt::format("X{}-{}", phi, end), "periodic", chooser);
  }

  const Entry height = ini.find_own("disk_height");
  const Entry mirrored = ini.find_own("disk_mirrored");
  for (const Entry& entry : {height, mirrored}) {
    if (entry && disk.shape == Shape::flat) entry.note("not used, since the disk is flat");
    if (entry && disk.shape != Shape::flat && ini.find("X2-grid"))
      entry.note("not used, since X2-grid is given");
  }
  if (disk.shape == Shape::flat) return;
  const double thickest =
      std::max(profile.aspect_ratio(extent.inner), profile.aspect_ratio(extent.outer));
  const double top = std::min(
      height.positive(disk.thermal == Thermal::irradiated ? 5 : 4) * thickest, highest_latitude);
  const int halves = mirrored.yes_no(disk.shape == Shape::full) ? 1 : 2;
  ini.imply("X2-grid",
            fmt::format("1 {} {} u {}", pi / 2 - top, halves * cells_in(top),
                        pi / 2 + (halves - 1) * top),
            chooser);
}

void choose_sides(Input& input, ReadyDisk& disk) {
  Settings& ini = input.ini;
  const auto choose = [&](Side side) {
    const std::string key =
        fmt::format("X{}-{}", axis_of(side) + 1, is_upper(side) ? "end" : "beg");
    if (ini.imply(key, "disk", chooser)) disk.chosen_sides.push_back(side);
  };
  choose(Side::x1_beg);
  choose(Side::x1_end);
  if (disk.shape == Shape::flat) return;
  const Entry line = ini.find("X2-grid");
  const std::vector<double> edges =
      line[0].is("file") ? read_edge_file(input, line) : edges_of(read_patches(line), line);
  for (const Side side : {Side::x2_beg, Side::x2_end}) {
    const double theta = edges.empty() ? 1 : (is_upper(side) ? edges.back() : edges.front());
    const char* key = is_upper(side) ? "X2-end" : "X2-beg";
    if (std::abs(theta - pi / 2) < 0.01) ini.imply(key, "eqtsymmetric", chooser);
    if (std::sin(theta) < angle_tolerance) ini.imply(key, "axisymmetric", chooser);
    choose(side);
  }
}

void choose_steps(Input& input, const Units& units, const ReadyDisk& disk, Extent extent) {
  Settings& ini = input.ini;
  const double frequency = std::sqrt(disk.profile.gm / std::pow(extent.inner, 3)) * units.time();
  ini.imply("Solver", input.definitions.find("PHYSICS").is("MHD") ? "hlld" : "hllc", chooser);
  // The limit is 1/2 in 2D. The thin gas above a disk changes quickly, and gets more of a margin.
  const char* courant_2d = disk.shape == Shape::flat ? "0.45" : "0.4";
  ini.imply("CFL", disk.shape == Shape::full ? "0.33" : courant_2d, chooser);
  ini.imply("first_dt", fmt::format("{:.2g}", 0.01 / frequency), chooser);
  if (!ini.find("mode").is("equilibrium") && !ini.find("freeze_gas").yes_no())
    ini.imply("damping", "initial", chooser);
  if (const double stop = ini.find("tstop").real(); stop > 0 && !ini.find("dbl.h5"))
    ini.imply("dbl", fmt::format("{:.15g} -1 single_file", stop / 10), chooser);
}

void choose_radiation(Input& input, const ReadyDisk& disk, Extent extent) {
  Settings& ini = input.ini;
  const bool is_full = disk.shape == Shape::full;
  const char* closure = is_full ? "OCTANT" : "QUADRANT";
  input.definitions.imply("RADIATION_CLOSURE", closure, chooser);
  if (input.definitions.find("RADIATION_CLOSURE").is(closure))
    ini.imply("transport", "implicit", chooser);
  ini.imply("mode", "hydrostatic_first", chooser);
  if (!ini.find("group_edges")) ini.imply("groups", is_full ? "auto 3" : "auto 5", chooser);
  // Where a wall that faces the star is as hot as dust can be.
  const double rim = std::sqrt(disk.profile.luminosity / (4 * pi * cgs::stefan_boltzmann)) /
                     std::pow(sublimation_temperature, 2);
  if (rim > 0 && rim < extent.inner && !ini.find("star_sphere"))
    ini.imply("inner_rim", fmt::format("{:.4g}", rim), chooser);
}

}  // namespace

void choose_settings(Input& input, const Units& units, ReadyDisk& disk) {
  choose_equations(input, disk);
  const Extent extent = read_extent(input, units);
  choose_grid(input, units, disk, extent);
  choose_sides(input, disk);
  choose_steps(input, units, disk, extent);
  if (input.definitions.find("RADIATION").is("YES")) choose_radiation(input, disk, extent);
}

}  // namespace halfmoon
