// One Runge-Kutta stage as a single pass over memory. As the sweep reaches a row, it reconstructs
// it, solves the Riemann problems on its lower faces and finds the electric field on its lower
// edges; that completes the row of cells diagonally behind, which is updated at once. Every value
// comes from the same compiled loop wherever it lies, so tiles and ranks leave no trace in the
// bits.
#pragma once

#include "Fluid/Diffusion/viscous_stress.hpp"
#include "Fluid/Magnetic/induction.hpp"
#include "Fluid/Riemann/face_fluxes.hpp"
#include "Fluid/cell_update.hpp"
#include "Fluid/entropy.hpp"
#include "Fluid/forces.hpp"
#include "Fluid/gains.hpp"
#include "Fluid/ring_average.hpp"

namespace halfmoon::fluid {

/// The largest value of a rate, and where it is.
struct Fastest {
  double rate = 0;
  Index cell{};
};

/// What a sweep found on this rank.
struct SweepReport {
  Fastest crossing;   ///< signal speed over cell length
  Fastest diffusion;  ///< diffusivity over cell length squared
  /// The first cells of the rows that may hold cells that are unphysical or below a floor.
  std::vector<Index> suspect_rows;
};

class Sweep {
 public:
  /// Calls the hooks that are tabulated once, and throws what they throw.
  explicit Sweep(const Model& model);

  /// Calls the hooks that are tabulated for each stage. Collective; their failures are deferred.
  void prepare(const Field& state, double time);
  /// Writes the interior of `stage.next`. The rates are only found `with_rates`.
  SweepReport run(const StageFields& stage, bool with_rates);
  /// Takes back what others have done since to the cells that an internal boundary holds.
  void hold_all(const StageFields& stage) const;

 private:
  void sweep_tile(const StageFields& stage, const Box& tile);
  void update_cells(const StageFields& stage, int j, int k);
  void hold_cells(const StageFields& stage, int j, int k) const;
  void note_rates(const StageFields& stage, const CellFluxes& fluxes, int j, int k);

  const Model& model_;
  Tiling tiling_;
  Table sound_speed2_;
  std::optional<Balance> balance_;
  FaceStates states_;
  FaceFluxes fluxes_;
  Divergence divergence_;
  Forces forces_;
  std::optional<Induction> induction_;
  std::optional<ViscousStress> viscous_;
  std::optional<Gains> gains_;
  std::optional<Entropy> entropy_;
  std::optional<RingAverage> ring_average_;
  UpdateKernel update_;
  Field rates_;

  bool with_rates_ = false;
  SweepReport report_;
};

}  // namespace halfmoon::fluid
