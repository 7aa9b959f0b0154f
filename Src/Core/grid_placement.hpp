// Where a curved grid's sides lie, held against what its geometry and its boundaries say of them.
#pragma once

#include "Core/grid_config.hpp"
#include "Core/input.hpp"

namespace halfmoon {

/// For the line that gives the edges along `axis`. Refuses a range that cannot be, and warns of an
/// angle that narrowly misses the pole, the equator or a simple part of the circle.
void check_range(const Entry& line, int axis, const GridConfig& grid);

/// For the line that gives the boundary of `side`, once the grid has all its edges and boundaries.
void check_side(const Entry& line, Side side, const GridConfig& grid);

}  // namespace halfmoon
