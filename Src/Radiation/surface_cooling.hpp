// The radiation of a flat disk, which has no vertical direction to transport it along.
#pragma once

#include "Radiation/Opacity/mixture_table.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

/// Each column relaxes to the temperature T_irr that starlight alone gives it:
///   c_v Σ dT/dt = -2σ (T⁴ - T_irr⁴)/τ_eff,   τ_eff = 3τ_R/8 + √3/4 + 1/(4τ_P)   (Hubeny 1990),
/// where τ = κΣ/2 with the Rosseland and the Planck mean. Any step is stable.
class SurfaceCooling final : public Operator {
 public:
  explicit SurfaceCooling(const OperatorContext& context);

  static bool is_used(const Config& config) { return config.disk.cools_at_surface(); }

  double advance(const Interval& interval) override;

 private:
  const Mesh& mesh_;
  Matter& matter_;
  double kelvin_;    ///< T over p/ρ
  double emission_;  ///< 2σ/c_v
  radiation::GroupTable opacities_;
  Field abundances_;
  std::optional<radiation::MixtureTable> mixture_;
  Line irradiated_;  ///< T_irr
};

}  // namespace halfmoon
