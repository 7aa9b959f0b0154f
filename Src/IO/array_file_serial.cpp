#include "IO/array_file.hpp"

namespace halfmoon {

std::unique_ptr<ArrayFile> open_array_file(const std::string& path, Access access) {
  return std::make_unique<LocalFile>(path, access);
}

}  // namespace halfmoon
