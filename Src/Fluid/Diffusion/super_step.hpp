// One step of diffusion that may be many explicit steps long.
#pragma once

#include "Fluid/Diffusion/diffusive_terms.hpp"
#include "Fluid/Diffusion/legendre.hpp"
#include "Fluid/Magnetic/polar_axis.hpp"
#include "Fluid/ghosts.hpp"

namespace halfmoon::fluid {

/// The stages add up changes of the conserved variables, and the primitives follow from those and
/// the start. So the totals are conserved to round-off, and cold gas keeps the digits of its heat.
/// All members are collective, and throw a hook's failure.
class SuperStep {
 public:
  SuperStep(const Model& model, Flags& flags);

  /// Finds the rates of `start`, and returns the longest stable step of Euler's method.
  double begin(Field& start, double time);

  struct Outcome {
    int stages = 0;
    bool is_stable = true;    ///< whether the diffusivities have stayed within the stages' reach
    std::int64_t floors = 0;  ///< the cells whose heat has turned negative
  };
  /// After `begin`: writes the whole `result`.
  Outcome take(const Field& start, double dt, Field& result);
  /// After `take`: whether `result` has a temperature beyond those of the start, and no boundary
  /// accounts for it.
  bool has_new_extreme(const Field& start, Field& result, double dt);

 private:
  /// What a stage reads and writes.
  struct Changes {
    const LegendreStage& stage;
    double dt;
    const Field& last;
    const Field& second_last;
    const Field& rates;
    Field& result;
  };

  void evaluate(Field& state, int stage, double time, Field& rates);
  double largest_rate(const Field& state);
  void advance_variable(const Changes& changes, int variable, int j, int k, int end) const;
  void advance_faces(const Changes& changes, const Field& start, Field& state) const;
  /// Returns the number of floors, or NaN if a state is not finite.
  double advance_cells(const Changes& changes, const Field& start, Field& state, int j,
                       int k) const;

  const Model& model_;
  const DiffusiveSet& set_;
  Flags& flags_;
  Ghosts ghosts_;
  DiffusiveTerms terms_;
  PolarAxis polar_axis_;
  Field first_rates_;
  Field rates_;
  std::array<Field, 2> changes_;
  Field row_;
  double time_ = 0;
  double first_rate_ = 0;
};

}  // namespace halfmoon::fluid
