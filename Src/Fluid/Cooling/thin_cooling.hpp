// COOLING, and the sources that PLUTO's folders split off beside it.
#pragma once

#include "Step/operator.hpp"

namespace halfmoon {

/// Only the pressure changes, and not in the cells that an internal boundary holds.
class ThinCooling final : public Operator {
 public:
  explicit ThinCooling(const OperatorContext& context);
  ~ThinCooling() override;

  /// Only the problem's code knows whether it has sources.
  static bool is_used(const Config& /*config*/) { return true; }

  bool takes_steps() const override { return parts_ != nullptr; }
  double advance(const Interval& interval) override;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace halfmoon
