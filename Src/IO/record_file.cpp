#include "IO/record_file.hpp"

#include <cstdlib>
#include <fstream>

#include "Core/text.hpp"
#include "IO/files.hpp"

namespace halfmoon {

bool is_own_record(const std::string& path) {
  const std::string first_line = from_first_rank([&] {
    std::string line;
    std::getline(std::ifstream(path), line);
    return line;
  });
  return first_line.starts_with("# Halfmoon");
}

void append_record(const std::string& folder, const Record& record) {
  on_first_rank([&] {
    const std::string path = folder + "/" + record.file;
    std::ofstream file(path, std::ios::app | std::ios::ate);
    if (file.tellp() == 0) file << record.header;
    file << record.rows << std::flush;
    require_success(file.good(), "write", path);
  });
}

void cut_records(const std::string& folder, std::int64_t step) {
  for (const char* name : record_files) {
    const std::string path = folder + "/" + name;
    if (!is_own_record(path)) continue;
    std::string text;
    on_first_rank([&] {
      text = read_file(path);
      std::size_t kept = 0;
      for (std::size_t end = text.find('\n'); end != std::string::npos;
           end = text.find('\n', kept)) {
        if (std::strtoll(&text[kept], nullptr, 10) > step) break;
        kept = end + 1;
      }
      text.resize(kept);
    });
    write_text_file(path, text);
  }
}

}  // namespace halfmoon
