#include "IO/output_index.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "IO/files.hpp"

namespace halfmoon {

std::string text_of(const IndexLine& line) {
  return fmt::format("{} {:12.6e} {:12.6e} {} {} {} {} ", line.number, line.clock.time,
                     line.clock.dt, line.clock.step,
                     line.multiple_files ? "multiple_files" : "single_file",
                     line.big_endian ? "big" : "little", joined(line.names));
}

IndexLine parse_index_line(const std::string& text) {
  const std::vector<std::string> words = split_words(text);
  const auto number = [&](std::size_t word, double most) {
    const auto value = words.size() > 6 ? parse_number(words[word]) : std::nullopt;
    if (value && *value >= 0 && *value <= most) return *value;
    throw Error("'" + excerpt(text) + "' is no line of an output index");
  };
  return {static_cast<int>(number(0, 1e9)),
          {number(1, 1e300), number(2, 1e300), static_cast<std::int64_t>(number(3, 1e18))},
          words[4] == "multiple_files",
          words[5] == "big",
          {words.begin() + 6, words.end()}};
}

std::string index_path(const std::string& folder, Format format) {
  return fmt::format("{}/{}.out", folder, name_of(format));
}

std::string data_path(const std::string& folder, const std::string& stem, int number,
                      Format format) {
  return fmt::format("{}/{}.{:04}.{}", folder, stem, number, name_of(format));
}

std::vector<std::string> read_index(const std::string& folder, Format format) {
  const std::string path = index_path(folder, format);
  if (!file_exists(path)) return {};
  std::vector<std::string> lines = decode_lines(read_shared(path));
  std::erase_if(lines, [](const std::string& line) { return trimmed(line).empty(); });
  return lines;
}

void write_index(const std::string& folder, Format format, const std::vector<std::string>& lines) {
  if (lines.empty()) {
    remove_file(index_path(folder, format));
  } else {
    write_text_file(index_path(folder, format), joined(lines, "\n") + "\n");
  }
}

}  // namespace halfmoon
