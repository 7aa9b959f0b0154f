// dy/dt = f(y) for a positive y, in a pack of cells that each take their own steps.
#pragma once

#include <optional>

#include "Core/simd.hpp"

namespace halfmoon::fluid {

/// By the third-order pair of Bogacki & Shampine (1989). `rate(y, working)` need only be right in
/// the lanes that are working. A lane stops once it has fallen to `least`. Returns nothing if one
/// needs too many steps.
template <class Rate>
std::optional<Pack> integrate_adaptively(Pack y, Pack least, Mask working, double dt, Rate rate) {
  constexpr double tolerance = 1e-6;
  constexpr int most_steps = 100000;
  Pack left(dt);
  Pack step(dt);
  Pack first = rate(y, working);
  for (int count = 0; count < most_steps; ++count) {
    working = working && left > Pack(0.0) && (y > least || first > Pack(0.0));
    if (!any(working)) return y;
    // No trial value strays far from y, so all stay positive.
    step = min(min(step, left), 0.25 * y / (abs(first) + tiny));
    const auto at = [&](Pack slope) { return max(y + step * slope, 0.1 * y); };
    const Pack second = rate(at(0.5 * first), working);
    const Pack third = rate(at(0.75 * second), working);
    const Pack result = at((2.0 * first + 3.0 * second + 4.0 * third) * (1.0 / 9.0));
    const Pack last = rate(result, working);
    const Pack error =
        step * abs(-5.0 * first + 6.0 * second + 8.0 * third - 9.0 * last) / (72 * tolerance * y);
    const Mask is_accepted = working && error <= Pack(1.0);
    y = select(is_accepted, result, y);
    first = select(is_accepted, last, first);
    left = select(is_accepted, left - step, left);
    step *= clamp(0.9 * inverse_sqrt(sqrt(error) + 1e-8), Pack(0.1), Pack(5.0));
  }
  return std::nullopt;
}

}  // namespace halfmoon::fluid
