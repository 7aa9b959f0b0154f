// The reconstruction schemes, compiled once each for whole rows of cells.
#pragma once

#include "Fluid/model.hpp"
#include "Fluid/rows.hpp"
#include "Grid/stencil.hpp"

namespace halfmoon::fluid {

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

/// Reconstructs the amplitudes of the cell's own characteristic waves, for all variables of the
/// Riemann problem but the normal field.
class CharacteristicLimiting {
 public:
  explicit CharacteristicLimiting(const Model& model);

  /// `sound_speed2` is that of isothermal gas in the row's cells.
  void reconstruct(const ReconstructionRow& row, const double* sound_speed2);

 private:
  template <class Eq>
  void reconstruct_with(const ReconstructionRow& row, const double* sound_speed2);

  const Model& model_;
  int reach_;
  ReconstructionKernel of_steepening_waves_;
  ReconstructionKernel of_other_waves_;
  Field amplitudes_;  ///< for each wave, a row for each cell of the stencil
  Field on_faces_;
};

}  // namespace halfmoon::fluid
