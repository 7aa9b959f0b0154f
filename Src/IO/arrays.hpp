// Variables of the grid as the arrays of a file: the whole domain, x1 fastest, without ghosts.
#pragma once

#include <bit>
#include <cstring>
#include <vector>

#include "Grid/mesh.hpp"
#include "IO/array_file.hpp"

namespace halfmoon {

/// The directions along which an array has a value on each edge, rather than in each cell.
using Staggering = std::array<bool, 3>;

inline Staggering staggering_of(int face_axis) {
  return {face_axis == 0, face_axis == 1, face_axis == 2};
}

/// A face between two ranks is written by the upper one and read by both.
Portion portion_of(const Mesh& mesh, const Staggering& staggering, Access access,
                   int element_bytes = sizeof(double));

/// The portion in the rank's own indices.
inline Box local_box(const Portion& portion) {
  return {{0, 0, 0}, {portion.mine.extent(0), portion.mine.extent(1), portion.mine.extent(2)}};
}

template <class Real>
void put_bytes(char*& target, Real value, std::endian order) {
  std::memcpy(target, &value, sizeof value);
  if (order != std::endian::native) std::reverse(target, target + sizeof value);
  target += sizeof value;
}

/// The bytes of `value_at(cell)` as `Real`, for each cell of the portion.
template <class Real, class ValueAt>
std::string bytes_of(const Portion& portion, std::endian order, ValueAt value_at) {
  std::string bytes(portion.my_bytes(), 0);
  char* target = bytes.data();
  for_each_cell(local_box(portion),
                [&](Index cell) { put_bytes(target, static_cast<Real>(value_at(cell)), order); });
  return bytes;
}

/// In the portion's precision. `scale` applies to single precision only.
std::string bytes_of(const Variable& variable, const Portion& portion, double scale = 1,
                     std::endian order = std::endian::native);

/// Where an array of doubles lies on the disk.
struct StoredArray {
  std::string name;
  std::string path;
  std::int64_t offset = 0;
  int face_axis = centred;
  std::endian order = std::endian::native;
};

/// Reads each array into the variable of its name, if there is one, and returns their checksums.
std::vector<std::uint64_t> read_arrays(const Mesh& mesh, const std::vector<StoredArray>& arrays,
                                       const std::vector<Variable>& variables);

/// A sum of hashes of each value with its place, and thus the same on any number of ranks.
std::uint64_t checksum_of(const Mesh& mesh, const Variable& variable);
std::uint64_t checksum_of(std::string_view text);
/// One checksum for a list of them.
std::uint64_t checksum_of(const std::vector<std::uint64_t>& checksums);

}  // namespace halfmoon
