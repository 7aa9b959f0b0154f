// SHOCK_FLATTENING: more dissipation inside strong shocks. Isothermal gas is judged by its density.
#pragma once

#include "Fluid/model.hpp"
#include "Grid/reconstruction_rows.hpp"

namespace halfmoon::fluid {

/// MULTID: flags compressed cells with a large pressure jump for HLL, and them and their
/// neighbours for minmod. The entropy switch has the same test, for far weaker jumps. Returns
/// whether the run has either.
bool flag_shocks(const Model& model, const Field& state, Flags& flags);

/// ONED: draws the face values towards the cell's own (Colella & Woodward 1984, appendix).
void flatten_shocks(const Layout& layout, const ReconstructionRow& row);

}  // namespace halfmoon::fluid
