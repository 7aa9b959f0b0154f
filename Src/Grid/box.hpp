#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace halfmoon {

/// Cell indices (i, j, k). On a rank, the interior starts at 0 and lower ghosts are negative.
using Index = std::array<int, 3>;

/// The cells from `begin` up to, but not including, `end`.
struct Box {
  Index begin{0, 0, 0};
  Index end{0, 0, 0};

  int extent(int axis) const { return std::max(end[axis] - begin[axis], 0); }
  std::int64_t size() const { return std::int64_t{extent(0)} * extent(1) * extent(2); }

  /// The same box with another range along one axis.
  Box with(int axis, int first, int last) const {
    Box box = *this;
    box.begin[axis] = first;
    box.end[axis] = last;
    return box;
  }
};

inline Index shifted(Index cell, int axis, int by) {
  cell[axis] += by;
  return cell;
}

/// The lower and upper faces, normal to `axis`, of a box of cells.
inline Box faces_of(const Box& cells, int axis) {
  return cells.with(axis, cells.begin[axis], cells.end[axis] + 1);
}

inline Box overlap(const Box& a, const Box& b) {
  Box both;
  for (int axis = 0; axis < 3; ++axis) {
    both.begin[axis] = std::max(a.begin[axis], b.begin[axis]);
    both.end[axis] = std::min(a.end[axis], b.end[axis]);
  }
  return both;
}

/// The smallest box that holds both.
inline Box hull(const Box& a, const Box& b) {
  Box both;
  for (int axis = 0; axis < 3; ++axis) {
    both.begin[axis] = std::min(a.begin[axis], b.begin[axis]);
    both.end[axis] = std::max(a.end[axis], b.end[axis]);
  }
  return both;
}

inline bool has_row(const Box& box, int j, int k) {
  return j >= box.begin[1] && j < box.end[1] && k >= box.begin[2] && k < box.end[2];
}

/// Calls `visit(j, k)` for each row along x1.
template <class Visit>
void for_each_row(const Box& box, Visit&& visit) {
  for (int k = box.begin[2]; k < box.end[2]; ++k) {
    for (int j = box.begin[1]; j < box.end[1]; ++j) visit(j, k);
  }
}

/// Calls `visit(Index)` for each cell, x1 fastest. For set-up and boundaries, not for kernels.
template <class Visit>
void for_each_cell(const Box& box, Visit&& visit) {
  for_each_row(box, [&](int j, int k) {
    for (int i = box.begin[0]; i < box.end[0]; ++i) visit(Index{i, j, k});
  });
}

}  // namespace halfmoon
