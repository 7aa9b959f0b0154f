#pragma once

#include "Core/simd.hpp"
#include "Grid/box.hpp"

namespace halfmoon::pluto {

/// Calls `visit(i, j, k, put)` for packs that cover a box of interior cells. `put(address, pack)`
/// stores a pack without touching the ghosts, which hold what the user's code has given them.
template <class Visit>
void for_each_pack(const Box& box, int cells_in_row, Visit visit) {
  const auto whole = [](double* to, Pack values) { store(to, values); };
  const auto part = [cells_in_row](double* to, Pack values) {
    std::array<double, lanes> all{};
    store(all.data(), values);
    std::copy_n(all.begin(), cells_in_row, to);
  };
  for_each_row(box, [&](int j, int k) {
    if (cells_in_row < lanes) return visit(0, j, k, part);
    for (int i = box.begin[0]; i < box.end[0]; i += lanes) {
      visit(std::min(i, cells_in_row - lanes), j, k, whole);
    }
  });
}

}  // namespace halfmoon::pluto
