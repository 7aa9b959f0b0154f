// The reconstruction schemes, compiled once each for whole rows of cells.
#pragma once

#include "Grid/rows.hpp"
#include "Grid/stencil.hpp"

namespace halfmoon {

/// A row of cells whose values on their lower and upper faces are wanted.
struct ReconstructionRow {
  int axis = 0;
  Span span;
  ConstRows cells;
  std::ptrdiff_t stride = 0;  ///< to the neighbours along `axis`
  StencilRow weights{};
  Rows lower;
  Rows upper;
};

/// Reconstructs the variables from `first` up to `last`.
using ReconstructionKernel = void (*)(const ReconstructionRow& row, int first, int last);

/// Whether all cells of the whole domain along `axis` are alike, which allows cheaper kernels.
bool is_even(const GridConfig& grid, int axis);

ReconstructionKernel reconstruction_kernel(Reconstruction method, Limiter limiter,
                                           bool even = false);

/// Makes a variable flat in the cells where a face value is not positive.
void keep_positive(const ReconstructionRow& row, int variable);

}  // namespace halfmoon
