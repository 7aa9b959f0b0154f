// How the state of the gas is stored. Primitive variables are the only state: each stage forms the
// conserved ones on the fly, so hooks, outputs and restarts never meet two copies that disagree.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "Core/fluid_config.hpp"
#include "Grid/mesh.hpp"
#include "Problem/fluid_hooks.hpp"

namespace halfmoon {
namespace fluid {

/// Where each variable lies in a field of primitives, and its conserved twin in fluxes and rates.
struct Layout {
  Layout(const FluidConfig& config, const std::array<bool, 3>& active);

  static constexpr int density = 0;
  static constexpr int velocity = 1;  ///< three components
  static constexpr int pressure = 4;  ///< only if `thermal`
  static constexpr int first_field(bool is_thermal) { return is_thermal ? 5 : 4; }

  bool thermal;
  bool magnetic;
  int field;    ///< three components at cell centres, only if `magnetic`
  int tracers;  ///< the first of them
  int centred_count;
  int count;
  /// The variable that holds each component of B for good: on the cells' lower faces where it is
  /// staggered, otherwise the centred one.
  std::array<int, 3> faces{};

  bool staggered(int axis) const { return faces[axis] >= centred_count; }
  /// `centred`, or the axis normal to the variable's faces.
  int face_axis(int variable) const;
  /// PLUTO's name.
  std::string name(int variable) const;

  Gas get(const Field& state, Index cell) const;
  /// Sets the centred variables.
  void set(Field& state, Index cell, const Gas& gas) const;
};

/// Marks on cells, ghosts included, that last for one step. The public bits are PLUTO's.
class Flags {
 public:
  using Bits = std::uint16_t;
  static constexpr Bits minmod = 1;
  static constexpr Bits flat = 2;
  static constexpr Bits hll = 4;
  static constexpr Bits held = 32;
  static constexpr Bits retried = 512;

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
  /// Only in the `initialise` hook, with ASSIGN_VECTOR_POTENTIAL: A on the cells' lower edges.
  Field* vector_potential = nullptr;
};

}  // namespace halfmoon
