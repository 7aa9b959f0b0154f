// What a chord does to light. A line goes from cell to cell, so its lanes hold frequencies.
#pragma once

#include "Core/simd.hpp"
#include "Grid/field.hpp"

namespace halfmoon::radiation {

/// A few frequencies or groups. The noise of the lines is far above single precision's.
using Colours = xsimd::batch<float>;
inline constexpr int colour_lanes = static_cast<int>(Colours::size);
using ColourArray = std::vector<Colours, CacheLineAllocator<Colours>>;

inline int packs_for(int colours) { return (colours + colour_lanes - 1) / colour_lanes; }

inline float lane_of(const Colours& colours, int lane) {
  return std::bit_cast<std::array<float, Colours::size>>(colours)[lane];
}

inline double sum_of(const Colours& colours) {
  double sum = 0;
  for (int lane = 0; lane < colour_lanes; ++lane) sum += lane_of(colours, lane);
  return sum;
}

/// `value_of(lane)` in the lanes below `count`, and 0 in the others.
template <class Value>
Colours colours_from(int count, Value value_of) {
  std::array<float, Colours::size> values{};
  for (int lane = 0; lane < std::min(count, colour_lanes); ++lane)
    values[lane] = static_cast<float>(value_of(lane));
  return Colours::load_unaligned(values.data());
}

/// e^τ is taken as its series up to τ⁵. All four follow from that one, so energy is conserved.
struct Passage {
  HALFMOON_INLINE explicit Passage(Colours depth) {
    const Colours tau = xsimd::min(depth, Colours(1e5F));
    const Colours second = 0.5F + tau * (1.0F / 6 + tau * (1.0F / 24 + tau * (1.0F / 120)));
    const Colours first = 1.0F + tau * second;
    passed = 1.0F / (1.0F + tau * first);
    mean_passed = first * passed;
    taken = tau * mean_passed;
    mean_taken = tau * (first - second) * passed;
  }

  Colours passed;       ///< e^(-τ)
  Colours taken;        ///< 1 - e^(-τ)
  Colours mean_passed;  ///< along the chord: (1 - e^(-τ))/τ
  Colours mean_taken;   ///< 1 less that
};

}  // namespace halfmoon::radiation
