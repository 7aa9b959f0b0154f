#include "IO/arrays.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

/// The output function of SplitMix64 (Steele, Lea & Flood 2014): one to one, and well mixing.
std::uint64_t mix(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// Modulo 2⁶⁴, in halves that cannot overflow the signed sum.
std::uint64_t sum_over_ranks(std::uint64_t value) {
  const auto sum = [](std::uint64_t half) {
    return static_cast<std::uint64_t>(parallel::sum(static_cast<std::int64_t>(half)));
  };
  const std::uint64_t high = sum(value >> 32);
  return (high << 32) + sum(value & 0xFFFFFFFF);
}

/// The values of one variable, for a walk in the order of a file. Its rows lie far apart.
auto values_of(const Variable& variable) {
  const Field& field = *variable.field;
  return [first = field.row(variable.index), row = field.stride(1),
          plane = field.stride(2)](Index cell) {
    const double* value = first + cell[2] * plane + cell[1] * row + cell[0];
    __builtin_prefetch(value + 4 * row);
    return *value;
  };
}

template <class ValueAt>
std::uint64_t checksum(const Mesh& mesh, int face_axis, ValueAt value_at) {
  const Portion portion = portion_of(mesh, staggering_of(face_axis), Access::write);
  const Index& first = portion.mine.begin;
  std::uint64_t sum = 0;
  for_each_cell(local_box(portion), [&](Index cell) {
    const std::int64_t row =
        std::int64_t{first[2] + cell[2]} * portion.whole[1] + first[1] + cell[1];
    const std::uint64_t place = row * portion.whole[0] + first[0] + cell[0];
    sum += mix(std::bit_cast<std::uint64_t>(value_at(cell)) ^ mix(place));
  });
  return sum_over_ranks(sum);
}

std::uint64_t read_array(const Mesh& mesh, ArrayFile& file, const StoredArray& array,
                         const Variable* variable) {
  const Portion portion = portion_of(mesh, staggering_of(array.face_axis), Access::read);
  std::string bytes(portion.my_bytes(), 0);
  file.read(array.offset, portion, bytes.data());
  const Box box = local_box(portion);
  const auto value_at = [&](Index cell) {
    const std::int64_t place =
        (std::int64_t{cell[2]} * box.end[1] + cell[1]) * box.end[0] + cell[0];
    std::array<char, sizeof(double)> word{};
    std::memcpy(word.data(), &bytes[place * sizeof(double)], word.size());
    if (array.order != std::endian::native) std::ranges::reverse(word);
    return std::bit_cast<double>(word);
  };
  if (variable != nullptr) {
    for_each_cell(box,
                  [&](Index cell) { (*variable->field)(variable->index, cell) = value_at(cell); });
  }
  return checksum(mesh, array.face_axis, value_at);
}

}  // namespace

Portion portion_of(const Mesh& mesh, const Staggering& staggering, Access access,
                   int element_bytes) {
  Portion portion{mesh.domain().end, mesh.block(), element_bytes};
  for (int axis = 0; axis < 3; ++axis) {
    if (!staggering[axis]) continue;
    const bool is_last = portion.mine.end[axis] == portion.whole[axis];
    if (is_last || access == Access::read) ++portion.mine.end[axis];
    ++portion.whole[axis];
  }
  return portion;
}

std::string bytes_of(const Variable& variable, const Portion& portion, double scale,
                     std::endian order) {
  const auto value_at = values_of(variable);
  if (portion.element_bytes == sizeof(double)) return bytes_of<double>(portion, order, value_at);
  return bytes_of<float>(portion, order, [&](Index cell) { return scale * value_at(cell); });
}

std::vector<std::uint64_t> read_arrays(const Mesh& mesh, const std::vector<StoredArray>& arrays,
                                       const std::vector<Variable>& variables) {
  std::vector<std::uint64_t> checksums;
  for (auto array = arrays.begin(); array != arrays.end();) {
    const std::string& path = array->path;
    const auto file = open_array_file(path, Access::read);
    for (; array != arrays.end() && array->path == path; ++array) {
      const auto found = std::ranges::find(variables, array->name, &Variable::name);
      const bool fits = found != variables.end() && found->face_axis == array->face_axis;
      checksums.push_back(read_array(mesh, *file, *array, fits ? &*found : nullptr));
    }
    file->close();
  }
  return checksums;
}

std::uint64_t checksum_of(const Mesh& mesh, const Variable& variable) {
  return checksum(mesh, variable.face_axis, values_of(variable));
}

std::uint64_t checksum_of(std::string_view text) {
  std::uint64_t hash = 0;
  for (const char byte : text) hash = mix(hash ^ static_cast<unsigned char>(byte));
  return hash;
}

std::uint64_t checksum_of(const std::vector<std::uint64_t>& checksums) {
  std::uint64_t hash = 0;
  for (const std::uint64_t part : checksums) hash = mix(hash ^ part);
  return hash;
}

}  // namespace halfmoon
