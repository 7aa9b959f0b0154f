// Storage for variables on a rank's block of cells.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "Grid/box.hpp"

namespace halfmoon {

/// Doubles in a cache line, and in the widest pack.
inline constexpr int line_doubles = 8;

/// Aligned to a cache line; large blocks get huge pages where the system has them. Free with
/// `std::free`.
void* allocate_aligned(std::size_t bytes);

template <class T>
struct CacheLineAllocator {
  using value_type = T;

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t /*count*/) { std::free(memory); }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// The cells of a block and the ghost layers on each side (none along an inactive direction).
struct Shape {
  Index cells{1, 1, 1};
  Index ghosts{0, 0, 0};

  Box interior() const { return {{0, 0, 0}, cells}; }
  Box with_ghosts() const {
    return {{-ghosts[0], -ghosts[1], -ghosts[2]},
            {cells[0] + ghosts[0], cells[1] + ghosts[1], cells[2] + ghosts[2]}};
  }
};

/// Variables stored as [k][j][variable][i], so that a sweep over rows streams through memory.
///
/// Cell 0 of every row starts a cache line. A row owns the indices from -8 to the end of the cache
/// line that holds its last ghost face, so kernels may read and write whole packs there and need
/// no remainder loop. Reading up to two cache lines beyond a row is harmless. A face has the index
/// of the cell above it.
class Field {
 public:
  Field() = default;
  Field(const Shape& shape, int variables)
      : shape_(shape),
        variables_(variables),
        pitch_(pitch_for(shape)),
        stride_j_(pitch_ * variables),
        stride_k_(stride_j_ * layers(shape, 1)),
        origin_(margin + line_doubles + shape.ghosts[1] * stride_j_ + shape.ghosts[2] * stride_k_),
        values_(doubles_for(shape, variables)) {}

  /// Scratch for kernels: `variables` rows like those of a field of this shape.
  static Field rows(const Shape& shape, int variables) {
    return {{{shape.cells[0], 1, 1}, {shape.ghosts[0], 0, 0}}, variables};
  }

  static std::size_t doubles_for(const Shape& shape, int variables) {
    return 2 * margin + pitch_for(shape) * variables * layers(shape, 1) * layers(shape, 2);
  }

  const Shape& shape() const { return shape_; }
  int variables() const { return variables_; }

  /// Doubles from one variable's row to the next one's. Equal for all fields of one block.
  std::ptrdiff_t pitch() const { return pitch_; }
  /// Doubles from a cell to its neighbour along `axis`.
  std::ptrdiff_t stride(int axis) const {
    return axis == 0 ? 1 : (axis == 1 ? stride_j_ : stride_k_);
  }

  /// Points at cell i = 0.
  double* row(int variable, int j = 0, int k = 0) { return &values_[offset(variable, j, k)]; }
  const double* row(int variable, int j = 0, int k = 0) const {
    return &values_[offset(variable, j, k)];
  }

  double& operator()(int variable, Index cell) { return row(variable, cell[1], cell[2])[cell[0]]; }
  double operator()(int variable, Index cell) const {
    return row(variable, cell[1], cell[2])[cell[0]];
  }

  /// For a walk down an x1 side: one line a row is a pattern that the processor does not follow.
  void fetch_rows_ahead(const double* at) const { __builtin_prefetch(at + 3 * stride_j_, 0, 2); }

  void fill(double value) { std::fill(values_.begin(), values_.end(), value); }

 private:
  static constexpr std::ptrdiff_t margin = std::ptrdiff_t{2} * line_doubles;

  static std::ptrdiff_t pitch_for(const Shape& shape) {
    const std::ptrdiff_t lines = 2 + (shape.cells[0] + shape.ghosts[0]) / line_doubles;
    return lines * line_doubles;
  }
  /// One layer more than the cells, for the upper face of the last ghost.
  static std::ptrdiff_t layers(const Shape& shape, int axis) {
    return shape.cells[axis] + (shape.ghosts[axis] > 0 ? 2 * shape.ghosts[axis] + 1 : 0);
  }
  std::ptrdiff_t offset(int variable, int j, int k) const {
    return origin_ + variable * pitch_ + j * stride_j_ + k * stride_k_;
  }

  Shape shape_;
  int variables_ = 0;
  std::ptrdiff_t pitch_ = 0;
  std::ptrdiff_t stride_j_ = 0;
  std::ptrdiff_t stride_k_ = 0;
  std::ptrdiff_t origin_ = 0;
  std::vector<double, CacheLineAllocator<double>> values_;
};

/// Marks a variable that lives at cell centres rather than on the faces normal to an axis.
inline constexpr int centred = -1;

/// A named variable of a field, as outputs and checkpoints see it.
struct Variable {
  std::string name;
  Field* field = nullptr;
  int index = 0;
  int face_axis = centred;
  bool is_optional = false;  ///< a checkpoint without it leaves it as it is
};

/// A number that a checkpoint must carry, such as a time step or a counter.
struct Scalar {
  std::string name;
  double* value = nullptr;
  std::optional<double> when_absent{};  ///< otherwise it keeps its value
};

/// What a module must get back to continue bit for bit. Ghost cells are not part of it.
struct SavedState {
  std::vector<Variable> variables;
  std::vector<Scalar> scalars;
};

}  // namespace halfmoon
