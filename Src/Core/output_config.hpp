#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace halfmoon {

struct GridConfig;
struct Input;

enum class Format { dbl, flt, vtk, dbl_h5, flt_h5, tab };

inline constexpr std::array all_formats{Format::dbl,    Format::flt,    Format::vtk,
                                        Format::dbl_h5, Format::flt_h5, Format::tab};

/// The format's key in pluto.ini, which is also the extension of its files.
inline std::string name_of(Format format) {
  constexpr std::array names{"dbl", "flt", "vtk", "dbl.h5", "flt.h5", "tab"};
  return names[static_cast<int>(format)];
}

constexpr bool is_hdf5(Format format) {
  return format == Format::dbl_h5 || format == Format::flt_h5;
}
/// These hold face fields, and each of their outputs has a checkpoint.
constexpr bool is_restartable(Format format) {
  return format == Format::dbl || format == Format::dbl_h5;
}

/// Periods in code time, steps and seconds of wall clock. One that is not positive is off.
struct Schedule {
  double time = 0;
  std::int64_t steps = 0;
  double seconds = 0;

  bool enabled() const { return time > 0 || steps > 0 || seconds > 0; }
};

struct FormatConfig {
  Schedule schedule;
  bool multiple_files = false;
  bool cgs = false;
};

struct OutputConfig {
  std::string folder = ".";
  std::string log_folder = ".";
  std::array<FormatConfig, all_formats.size()> formats{};
  std::vector<std::string> user_variables;  ///< the names on the `uservar` line
  Schedule analysis;
  int log_steps = 1;
  bool vtk_time = false;
  bool vtk_vectors = false;

  const FormatConfig& operator[](Format format) const { return formats[static_cast<int>(format)]; }
  FormatConfig& operator[](Format format) { return formats[static_cast<int>(format)]; }
};

/// Seconds, from `45s`, `2.15m` (2 min 15 s), `1.30h` (1 h 30 min) or `12:30:00`. Throws an
/// `Error`.
double parse_duration(const std::string& text);

OutputConfig read_output_config(Input& input, const GridConfig& grid);

}  // namespace halfmoon
