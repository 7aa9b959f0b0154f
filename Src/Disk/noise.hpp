#pragma once

#include "Step/operator.hpp"

namespace halfmoon {

/// Seeds instabilities with random velocities, once the disk has found its balance.
class Noise final : public Operator {
 public:
  explicit Noise(const OperatorContext& context)
      : mesh_(context.mesh),
        matter_(context.matter),
        mach_number_(context.config.disk.ready.value().noise) {}

  static bool is_used(const Config& config) {
    return config.disk.ready && config.disk.ready->noise > 0;
  }

  void begin() override;
  double advance(const Interval& /*interval*/) override { return no_limit; }
  bool takes_steps() const override { return false; }

 private:
  const Mesh& mesh_;
  Matter& matter_;
  double mach_number_;
};

}  // namespace halfmoon
