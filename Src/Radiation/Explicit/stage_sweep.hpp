// One stage of a substep as a single pass: transport and exchange, row by row, while the row is in
// cache.
#pragma once

#include <memory>
#include <utility>

#include "Radiation/Exchange/exchange.hpp"
#include "Radiation/Explicit/transport.hpp"

namespace halfmoon::radiation {

/// The radiation and the matter that it acts on, at some stage.
struct StageState {
  Field& radiation;
  Field& absorber;
};

/// result = keep × base + (1 - keep) × Exchange(start + transport_dt × Transport(state)).
struct StageFields {
  StageState base;  ///< also gives the density, which no stage changes
  StageState state;
  StageState start;
  StageState result;
  double keep = 0;
  double transport_dt = 0;
  double exchange_dt = 0;
  bool exchanges = true;
  bool local_steps = false;  ///< in pseudo-time, in place of the two steps
};

class StageSweep {
 public:
  explicit StageSweep(GridState& state);

  static std::size_t doubles_for(const Shape& shape, const Layout& layout);

  /// A failure is deferred.
  void take(const StageFields& stage);
  /// Sets each group's extinction from the matter as it is. A failure is deferred.
  void set_extinction(StageState state);

  /// The mean over directions of signal speed / length in units of ĉ, at its largest on this rank
  /// in the first stages since the last call.
  double take_rate() { return std::exchange(rate_, 0.0); }
  const Counters& counters() const { return exchange_->counters; }

 private:
  void run(const StageFields& stage);
  void exchange_row(const StageFields& stage, StepRows steps, int j, int k);

  const Model& model_;
  const Mesh& mesh_;
  const Field& sources_;
  Transport transport_;
  std::unique_ptr<EnergyExchange> exchange_;
  double rate_ = 0;

  Field transport_step_;  ///< this and the rest are single rows
  Field exchange_step_;
  Field local_steps_;
  Field updated_;
  Field coefficients_;
  Field gas_;
};

}  // namespace halfmoon::radiation
