// Everything that definitions.h and pluto.ini say, typed and checked.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "Core/disk_config.hpp"
#include "Core/dust_config.hpp"
#include "Core/fluid_config.hpp"
#include "Core/grid_config.hpp"
#include "Core/output_config.hpp"
#include "Core/radiation_config.hpp"
#include "Core/units.hpp"

namespace halfmoon {

struct TimeConfig {
  double stop = 0;
  double first_dt = 0;
  double dt_growth = 1.1;  ///< CFL_max_var
};

struct Config {
  GridConfig grid;
  SchemeConfig scheme;
  FluidConfig fluid;
  RadiationConfig radiation;
  DustConfig dust;
  DiskConfig disk;
  /// NaN where a UNIT_* depends on the problem's code, which must then set `Problem::units`.
  Units units;
  TimeConfig time;
  OutputConfig output;
  int dimensions = 1;  ///< DIMENSIONS, which counts x2 even where INCLUDE_JDIR drops it

  std::map<std::string, double> parameters;   ///< as spelt in pluto.ini
  std::vector<std::string> parameter_labels;  ///< USER_DEF_PARAMETERS, in the order of their index
  std::map<std::string, double> definitions;  ///< the macros that are numbers

  std::string definitions_name = "definitions.h";  ///< this and the next, for messages
  std::string ini_name = "pluto.ini";

  /// These throw an `Error` that names the nearest one if there is none of that name.
  double parameter(const std::string& name) const;
  double definition(const std::string& name) const;
};

/// The texts of both files, and what the command line changes in them.
struct InputFiles {
  std::string definitions;
  std::string ini;
  std::string ini_name = "pluto.ini";
  std::vector<std::string> folders{"."};  ///< where data files are looked for
  int x1_cells = 0;                       ///< -xres
  std::string definitions_name = "definitions.h";
  bool has_init_c = false;
  FargoForm fargo = FargoForm::none;
};

/// A configuration, with what the log and the checkpoints say about it.
struct Setup {
  Config config;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  std::vector<std::pair<std::string, std::string>> data_files;  ///< the key and the path of each
  std::string echo;                     ///< the settings as they were understood
  std::vector<std::string> known_keys;  ///< of both files
  /// For each of those, how a message about it begins: with the file, line, key and text.
  std::map<std::string, std::string> places;
};

/// Throws one `Error` that lists every problem. The first of the closures is the default.
Setup read_setup(const InputFiles& files, const std::vector<ClosureInfo>& closures);

/// Throws one `Error` that counts and lists the errors, and then the warnings.
[[noreturn]] void throw_input_errors(const std::vector<std::string>& errors,
                                     const std::vector<std::string>& warnings = {});

}  // namespace halfmoon
