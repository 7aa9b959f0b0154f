#include "Fluid/state.hpp"

namespace halfmoon::fluid {

Flags::Flags(const Shape& shape)
    : box_(shape.with_ghosts()),
      bits_(box_.size()),
      rows_(static_cast<std::size_t>(box_.extent(1)) * box_.extent(2)) {}

void Flags::mark(Index cell, Bits own, Bits shared) {
  const auto set = [&](Index where, Bits bits) {
    (*this)(where) |= bits;
    rows_[row_number(where[1], where[2])] |= bits;
  };
  set(cell, own | shared);
  for (int axis = 0; axis < 3; ++axis) {
    if (cell[axis] > box_.begin[axis]) set(shifted(cell, axis, -1), shared);
    if (cell[axis] + 1 < box_.end[axis]) set(shifted(cell, axis, 1), shared);
  }
}

void Flags::summarise() {
  for_each_row(box_, [&](int j, int k) {
    const Bits* bits = row(j, k);
    Bits all = 0;
    for (int i = box_.begin[0]; i < box_.end[0]; ++i) all |= bits[i];
    rows_[row_number(j, k)] = all;
  });
}

void Flags::clear() {
  std::ranges::fill(bits_, 0);
  std::ranges::fill(rows_, 0);
}

}  // namespace halfmoon::fluid
