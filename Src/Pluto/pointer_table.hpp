// Arrays as C code indexes them, a[k][j][i], over rows that lie anywhere.
#pragma once

#include <vector>

#include "Grid/field.hpp"

namespace halfmoon::pluto {

/// A cell's indices as the problem's code counts them, from the first ghost.
inline Index user_index(const Shape& shape, Index cell) {
  return {cell[0] + shape.ghosts[0], cell[1] + shape.ghosts[1], cell[2] + shape.ghosts[2]};
}

template <class T>
class PointerTable {
 public:
  PointerTable() = default;

  /// `row_at(j, k)` points at our cell i = 0. Along an axis with a `shift` of 1, the user's index
  /// is that of the cell below ours, and starts at -1. Hooks that ignore `vpos` use that index on
  /// any array, so where it has no row of its own it leads to a spare one.
  template <class RowAt>
  PointerTable(const Shape& shape, Index shift, RowAt row_at) {
    const Box cells = shape.with_ghosts();
    const std::size_t height = cells.extent(1) + 1;
    spare_.resize(cells.extent(0) + 1);
    rows_.assign(height * (cells.extent(2) + 1), spare_.data() + 1);
    for (std::size_t first = 1; first < rows_.size(); first += height) {
      planes_.push_back(&rows_[first]);
    }
    Box rows = cells;
    for (const int axis : {1, 2}) rows.end[axis] += shift[axis];
    for_each_row(rows, [&](int j, int k) {
      const Index at = user_index(shape, {0, j - shift[1], k - shift[2]});
      get()[at[2]][at[1]] = row_at(j, k) - at[0] + shift[0];
    });
  }

  /// Over one variable of a field.
  PointerTable(Field& field, int variable, Index shift = {})
      : PointerTable(field.shape(), shift,
                     [&](int j, int k) { return field.row(variable, j, k); }) {}

  /// An array that can be written and that nothing reads.
  static PointerTable scratch(const Shape& shape) {
    PointerTable table;
    table.spare_.resize(shape.with_ghosts().extent(0) + 1);
    table.rows_.assign(shape.with_ghosts().extent(1) + 1, table.spare_.data() + 1);
    table.planes_.assign(shape.with_ghosts().extent(2) + 1, table.rows_.data() + 1);
    return table;
  }

  PointerTable(PointerTable&&) noexcept = default;
  PointerTable& operator=(PointerTable&&) noexcept = default;

  T*** get() { return planes_.data() + 1; }

 private:
  std::vector<T> spare_;
  std::vector<T*> rows_;
  std::vector<T**> planes_;
};

/// The shift of an array on the faces normal to `axis`.
inline Index face_shift(const Shape& shape, int axis) {
  Index shift{};
  shift[axis] = shape.ghosts[axis] > 0 ? 1 : 0;
  return shift;
}

/// The same on the edges along `component`.
inline Index edge_shift(const Shape& shape, int component) {
  Index shift{};
  for (int axis = 0; axis < 3; ++axis) shift[axis] = axis != component && shape.ghosts[axis] > 0;
  return shift;
}

}  // namespace halfmoon::pluto
