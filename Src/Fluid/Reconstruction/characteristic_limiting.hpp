#pragma once

#include "Fluid/model.hpp"
#include "Grid/reconstruction_rows.hpp"

namespace halfmoon::fluid {

/// Reconstructs the amplitudes of the cell's own characteristic waves, for all variables of the
/// Riemann problem but the normal field.
class CharacteristicLimiting {
 public:
  explicit CharacteristicLimiting(const Model& model);

  /// `sound_speed2` is that of isothermal gas in the row's cells.
  void reconstruct(const ReconstructionRow& row, const double* sound_speed2, ConstRows background);

 private:
  template <class Eq>
  void reconstruct_with(const ReconstructionRow& row, const double* sound_speed2,
                        ConstRows background);

  const Model& model_;
  int reach_;
  ReconstructionKernel of_steepening_waves_;
  ReconstructionKernel of_other_waves_;
  Field amplitudes_;  ///< for each wave, a row for each cell of the stencil
  Field on_faces_;
};

}  // namespace halfmoon::fluid
