#include "IO/flt_units.hpp"

#include <fmt/format.h>

#include "Core/text.hpp"
#include "IO/files.hpp"

namespace halfmoon {

void record_flt_units(const std::string& folder, int number, std::int64_t step, bool cgs) {
  const std::string path = folder + "/" + flt_units_file;
  std::string text;
  for (const std::string& line : decode_lines(file_exists(path) ? read_shared(path) : "")) {
    const auto listed = parse_number(line.substr(0, line.find(' ')));
    if (listed && *listed < number) text += line + "\n";
  }
  write_text_file(path, text + fmt::format("{} {} {}\n", number, step, cgs ? "cgs" : "code"));
}

}  // namespace halfmoon
