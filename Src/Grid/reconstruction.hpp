// Face values from cell averages. A scheme is a type with a `reach` and a function `faces`, which
// takes the 2 reach + 1 values around a pack of cells.
#pragma once

#include <array>

#include "Core/grid_config.hpp"
#include "Grid/limiters.hpp"
#include "Grid/stencil.hpp"

namespace halfmoon::reconstruction {

struct Faces {
  Pack lower;
  Pack upper;
};

template <int Reach>
using Values = std::array<Pack, 2 * Reach + 1>;

/// The values around the pack at `cell`, whose neighbours lie `stride` doubles away.
template <int Reach>
HALFMOON_INLINE Values<Reach> gather(const double* cell, std::ptrdiff_t stride) {
  Values<Reach> values;
#pragma GCC unroll 5
  for (int n = -Reach; n <= Reach; ++n) values[n + Reach] = load(cell + n * stride);
  return values;
}

/// The weights of the pack of cells that starts at `i`.
struct Weights {
  const StencilRow& row;
  int i;

  HALFMOON_INLINE Pack operator[](int weight) const { return load(row.at(weight, i)); }
  HALFMOON_INLINE Pack backward(const Values<1>& v) const {
    return (v[1] - v[0]) * (*this)[StencilRow::backward];
  }
  HALFMOON_INLINE Pack forward(const Values<1>& v) const {
    return (v[2] - v[1]) * (*this)[StencilRow::forward];
  }
  HALFMOON_INLINE Faces extrapolate(Pack mean, Pack lower_slope, Pack upper_slope) const {
    return {mean - lower_slope * (*this)[StencilRow::to_lower],
            mean + upper_slope * (*this)[StencilRow::to_upper]};
  }
};

struct Flat {
  static constexpr int reach = 0;
  HALFMOON_INLINE static Faces faces(const Values<0>& v, const Weights& /*weights*/) {
    return {v[0], v[0]};
  }
};

template <class SlopeLimiter>
struct Linear {
  static constexpr int reach = 1;
  HALFMOON_INLINE static Faces faces(const Values<1>& v, const Weights& weights) {
    const Pack slope = SlopeLimiter::slope(weights.backward(v), weights.forward(v));
    return weights.extrapolate(v[1], slope, slope);
  }
};

}  // namespace halfmoon::reconstruction
