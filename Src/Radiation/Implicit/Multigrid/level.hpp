// A rank's cells on one level of the multigrid, in single precision.
#pragma once

#include "Core/floats.hpp"
#include "Radiation/Implicit/Multigrid/hierarchy.hpp"

namespace halfmoon::radiation {

/// Keeps a divisor away from zero, as `tiny` does for doubles.
inline constexpr float tiny_float = 1e-30F;

/// Stored as a `Field` is, with one layer of ghost cells. What lies beyond a row's last cell must
/// be finite.
class Level {
 public:
  Level(const Mesh& mesh, LevelGrid grid, int variables);

  static std::size_t floats_for(const Shape& shape, int variables);

  const LevelAxis& axis(int axis) const { return grid_[axis]; }
  int cells(int axis) const { return cells_[axis]; }
  /// The index of this rank's cell 0 in the whole level.
  int offset(int axis) const { return offset_[axis]; }
  Box interior() const { return {{0, 0, 0}, cells_}; }
  std::ptrdiff_t pitch() const { return pitch_; }
  std::ptrdiff_t stride(int axis) const { return strides_[axis]; }
  float* row(int variable, int j, int k) {
    return values_.data() + origin_ + variable * pitch_ + j * strides_[1] + k * strides_[2];
  }

  /// Of `count` variables, corners included. Those beyond a side that is not periodic are left
  /// alone. Collective.
  void fill_ghosts(int first, int count);

 private:
  /// A layer of cells that goes to a rank or comes from one.
  struct Transfer {
    int peer;
    int tag;
    int layer;
    std::vector<double> buffer;
  };

  void plan_transfers(const Mesh& mesh, int axis);
  template <class Visit>
  void for_each_run(int axis, int layer, int first, int count, Visit visit);

  LevelGrid grid_;
  std::array<bool, 3> active_;
  Index cells_{};
  Index offset_{};
  std::ptrdiff_t pitch_;
  std::array<std::ptrdiff_t, 3> strides_{};
  std::ptrdiff_t origin_;
  std::vector<float, CacheLineAllocator<float>> values_;
  std::array<std::vector<Transfer>, 3> sends_;
  std::array<std::vector<Transfer>, 3> receives_;
  /// From a layer to a ghost layer of this same rank.
  std::array<std::vector<std::array<int, 2>>, 3> copies_;
};

}  // namespace halfmoon::radiation
