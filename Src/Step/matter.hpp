// The one owner of the matter. Operators work on it in turn, each in the form that suits it.
#pragma once

#include <functional>

#include "Step/absorber.hpp"
#include "Step/gas_layout.hpp"

namespace halfmoon {

/// Holds the gas in primitive variables, and shows it to radiation as an absorber. Each form is
/// brought up to date when it is asked for, and stays at one address.
class Matter {
 public:
  /// Frozen gas keeps its density and velocity. The mesh and the hooks must outlive the matter.
  Matter(const FluidConfig& config, const Mesh& mesh, const FluidHooks& hooks, bool frozen = false);

  const GasLayout& layout() const { return layout_; }
  bool is_frozen() const { return frozen_; }

  const Field& gas();
  Field& gas_to_change();
  Gas gas_at(Index cell) { return layout_.get(gas(), cell, mesh_, hooks_); }

  /// The interior cells in the variables of Step/absorber.hpp. Only for ideal gas.
  Field& absorber();
  /// Changes of the absorber count only inside `work`, and do so even if it throws. Calls may nest.
  void change_absorber(const std::function<void()>& work);

  /// The largest flow speed plus sound speed (in MHD, fast speed) in the domain. Collective.
  double fastest_signal();
  /// Thermal, kinetic and magnetic energy in the domain; the first not if isothermal. Collective.
  double total_energy();

  /// One variable of the gas, for outputs and checkpoints.
  Variable variable(int index);
  /// To write a checkpoint, read through this. To restart, write through it and call `resume`.
  SavedState saved_state();
  void resume();

 private:
  void update_absorber();
  void update_gas();
  void end_change();

  const Mesh& mesh_;
  const FluidHooks& hooks_;
  GasLayout layout_;
  bool frozen_;
  Field gas_;
  Field absorber_;
  bool gas_is_stale_ = false;
  bool absorber_is_stale_ = true;
  int open_changes_ = 0;
};

}  // namespace halfmoon
