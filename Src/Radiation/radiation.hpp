// The radiation solver: transport, exchange and starlight on the grid of the run.
#pragma once

#include <optional>

#include "Radiation/Explicit/equilibrium.hpp"
#include "Radiation/Explicit/stepper.hpp"
#include "Radiation/Rays/starlight.hpp"

namespace halfmoon {

/// Members that are not about one cell are collective, and throw on all ranks or on none.
class Radiation {
 public:
  /// Works on `absorber`, which must outlive it and has the variables of Step/absorber.hpp.
  Radiation(radiation::Parameters parameters, const Mesh& mesh, Field& absorber);

  static std::int64_t memory_needed(const RadiationConfig& config, const SchemeConfig& scheme,
                                    const radiation::ClosureKernels& kernels, const Shape& shape);

  const radiation::Model& model() const { return model_; }
  Field& absorber() { return stepper_.absorber(); }
  RadiationField field() { return stepper_.field(); }

  void initialise(const std::function<Light(Position)>& initial);
  /// Traces the starlight through the gas as it is now.
  void irradiate(double time);
  /// Whether `irradiate` is due after each change of the density.
  bool irradiation_follows_gas() const;

  /// Takes equal substeps, as few as are stable.
  void advance(double time, double duration);
  /// After a failure: whether the state is still that at the end of some substep.
  bool is_intact() const { return stepper_.is_intact(); }
  double stable_substep() const { return substep_; }
  /// The substep that signals at ĉ in every direction allow. Collective.
  double shortest_substep() const;

  /// The first call starts from coarser grids, and later ones from the current state.
  /// Returns lines for the log.
  std::vector<std::string> solve_equilibrium(const ProgressCallback& progress);

  /// `enr` and `fr1` to `fr3`, summed over groups and sectors, and `temp`; brought up to date.
  std::vector<Variable> totals();
  /// Splits what was written through `totals` into groups and sectors.
  void continue_from_totals();
  /// Every group and sector, such as `enr_1p`: group 1 and the positive side of the split axis.
  std::vector<Variable> sectors();
  SavedState saved_state();

  /// These four are not collective, and the first three count this rank alone.
  const radiation::Counters& counters() const { return stepper_.counters(); }
  const radiation::LuminosityBudget& luminosity() const { return luminosity_; }
  std::int64_t halo_bytes() const { return stepper_.halo_bytes(); }
  std::int64_t substeps() const { return substeps_; }

 private:
  void update_heating(double time);
  /// Runs `visit` on every interior cell, and turns an error in any into one for all ranks.
  void for_each_checked(const std::function<void(Index)>& visit);

  radiation::Model model_;
  const Mesh& mesh_;
  radiation::Stepper stepper_;
  std::optional<radiation::Starlight> starlight_;
  radiation::LuminosityBudget luminosity_;
  Field totals_;
  double substep_ = 0;
  double has_equilibrium_guess_ = 0;  ///< 0 or 1; a real so that checkpoints can hold it
  std::int64_t substeps_ = 0;
};

}  // namespace halfmoon
