// The hooks that get `Data`: InitDomain, UserDefBoundary, RadIrradiationFlux, SplitSource,
// Analysis and ComputeUserVar. Each may read the gas and the radiation, whichever of the two
// solvers calls it.
#pragma once

#include <map>

#include "Pluto/conserved.hpp"
#include "Pluto/constants.hpp"
#include "Pluto/data_view.hpp"
#include "Pluto/derived_fields.hpp"
#include "Pluto/fargo.hpp"
#include "Pluto/totals.hpp"
#include "Problem/problem.hpp"

namespace halfmoon::pluto {

class FieldHooks {
 public:
  FieldHooks(Problem& problem, FluidFields& fields);

  // The start of a run, in this order.
  void start_gas(Field* vector_potential);
  void start_radiation(RadiationField& field);
  void finish_start();

  void begin_stage() { residual_is_stale_ = true; }

  // During a stage of the gas.
  void internal_boundary(Field& gas, double time);
  void boundary(Field& gas, Side side, int face_axis, const Box& ghosts, double time);

  // During a stage of the radiation.
  void before_boundaries(RadiationField& field, double time);
  void boundary(RadiationField& field, Side side, double time);

  // Between stages. Collective.
  void irradiate(RadiationField& field, double time);
  void split_source(double dt, HalfmoonTimeStep& limits);
  void analyse();
  /// Calls ComputeUserVar, unless it has seen this state.
  void compute_user_variables();
  /// Brings all that `Data` shows up to date, ghosts included.
  Data* show_everything();

  /// For Boundary(), from within a hook that every rank calls.
  void fill_ghosts_in_hook();

  const GasLayout& layout() const { return layout_; }
  /// The array of a `uservar`, or null.
  double*** user_variable(const std::string& name);
  /// The state between steps, with whatever totals were last shown.
  const Data& data() { return *data_.over(gas_); }
  /// Null unless the folder was written for it.
  Fargo* fargo() { return fargo_ ? &*fargo_ : nullptr; }
  /// Whether the radiation is about to ask for an initial state that `start_radiation` replaces.
  bool awaits_radiation() const { return totals_ && !radiation_; }

 private:
  template <class Hook>
  void call_on_interior(const char* name, Field& gas, Hook hook);
  void call_on_side(Field& gas, Side side, int face_axis, const Box& ghosts);
  void call_internal_boundary(Field& gas);
  void take_internal_light(RadiationField& field);
  void resample_with_radiation();
  void keep_ghosts();
  void restore_ghosts(Field& gas, Side side) const;
  Box band_inside(Side side) const;

  Problem& problem_;
  const Mesh& mesh_;
  const fluid::Layout& layout_;
  Field& gas_;  ///< the state between steps
  fluid::Flags& flags_;
  Surroundings* surroundings_;
  std::optional<Fargo> fargo_;
  bool residual_is_stale_ = true;            ///< away from the sides
  std::optional<RadiationField> radiation_;  ///< the same for the radiation
  Field shown_totals_;
  std::optional<Totals> totals_;
  DataView data_;
  DerivedFields derived_;
  bool is_between_stages_ = false;  ///< in a hook that may ask for the ghosts
  std::optional<Conserved> conserved_;
  std::optional<FixedConstants> constants_;
  /// Ghosts that the hook leaves alone keep their values, whichever field holds the gas.
  std::array<std::optional<Slab>, 6> kept_ghosts_;
  std::array<bool, 6> gas_has_kept_ghosts_{};

  Field user_values_;
  std::map<std::string, PointerTable<double>> user_tables_;
  std::optional<std::int64_t> step_of_user_values_;
  std::optional<std::int64_t> step_of_totals_;
};

}  // namespace halfmoon::pluto
