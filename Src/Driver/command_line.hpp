#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "Core/output_config.hpp"

namespace halfmoon {

struct RestartRequest {
  Format format = Format::dbl;
  std::optional<int> number;  ///< the newest whole checkpoint if absent
};

struct CommandLine {
  enum class Task { run, check, make_grid, list_keys, help, version, print_table, print_radiation };

  Task task = Task::run;
  std::string ini = "pluto.ini";
  std::optional<std::string> output_folder;
  std::optional<RestartRequest> restart;
  std::optional<std::int64_t> last_step;
  std::optional<double> wall_seconds;
  bool write = true;
  bool overwrite = false;
  int x1_cells = 0;
  std::vector<int> ranks_per_direction;
  std::array<bool, 3> unsplit{};
  bool jet = false;
  std::optional<int> ranks;  ///< that `-check` plans for
  /// Set by `halfmoon run` and its kin: the user's own file, of which `ini` may be a changed copy.
  std::optional<std::string> original_ini;
  /// For the Python tools: `--print-table FILE [MICRON ...]` resamples an opacity table, and
  /// `--print-radiation` describes the input's dust and star.
  std::string table;
  std::vector<double> wavelengths;

  /// A flag as this user must type it: after -- for the `halfmoon` command.
  std::string as_typed(const std::string& flag) const { return original_ini ? "-- " + flag : flag; }
};

/// `words` leaves out the program's name. Throws an `Error` with the cause.
CommandLine parse_command_line(const std::vector<std::string>& words);

std::string usage();

}  // namespace halfmoon
