// Reads the grid, its boundaries and the numerical scheme.
#pragma once

#include "Core/grid_config.hpp"

namespace halfmoon {

struct Input;

/// `x1_cells`, if positive, is the `-xres` of the command line. The ghost count is left at 2.
GridConfig read_grid_config(Input& input, int x1_cells);

SchemeConfig read_scheme_config(Input& input, const GridConfig& grid);

/// Sets the ghost layers to what the solvers need, or to NGHOST_USR.
void set_ghosts(Input& input, int needed, GridConfig& grid);

}  // namespace halfmoon
