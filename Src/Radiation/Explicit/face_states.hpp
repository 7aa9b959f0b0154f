// Reconstruction of one group's sectors along one row of cells.
#pragma once

#include "Core/grid_config.hpp"
#include "Grid/stencil.hpp"
#include "Radiation/kernels.hpp"

namespace halfmoon::radiation {

struct FaceRow {
  int axis;
  const double* state;
  std::ptrdiff_t stride;  ///< to the next cell along `axis`
  StencilRow stencil;
  const double* length;  ///< times `length_factor`: the cells' lengths along `axis`
  double length_factor;
  double flat_below;  ///< sectors with a smaller reduced flux get no slopes
  double* lower;
  double* upper;
};

using FaceKernel = void (*)(const RowContext&, const FaceRow&);

/// Along x1, the kernel also covers the first ghost cell on each side.
FaceKernel face_kernel(const SchemeConfig& scheme, int sectors);

}  // namespace halfmoon::radiation
