// Takes a row of cells from the fluxes around it to its new state, and that of its gas.
#pragma once

#include "Dust/forces.hpp"
#include "Dust/stopping.hpp"

namespace halfmoon::dust {

class RowUpdate {
 public:
  RowUpdate(const Model& model, const Divergence& divergence, const Stopping& stopping);

  /// The stage without drag. Call it for the fluids of a row in their order.
  void move(const SharedStage& stage, int fluid, const CellFluxes& fluxes, const RowForces& forces,
            int j, int k);
  /// Adds the drag, and writes the row of `stage.next`. Throws if a hook fails or a state is not
  /// finite.
  void drag(const SharedStage& stage, int j, int k);

  /// On this rank: how often the gas could not pay for the dust's truncation error.
  std::int64_t floors() const { return floors_; }

 private:
  template <int Fluids>
  bool drag_with(const SharedStage& stage, int j, int k);
  [[noreturn]] void refuse(const SharedStage& stage, int j, int k) const;

  const Model& model_;
  const Divergence& divergence_;
  const Stopping& stopping_;
  std::vector<int> species_;
  /// The momentum that drag has given each fluid between the start of the step and the last stage.
  Field impulses_;
  Field rates_;      ///< this and the rest are single rows
  Field conserved_;  ///< the mass and momentum of each fluid
  Field energy_;     ///< the kinetic energy that all fluids should have, by their fluxes and work
  Field stopping_rates_;
  std::int64_t floors_ = 0;
};

}  // namespace halfmoon::dust
