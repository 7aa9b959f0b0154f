// The radiation solver: transport, exchange and starlight on the grid of the run.
#pragma once

#include <list>
#include <optional>

#include "Radiation/Rays/direct_light.hpp"
#include "Radiation/Rays/starlight.hpp"
#include "Radiation/grid_state.hpp"
#include "Radiation/integrator.hpp"
#include "Radiation/sublimation.hpp"

namespace halfmoon {

/// Members that are not about one cell are collective, and throw on all ranks or on none.
class Radiation {
 public:
  /// Works on `absorber`, which must outlive it and has the variables of Step/absorber.hpp.
  Radiation(radiation::Parameters parameters, const Mesh& mesh, Field& absorber);

  static std::int64_t memory_needed(const RadiationConfig& config, const SchemeConfig& scheme,
                                    const radiation::ClosureKernels& kernels,
                                    const GridConfig& grid, const Shape& shape);

  const radiation::Model& model() const { return model_; }
  Field& absorber() { return state_.absorber(); }
  RadiationField field() { return state_.field(); }

  void initialise(const std::function<Light(Position)>& initial);
  /// Takes up the dust as it lies now.
  void follow_dust();
  /// Lets it sublimate and condense first. Only if the run has sublimation.
  void sublimate(double dt);
  /// Traces the starlight through the gas as it is now.
  void irradiate(double time);
  /// Whether `irradiate` is due after each change of the density.
  bool irradiation_follows_gas() const;

  /// Returns the longest next step of frozen gas.
  double advance(double time, double duration);
  const radiation::Integrator& integrator() const { return *integrator_; }

  /// The first call makes a guess of its own, and later ones start from the current state.
  /// Returns lines for the log.
  std::vector<std::string> solve_equilibrium(const ProgressCallback& progress);

  /// `enr` and `fr1` to `fr3`, summed over groups and sectors, and `temp`; brought up to date.
  std::vector<Variable> totals();
  /// Of one cell, with the rays' correction of the energy.
  RadiationField::Totals totals(Index cell);
  /// `temp_dust1` and so on, if the species have their own temperatures; brought up to date.
  std::vector<Variable> dust_temperatures();
  /// `solid_dust1` and so on, if they sublimate.
  std::vector<Variable> solid_shares();
  /// Splits what was written through `totals` into groups and sectors.
  void continue_from_totals();
  /// Every group and sector, such as `enr_1p`: group 1 and the positive side of the split axis.
  std::vector<Variable> sectors();
  SavedState saved_state();

  /// Of this rank.
  const radiation::LuminosityBudget& luminosity() const { return luminosity_; }

 private:
  void update_heating(double time);
  std::vector<std::string> search(const ProgressCallback& progress);
  std::vector<std::string> search_with_sublimation(const ProgressCallback& progress);

  radiation::Model model_;
  const Mesh& mesh_;
  radiation::GridState state_;
  std::unique_ptr<radiation::Integrator> integrator_;
  std::optional<radiation::Starlight> starlight_;
  std::list<radiation::DirectLight> direct_lights_;
  std::optional<radiation::Sublimation> sublimation_;
  radiation::LuminosityBudget luminosity_;
  Field totals_;
  double has_equilibrium_guess_ = 0;  ///< 0 or 1; a real so that checkpoints can hold it
};

}  // namespace halfmoon
