// Takes a row of cells from the start of the step to the end of a stage, and drags its gas along.
#pragma once

#include "Dust/forces.hpp"
#include "Dust/mixing.hpp"
#include "Dust/stopping.hpp"

namespace halfmoon::dust {

/// Both updates throw if a hook fails or a state is not finite.
class RowUpdate {
 public:
  RowUpdate(const Model& model, const Stopping& stopping, const Mixing& mixing);

  /// For a stage before the last. It writes the dust in the middle of the step.
  void predict(const SharedStage& stage, const RowForces& forces, int j, int k);
  void finish(const SharedStage& stage, const RowForces& forces, const CellFluxes& fluxes, int j,
              int k);

  const Field& gifts() const { return gifts_; }
  /// On this rank: how often the gas could not pay for the dust's truncation error.
  std::int64_t floors() const { return floors_; }

 private:
  template <template <int> class RatesOf, class Source>
  void update(const SharedStage& stage, const RowForces& forces, const Source& source, int j,
              int k);
  [[noreturn]] void refuse(const SharedStage& stage, int j, int k) const;

  const Model& model_;
  Stopping::Rows stopping_;
  const Mixing& mixing_;
  /// The momentum and the energy that the gas has got from the dust, from the start of the step to
  /// the end of the last stage.
  Field gifts_;
  Field mixing_speeds_;  ///< a row
  std::int64_t floors_ = 0;
};

}  // namespace halfmoon::dust
