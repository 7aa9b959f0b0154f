#include "Core/output_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/error.hpp"
#include "Core/grid_config.hpp"
#include "Core/input.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

constexpr const char* duration_forms = "expected a duration such as 45s, 2.15m, 1.30h or 12:30:00";

double whole_number(const std::string& digits, double limit) {
  const bool plain = digits.find_first_not_of("0123456789") == std::string::npos;
  const auto value = plain ? parse_number(digits) : std::nullopt;
  if (!value) throw Error(duration_forms);
  if (*value >= limit) {
    throw Error(
        "minutes and seconds must be below 60: 1.30h means 1 h 30 min, and 1.5h 1 h 50 min");
  }
  return *value;
}

/// The first two words of an output line: a period in code time, and one in steps or wall clock.
Schedule read_schedule(const Entry& line) {
  Schedule schedule;
  schedule.time = line[0].real(0);
  const std::string second = lower_case(line[1].text());
  if (second.empty() || second.find_last_of("hms") != second.size() - 1) {
    schedule.steps = line[1].integer(0);
    return schedule;
  }
  try {
    schedule.seconds = parse_duration(second);
  } catch (const Error& error) {
    line.refuse(error.what());
  }
  return schedule;
}

FormatConfig read_format(const Entry& line, Format format, bool is_for_pluto) {
  FormatConfig config;
  const std::size_t most = is_for_pluto ? SIZE_MAX : 4;
  if (!line.has_words(1, most, "a period in time, one in steps or wall clock, and the file mode")) {
    return config;
  }
  config.schedule = read_schedule(line);
  const bool is_raw = format != Format::tab && !is_hdf5(format);
  for (std::size_t n = 2; n < line.size(); ++n) {
    const std::vector<std::string> options{"single_file", "multiple_files", "cgs"};
    if (is_for_pluto && std::ranges::count(options, lower_case(line[n].text())) == 0) {
      line.warn(fmt::format("'{}' means nothing here", line[n].text()));
      continue;
    }
    const auto option = line[n].index_in(options);
    if (option == 1U) config.multiple_files = is_raw;
    if (option == 2U) config.cgs = is_raw && format != Format::dbl;
    const bool idle = (option == 1U && !config.multiple_files) || (option == 2U && !config.cgs);
    if (idle && config.schedule.enabled()) {
      line.warn(line[n].text() + " does not apply to this format");
    }
  }
  return config;
}

std::string read_folder(const Entry& line, const std::string& fallback) {
  if (line.size() > 1) line.refuse("expected one path; put quotes around one that has spaces");
  std::string path = line.word(fallback);
  if (line && (path.empty() || path[0] == '~' || path.find('$') != std::string::npos)) {
    line.refuse(
        "expected a path; ~ and $ are expanded only on the command line, as in -o $SCRATCH");
  }
  return path;
}

std::vector<std::string> read_user_variables(const Entry& line) {
  if (!line.has_words(1, SIZE_MAX, "a count and that many names")) return {};
  const std::size_t count = line[0].integer(0, 0);
  if (!line.has_words(count + 1, SIZE_MAX, "a count and that many names")) return {};
  if (line.size() > count + 1) line.warn("there are more names than the count says");
  std::vector<std::string> names;
  for (std::size_t n = 1; n <= count; ++n) names.push_back(line[n].text());
  return names;
}

}  // namespace

double parse_duration(const std::string& text) {
  if (const std::size_t colon = text.find(':'); colon != std::string::npos) {
    const std::size_t last = text.rfind(':');
    return 3600 * whole_number(text.substr(0, colon), INFINITY) +
           60 * whole_number(text.substr(colon + 1, last == colon ? 0 : last - colon - 1), 60) +
           whole_number(text.substr(last + 1), 60);
  }
  const std::string number = text.substr(0, text.size() - 1);
  if (text.ends_with('s') && parse_number(number)) return *parse_number(number);
  if (!(text.ends_with('h') || text.ends_with('m')) || !parse_number(number)) {
    throw Error(duration_forms);
  }
  if (number.starts_with('-')) return 0;
  // The two digits after the point count the next smaller unit.
  const std::size_t point = std::min(number.find('.'), number.size());
  std::string digits = number.substr(std::min(point + 1, number.size()));
  digits.resize(std::max<std::size_t>(digits.size(), 2), '0');
  const double small_units =
      60 * whole_number("0" + number.substr(0, point), INFINITY) + whole_number(digits, 60);
  return text.ends_with('h') ? 60 * small_units : small_units;
}

OutputConfig read_output_config(Input& input, const GridConfig& grid) {
  OutputConfig output;
  output.folder = read_folder(input.ini.find("output_dir"), ".");
  output.log_folder = read_folder(input.ini.find("log_dir"), output.folder);
  output.user_variables = read_user_variables(input.ini.find("uservar"));
  output.log_steps = std::max(input.ini.find("log").integer(100), 1);
  for (const Format format : all_formats) {
    output[format] = read_format(input.ini.find(name_of(format)), format, input.has_init_c);
  }
  if (output[Format::tab].schedule.enabled() && std::ranges::count(grid.active, true) == 3) {
    input.ini.find("tab").doubt("tables hold one or two dimensions", "none is written");
    output[Format::tab] = {};
  }
  if (std::ranges::none_of(output.formats,
                           [](auto& format) { return format.schedule.enabled(); })) {
    input.warn(input.ini.name() + ": no output is switched on; try 'dbl 1.0 -1 single_file'");
  }
  for (const char* key : {"ppm", "png"}) {
    const Entry line = input.ini.find(key);
    if (!read_schedule(line).enabled()) continue;
    line.warn("these images are not written; `halfmoon plot` draws images from the other outputs");
  }
  const Entry analysis = input.ini.find("analysis");
  if (analysis.size() > 2)
    analysis.doubt("expected a period in time and one in steps or wall clock",
                   "the rest is left out");
  if (analysis.has_words(1, SIZE_MAX, "a period in time and one in steps or wall clock"))
    output.analysis = read_schedule(analysis);
  output.vtk_time = input.definitions.find("VTK_TIME_INFO").yes_no();
  output.vtk_vectors = input.definitions.find("VTK_VECTOR_DUMP").yes_no();
  const Entry many_logs = input.definitions.find("MULTIPLE_LOG_FILES");
  if (many_logs.yes_no()) many_logs.note("all ranks share one log, pluto.0.log");
  return output;
}

}  // namespace halfmoon
