// Coarser or half copies of the run's grid, for the search for equilibrium.
#pragma once

#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// `grid`, split among all ranks or else among as large teams of them as it can be. If it suits
/// neither, there is none, and `lines` gets the reason.
std::optional<Mesh> mesh_beside(const GridState& state, GridConfig grid,
                                std::vector<std::string>& lines);

}  // namespace halfmoon::radiation
