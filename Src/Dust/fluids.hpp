// The dust fluids, which take each Runge-Kutta stage right after the gas, in one pass over memory.
#pragma once

#include "Dust/row_update.hpp"
#include "Dust/transport.hpp"

namespace halfmoon::dust {

class Fluids final : public Passenger {
 public:
  /// Calls the hooks that are tabulated once, and throws what they throw.
  Fluids(const Model& model, const Stopping& stopping, const Mixing& mixing);

  void fill_side(Field& state, Side side, const Box& ghosts, double time) override;
  void take_stage(const SharedStage& stage) override;

  /// The longest step that the fluids allow after the last one.
  double stable_step() const { return model_.config.scheme.cfl / fastest_rate_; }
  /// On this rank.
  std::int64_t floors() const { return update_.floors(); }

 private:
  void sweep_tile(const SharedStage& stage, const Box& tile);
  void update_row(const SharedStage& stage, int j, int k);
  double largest_rate(const Field& state, int j, int k) const;

  const Model& model_;
  const Mixing& mixing_;
  Tiling tiling_;
  Divergence divergence_;
  Forces forces_;
  Transport transport_;
  RowUpdate update_;
  double fastest_rate_ = 0;
};

}  // namespace halfmoon::dust
