#pragma once

#include "Core/grid_config.hpp"

namespace halfmoon {

inline GridConfig periodic_box(int dimensions, int cells) {
  GridConfig grid;
  grid.boundaries.fill(BoundaryKind::periodic);
  for (int axis = 0; axis < dimensions; ++axis) {
    grid.active[axis] = true;
    grid.edges[axis].resize(cells + 1);
    for (int n = 0; n <= cells; ++n) grid.edges[axis][n] = static_cast<double>(n) / cells;
  }
  return grid;
}

}  // namespace halfmoon
