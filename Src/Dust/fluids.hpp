// The dust fluids, which follow each Runge-Kutta stage of the gas in one pass over memory.
//
// They take the midpoint method (Stone & Gardiner 2009): a cheap prediction finds them in the
// middle of the step, and only the last stage reconstructs them and conserves.
#pragma once

#include "Dust/row_update.hpp"
#include "Dust/transport.hpp"

namespace halfmoon::dust {

class Fluids final : public Passenger {
 public:
  /// Calls the hooks that are tabulated once, and throws what they throw.
  Fluids(const Model& model, const Stopping& stopping, const Mixing& mixing);

  void begin_step(double start, double middle) override;
  void fill_side(Field& state, Side side, const Box& ghosts) override;
  void take_stage(const SharedStage& stage) override;

  /// The longest step that the fluids allow after the last one.
  double stable_step() const { return model_.config.scheme.cfl / fastest_rate_; }
  /// On this rank.
  std::int64_t floors() const { return update_.floors(); }

 private:
  void predict(const SharedStage& stage);
  void finish(const SharedStage& stage);
  void sweep_tile(const SharedStage& stage, const Box& tile);
  Upcoming upcoming(const SharedStage& stage, int j, int k) const;
  void finish_row(const SharedStage& stage, int j, int k);
  double largest_rate(const Field& state, int j, int k) const;

  const Model& model_;
  const Mixing& mixing_;
  Tiling tiling_;
  Forces forces_;
  Transport transport_;
  RowUpdate update_;
  double start_time_ = 0;
  double middle_time_ = 0;
  double time_ = 0;  ///< that the newest state stands for
  double fastest_rate_ = 0;
};

}  // namespace halfmoon::dust
