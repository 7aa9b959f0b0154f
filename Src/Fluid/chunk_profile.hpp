// The profile within a chunk of cells, from the means of five chunks in a row.
#pragma once

#include <array>

#include "Grid/limiters.hpp"

namespace halfmoon::fluid {

class ChunkProfile {
 public:
  /// `order` is RING_AVERAGE_REC. With 5, the profile is the quartic that has those means where
  /// they are smooth, and turns into the limited line as the higher differences outgrow the lower.
  ChunkProfile(const std::array<Pack, 5>& means, int order) {
    const auto [far_left, left, own, right, far_right] = means;
    if (order > 1) terms_[0] = limiter::VanLeer::slope(own - left, right - own);
    if (order < 5) return;
    const Pack first = 0.5 * (right - left);
    const Pack second = right + left - 2.0 * own;
    const Pack third = 0.5 * (far_right - far_left) - 2.0 * first;
    const Pack fourth = far_right + far_left - 2.0 * own - 4.0 * second;
    const Pack roughness =
        (square(third) + square(fourth)) / (square(first) + square(second) + tiny);
    const Pack share = clamp(2.0 - 2.0 * roughness, Pack(0.0), Pack(1.0));
    terms_ = {terms_[0] + share * (first - terms_[0]), share * second, share * third,
              share * fourth};
  }

  /// The mean of one of `cells` equal parts, less that of the chunk.
  Pack excess(int cell, int cells) const {
    const double count = cells;
    return count * (integral((cell + 1) / count - 0.5) - integral(cell / count - 0.5));
  }

 private:
  /// Of the excess, from the chunk's lower end at -1/2 to x: Bessel's interpolation formula.
  Pack integral(double x) const {
    const Pack higher = (x * x - 2.25) * (terms_[2] * (1.0 / 24) + terms_[3] * (x / 120));
    return (x * x - 0.25) * (0.5 * terms_[0] + terms_[1] * (x / 6) + higher);
  }

  std::array<Pack, 4> terms_{0.0, 0.0, 0.0, 0.0};
};

}  // namespace halfmoon::fluid
