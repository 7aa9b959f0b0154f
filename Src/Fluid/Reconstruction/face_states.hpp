#pragma once

#include <optional>

#include "Fluid/Balance/balance.hpp"
#include "Fluid/Reconstruction/characteristic_limiting.hpp"
#include "Grid/table.hpp"

namespace halfmoon::fluid {

/// The primitive variables on both sides of the faces that the sweep has reached.
class FaceStates {
 public:
  /// With `of_staggered`, the staggered field is reconstructed too, which takes it to the edges.
  FaceStates(const Model& model, const Tiling& tiling, const Table& sound_speed2,
             const std::optional<Balance>& balance, bool of_staggered);

  /// Reconstructs the cells of row (j, k) along `axis`.
  void reconstruct(int axis, const StageFields& stage, int j, int k, Span span);
  void advance();

  /// Below and above the lower faces of the current row.
  Rows left(int axis) const { return upper_[axis].at(tiling_.below(axis)); }
  Rows right(int axis) const { return lower_[axis].at(); }

 private:
  /// Neighbouring variables that share a scheme.
  struct Run {
    ReconstructionKernel kernel;
    int first;
    int last;
  };

  std::vector<Run> plan(int axis) const;
  void obey_flags(const ReconstructionRow& row, const Flags& flags, int j, int k);
  void lower_order(const ReconstructionRow& row, const Flags::Bits* flags,
                   const Flags::Bits* other_flags, int first, int last);

  const Model& model_;
  const Tiling& tiling_;
  const Table& sound_speed2_;
  const std::optional<Balance>& balance_;
  bool of_staggered_;
  Stencils stencils_;
  std::optional<CharacteristicLimiting> characteristic_;
  std::array<std::vector<Run>, 3> runs_;
  ReconstructionKernel minmod_;
  std::array<Ring, 3> lower_;
  std::array<Ring, 3> upper_;
  Field spare_;
};

}  // namespace halfmoon::fluid
