// The last step of a stage: from rates of the conserved variables to the new primitive ones.
#pragma once

#include "Fluid/model.hpp"
#include "Grid/rows.hpp"

namespace halfmoon::fluid {

/// Updates the cells of row (j, k), whose new faces must be known. If `energy_field` has rows, the
/// pressure is recovered with that field (CT_EN_CORRECTION). Returns whether any cell may be
/// unphysical or below a floor.
using UpdateKernel = bool (*)(const Model& model, const StageFields& stage, int j, int k,
                              ConstRows rates, ConstRows energy_field);

UpdateKernel update_kernel(const FluidConfig& config);

/// The largest of the first `count` values.
double largest_in_row(const double* values, int count);

}  // namespace halfmoon::fluid
