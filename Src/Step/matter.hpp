// The one owner of the matter. Operators work on it in turn, each in the form that suits it.
#pragma once

#include <functional>

#include "Step/absorber.hpp"
#include "Step/gas_layout.hpp"
#include "Step/surroundings.hpp"

namespace halfmoon {

/// Holds the gas and any dust fluids in one field of primitive variables, and shows the gas to
/// radiation as an absorber. Each form is brought up to date when it is asked for, and stays at one
/// address.
class Matter {
 public:
  /// Frozen gas keeps its density and velocity. The mesh and the hooks must outlive the matter.
  Matter(const FluidConfig& config, const Mesh& mesh, const FluidHooks& hooks, bool frozen = false);

  const GasLayout& layout() const { return layout_; }
  bool is_frozen() const { return frozen_; }

  const Field& gas();
  Field& gas_to_change();
  Gas gas_at(Index cell) { return layout_.get(gas(), cell, mesh_, hooks_); }
  /// Room for a new state, which may then be swapped with the gas. It holds nothing between uses.
  Field& spare_gas();
  Surroundings& surroundings() { return surroundings_; }

  /// The same field as the gas, for changes that leave the gas alone.
  Field& dust_to_change();
  /// For each species, a factor on its dust-to-gas ratio that stays in place; for a fluid, that at
  /// the start. It has no variables while all dust is evenly mixed.
  Field& dust_profiles() { return dust_profiles_; }
  /// Writes the present factor on each species' ratio. Only if there are profiles.
  void write_dust_abundances(Field& abundances) const;

  /// Density, velocity and pressure, and then the dust fluids, as they were when the run began to
  /// move, that is, after any search for equilibrium. They are kept and saved from the first call
  /// on, which must come from an operator's constructor.
  const Field& start();
  static std::int64_t memory_of_start(const FluidConfig& config, const Shape& shape);
  /// Takes the present gas as that.
  void mark_start();
  /// Only the dust, which has joined the gas later.
  void mark_start_of_dust();
  /// After a restart: does so if there is a start that was neither marked nor restored.
  bool replace_unknown_start();

  /// The interior cells in the variables of Step/absorber.hpp. Only for ideal gas.
  Field& absorber();
  /// Changes of the absorber count only inside `work`, and do so even if it throws. Calls may nest.
  void change_absorber(const std::function<void()>& work);
  /// Inside that `work`: lets the gas show the changes so far.
  void follow_absorber() { update_gas(); }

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
  /// The variable of the gas that one of the start stands for.
  int started_as(int variable) const;
  void copy_to_start(int first);
  void update_absorber();
  void update_gas();
  void end_change();

  const Mesh& mesh_;
  const FluidHooks& hooks_;
  GasLayout layout_;
  std::vector<DustFluid> dust_fluids_;
  bool frozen_;
  Field gas_;
  Field spare_;
  Field dust_profiles_;
  Field start_;
  double start_is_marked_ = 0;
  Surroundings surroundings_;
  Field absorber_;
  bool gas_is_stale_ = false;
  bool absorber_is_stale_ = true;
  int open_changes_ = 0;
};

}  // namespace halfmoon
