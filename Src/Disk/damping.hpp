// Zones along the sides of the grid that swallow waves (de Val-Borro et al. 2006).
#pragma once

#include "Grid/rings.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

/// Relaxes the density and the velocity of gas and dust, and the temperature unless radiation sets
/// it, at a rate that rises as a parabola into each zone. The solution is exact, so any step will
/// do.
class Damping final : public Operator {
 public:
  explicit Damping(const OperatorContext& context);

  static bool is_used(const Config& config) {
    return config.disk.damping.target != DampingConfig::Target::none;
  }
  static std::int64_t memory_needed(const Config& config, const Shape& shape);

  double advance(const Interval& interval) override;

 private:
  /// Where the targets of the gas begin, and from 1 on those of the dust fluids.
  int first_target(int fluid) const;
  void find_means();
  void relax_fluid(int density, int goal, bool thermal);
  const double* target(int variable, int j, int k) const;

  const Mesh& mesh_;
  Matter& matter_;
  int phi_;
  bool relaxes_temperature_;
  RowTable rates_;
  RowTable shares_;  ///< of the way to the target, in this step
  const Field* start_ = nullptr;
  std::optional<Rings> rings_;
  RowTable means_;
};

}  // namespace halfmoon
