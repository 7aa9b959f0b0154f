#include "Core/ready_disk_config.hpp"

#include <fmt/format.h>

#include "Core/disk_choices.hpp"
#include "Core/error.hpp"
#include "Core/input.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

using Shape = ReadyDisk::Shape;
using Thermal = ReadyDisk::Thermal;

constexpr std::array own_keys{"disk_shape",      "disk_thermal", "disk_radii",
                              "disk_resolution", "disk_height",  "disk_mirrored",
                              "disk_noise",      "aspect_ratio", "adiabatic_index"};

/// A user of PLUTO may say it in definitions.h instead.
Shape read_shape(Input& input) {
  const Entry geometry = input.definitions.find("GEOMETRY");
  if (input.definitions.find("DIMENSIONS").is("3")) input.ini.imply("disk_shape", "3d", chooser);
  input.ini.imply("disk_shape", geometry.is("SPHERICAL") ? "axisymmetric" : "flat", chooser);
  return input.ini.find_own("disk_shape")
      .choice({{"flat", Shape::flat}, {"axisymmetric", Shape::axisymmetric}, {"3d", Shape::full}},
              Shape::flat);
}

Thermal read_thermal(Input& input) {
  Thermal implied = Thermal::isothermal;
  if (input.definitions.find("EOS").is("IDEAL") || input.ini.find_own("cooling_beta"))
    implied = Thermal::cooling;
  if (!input.definitions.find("RADIATION").is_off()) implied = Thermal::irradiated;
  return input.ini.find_own("disk_thermal")
      .choice({{"isothermal", Thermal::isothermal},
               {"cooling", Thermal::cooling},
               {"irradiated", Thermal::irradiated}},
              implied);
}

SurfaceDensity read_surface_density(Input& input) {
  const Entry line = input.ini.find_own("surface_density");
  SurfaceDensity law;
  law.at_reference = 1;
  if (!line.has_words(1, 3, "surface_density SIGMA SLOPE [TAPER_RADIUS], or a file")) return law;
  if (line.size() == 1 && !parse_number(line.text())) {
    const std::string path = input.data_file(line);
    try {
      return path.empty() ? law : parse_surface_density(read_file(path), path);
    } catch (const Error& error) {
      line.refuse(error.what());
      return law;
    }
  }
  if (!line.has_words(2, 3, "surface_density SIGMA SLOPE [TAPER_RADIUS], or a file")) return law;
  law.at_reference = line[0].positive();
  law.slope = line[1].real();
  if (line[2]) law.taper_radius = line[2].positive() * cgs::au;
  if (line[2] && law.slope <= -2) line.refuse("a taper needs a slope above -2");
  return law;
}

void read_heating(Input& input, ReadyDisk& disk) {
  DiskProfile& profile = disk.profile;
  const Entry aspect = input.ini.find_own("aspect_ratio");
  const bool is_irradiated = disk.thermal == Thermal::irradiated;
  if (const std::optional<StarConfig>& star = disk.starlit.star) {
    profile.luminosity = luminosity_of(*star);
    profile.star_radius = star->radius;
  }
  if (is_irradiated && disk.starlit.dust.empty())
    input.ini.find("opacity_table").refuse("an irradiated [Disk] needs its dust");
  if (aspect && is_irradiated) {
    aspect.note("not used, since the star sets the temperature of an irradiated disk");
  } else if (aspect && aspect.has_words(1, 2, "aspect_ratio H_OVER_R [FLARING]")) {
    profile.given_aspect_ratio = aspect[0].positive(0.05);
    profile.flaring = aspect[1].real();
  }
  if (profile.given_aspect_ratio || disk.starlit.star) return;
  input.ini.find("star").refuse(
      is_irradiated ? "an irradiated [Disk] needs its temperature and radius"
                    : "a [Disk] takes its temperature from this or from `aspect_ratio`");
  profile.given_aspect_ratio = 0.05;
}

}  // namespace

bool choose_disk_units(Input& input) {
  if (!input.ini.find_own("surface_density")) {
    for (const char* key : own_keys) {
      const Entry entry = input.ini.find_own(key);
      if (entry) entry.refuse("it belongs to a ready-made disk, which needs `surface_density`");
    }
    return false;
  }
  input.definitions.imply("UNIT_LENGTH", fmt::format("{:#}", cgs::au), chooser);
  input.definitions.imply("UNIT_VELOCITY", fmt::format("{:#}", cgs::au / cgs::year), chooser);
  input.definitions.imply("UNIT_DENSITY", "1e-12", chooser);
  return true;
}

std::optional<ReadyDisk> read_ready_disk(Input& input, const Units& units) {
  Settings& ini = input.ini;
  const Entry line = ini.find_own("surface_density");
  if (!line) return {};
  if (input.has_init_c)
    line.refuse("a ready-made disk takes an init.cpp or no code at all, but no init.c");
  ini.imply("star_mass", "1", chooser);
  ini.imply("molecular_weight", "2.35", chooser);

  ReadyDisk disk;
  disk.shape = read_shape(input);
  disk.thermal = read_thermal(input);
  disk.starlit = read_star_and_dust(input);
  disk.noise = ini.find_own("disk_noise").non_negative();
  const Entry gamma = ini.find_own("adiabatic_index");
  disk.gamma = gamma.real(disk.gamma);
  if (disk.gamma <= 1) gamma.refuse("it must be above 1");
  if (gamma && disk.thermal == Thermal::isothermal)
    gamma.note("not used, since the disk is isothermal");

  DiskProfile& profile = disk.profile;
  profile.reference_radius = ini.find_own("reference_radius").positive() * cgs::au;
  profile.column = read_surface_density(input);
  profile.gm = cgs::gravitation * cgs::solar_mass * ini.find_own("star_mass").positive();
  profile.molecular_weight = ini.find("molecular_weight").positive();
  read_heating(input, disk);
  choose_settings(input, units, disk);
  return disk;
}

}  // namespace halfmoon
