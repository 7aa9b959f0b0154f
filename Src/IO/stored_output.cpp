#include "IO/stored_output.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "IO/files.hpp"
#include "IO/h5_format.hpp"

namespace halfmoon {
namespace {

int face_axis_of(const std::string& name) {
  for (int axis = 0; axis < 3; ++axis) {
    if (name == fmt::format("Bx{}s", axis + 1)) return axis;
  }
  return centred;
}

std::int64_t bytes_in(const Mesh& mesh, const StoredArray& array) {
  return portion_of(mesh, staggering_of(array.face_axis), Access::read).whole_bytes();
}

void require_size(const std::string& path, std::int64_t expected) {
  const std::int64_t size = file_size(path);
  if (size == expected) return;
  if (size < 0) throw Error(path + " is missing");
  const char* cause = "it belongs to another grid or other variables";
  if (size < expected) cause = "it is truncated, or belongs to another grid";
  if (2 * size == expected) cause = "it is in single precision, or truncated to one half";
  throw Error(fmt::format("{} has {} bytes instead of {}: {}", path, size, expected, cause));
}

}  // namespace

std::vector<StoredArray> list_arrays(const Mesh& mesh, const std::string& folder, Format format,
                                     const IndexLine& line) {
  std::vector<StoredArray> arrays;
  std::int64_t offset = 0;
  for (const std::string& name : line.names) {
    arrays.push_back(
        {name, data_path(folder, line.multiple_files ? name : "data", line.number, format), offset,
         face_axis_of(name), line.big_endian ? std::endian::big : std::endian::little});
    if (!line.multiple_files) offset += bytes_in(mesh, arrays.back());
  }
  return arrays;
}

std::vector<StoredArray> find_arrays(const Mesh& mesh, int dimensions, const std::string& folder,
                                     Format format, const IndexLine& line) {
  std::vector<StoredArray> arrays = list_arrays(mesh, folder, format, line);
  if (is_hdf5(format)) {
    if (!file_exists(arrays[0].path)) throw Error(arrays[0].path + " is missing");
    find_in_hdf5(mesh, dimensions, line.number, arrays);
    return arrays;
  }
  for (const StoredArray& array : arrays) {
    const bool ends_file = line.multiple_files || &array == &arrays.back();
    if (ends_file) require_size(array.path, array.offset + bytes_in(mesh, array));
  }
  return arrays;
}

std::optional<Clock> exact_clock(const std::string& folder, const IndexLine& line) {
  struct Record {
    std::int32_t step;
    std::array<std::int32_t, 17> counters;
    double time;
    double dt;
    std::array<char, 40> unused;
  };
  static_assert(sizeof(Record) == 128);

  const std::string path = folder + "/restart.out";
  const std::string bytes = file_exists(path) ? read_shared(path) : "";
  for (std::size_t first = 0; first + sizeof(Record) <= bytes.size(); first += sizeof(Record)) {
    Record record{};
    std::memcpy(&record, &bytes[first], sizeof record);
    const bool same_time = std::abs(record.time - line.clock.time) <= 1e-6 * line.clock.time;
    if (record.step == line.clock.step && same_time)
      return Clock{record.time, record.dt, record.step};
  }
  return {};
}

}  // namespace halfmoon
