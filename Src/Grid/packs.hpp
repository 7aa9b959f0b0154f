// Fields, a pack of cells at a time.
#pragma once

#include "Core/simd.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon {

/// Calls `visit(first, live)` for each pack of cells of the block, with the lanes that exist.
template <class Visit>
HALFMOON_INLINE void for_each_pack(const Mesh& mesh, Visit visit) {
  const int cells = mesh.axis(0).cells;
  for (int k = 0; k < mesh.axis(2).cells; ++k) {
    for (int j = 0; j < mesh.axis(1).cells; ++j) {
      for (int i = 0; i < cells; i += lanes) visit(Index{i, j, k}, lanes_below(i, cells));
    }
  }
}

HALFMOON_INLINE Pack load(const Field& field, int variable, Index first) {
  return load(field.row(variable, first[1], first[2]) + first[0]);
}
HALFMOON_INLINE void store(Field& field, int variable, Index first, Pack value) {
  store(field.row(variable, first[1], first[2]) + first[0], value);
}

}  // namespace halfmoon
