// dbl.out and its kin: one line for each output of a format.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "Core/output_config.hpp"

namespace halfmoon {

struct Clock {
  double time = 0;
  double dt = 0;  ///< of the coming step
  std::int64_t step = 0;
};

struct IndexLine {
  int number = 0;
  Clock clock;
  bool multiple_files = false;
  bool big_endian = false;
  std::vector<std::string> names;
};

/// The lines of each format's index. Their count is the number of its next output.
class Indices {
 public:
  std::vector<std::string>& operator[](Format format) { return lines_[static_cast<int>(format)]; }
  const std::vector<std::string>& operator[](Format format) const {
    return lines_[static_cast<int>(format)];
  }

 private:
  std::array<std::vector<std::string>, all_formats.size()> lines_;
};

std::string text_of(const IndexLine& line);
/// Throws an `Error` if this is no such line.
IndexLine parse_index_line(const std::string& text);

std::string index_path(const std::string& folder, Format format);
/// For example `folder/data.0003.dbl`.
std::string data_path(const std::string& folder, const std::string& stem, int number,
                      Format format);

/// Collective. Empty if there is no such file.
std::vector<std::string> read_index(const std::string& folder, Format format);
/// Collective. An index without lines is removed.
void write_index(const std::string& folder, Format format, const std::vector<std::string>& lines);

}  // namespace halfmoon
