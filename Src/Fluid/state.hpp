// What the fluid solver keeps beside the gas, and what it shows to whole-field hooks.
#pragma once

#include <cstdint>
#include <vector>

#include "Step/gas_layout.hpp"
#include "Step/surroundings.hpp"

namespace halfmoon {
namespace fluid {

using Layout = GasLayout;

/// Marks on cells, ghosts included, that last for one step. The public bits are PLUTO's.
class Flags {
 public:
  using Bits = std::uint16_t;
  static constexpr Bits minmod = 1;
  static constexpr Bits flat = 2;
  static constexpr Bits hll = 4;
  static constexpr Bits entropy = 8;
  static constexpr Bits held = 32;
  static constexpr Bits retried = 512;
  static constexpr Bits shocked = 1024;  ///< too strongly to keep its entropy

  explicit Flags(const Shape& shape);

  /// Points at cell i = 0.
  Bits* row(int j, int k) { return &bits_[offset(j, k)]; }
  const Bits* row(int j, int k) const { return &bits_[offset(j, k)]; }
  Bits& operator()(Index cell) { return row(cell[1], cell[2])[cell[0]]; }
  Bits operator()(Index cell) const { return row(cell[1], cell[2])[cell[0]]; }

  /// Sets `own` in a cell, and `shared` in it and in the neighbours that share a face with it.
  void mark(Index cell, Bits own, Bits shared);

  /// All the bits that occur in a row. After writing to single cells, call `summarise`.
  Bits in_row(int j, int k) const { return rows_[row_number(j, k)]; }
  void summarise();
  void clear();

 private:
  std::size_t row_number(int j, int k) const {
    return j - box_.begin[1] + static_cast<std::size_t>(k - box_.begin[2]) * box_.extent(1);
  }
  std::size_t offset(int j, int k) const {
    return row_number(j, k) * box_.extent(0) - box_.begin[0];
  }

  Box box_;
  std::vector<Bits> bits_;
  std::vector<Bits> rows_;
};

}  // namespace fluid

/// What whole-field hooks see. The storage behind `primitives` changes from stage to stage.
struct FluidFields {
  const Mesh& mesh;
  const fluid::Layout& layout;
  Field& primitives;
  fluid::Flags& flags;
  Surroundings* surroundings = nullptr;
  /// Only in the `initialise` hook, with ASSIGN_VECTOR_POTENTIAL: A on the cells' lower edges.
  Field* vector_potential = nullptr;
};

}  // namespace halfmoon
