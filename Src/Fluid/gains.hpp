// What the gas gains in a stage beyond its ideal flow: from the `source` hook, and by the explicit
// diffusion that is no part of the sweep.
#pragma once

#include "Fluid/Diffusion/diffusive_terms.hpp"

namespace halfmoon::fluid {

class Gains {
 public:
  static bool are_used(const Model& model) {
    return model.hooks.source || model.config.diffusion.in_stages.any();
  }
  explicit Gains(const Model& model);

  /// Collective; a hook's failure is deferred.
  void prepare(const Field& state, double time);
  /// Adds them to the `rates` of row (j, k), and returns them alone, with the field's at the
  /// centres. They last until the next call.
  ConstRows add(const StageFields& stage, int j, int k, Rows rates);

  /// Null without diffusion.
  const DiffusiveTerms* diffusion() const { return diffusion_ ? &*diffusion_ : nullptr; }
  /// Has the rates of the magnetic field, on its faces. Null if that does not diffuse.
  const Field* of_field() const { return diffuses_field_ ? &diffusive_rates_ : nullptr; }

 private:
  void add_source(const StageFields& stage, int j, int k, Rows gains) const;
  void copy_diffusion(int j, int k, Rows gains) const;

  const Model& model_;
  bool diffuses_field_;
  std::optional<DiffusiveTerms> diffusion_;
  Field diffusive_rates_;
  Field row_;
  std::vector<int> changed_;  ///< of the variables that have rates
};

}  // namespace halfmoon::fluid
