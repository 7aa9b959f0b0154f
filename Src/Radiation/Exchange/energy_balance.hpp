// The implicit exchange of energy as one equation for the temperature, at a cost linear in the
// number of groups. With ζ = ĉ Δt ρκ, a group ends at E = (E′ + ζB)/(1 + ζ), so T solves
//
//   c_v T + W Σ ρκ B/(1 + ζ)  =  Q + W Σ ρκ E′/(1 + ζ),     W = c Δt,
//
// where Q is the gas's energy before the exchange. All terms are positive. Equilibrium is c_v = 0.
#pragma once

#include "Radiation/Exchange/media.hpp"

namespace halfmoon::radiation {

/// The two sides of the equation at one temperature.
struct Balance {
  Pack loss;
  Pack gain;
  Pack radiative_slope;  ///< d(loss - gain)/dT, less c_v
};

struct GasInput {
  Pack heat_capacity;  ///< per volume
  Pack energy;         ///< Q
  double weight;       ///< W
};

template <class Medium>
HALFMOON_INLINE Balance balance_at(const Medium& medium, const GasInput& gas,
                                   const GroupInput* groups, Pack temperature) {
  Pack emitted(0.0);
  Pack absorbed(0.0);
  Pack slope(0.0);
  for (int g = 0; g < medium.groups(); ++g) {
    const auto [planck, absorption] = medium.emission(g);
    const Pack damping = inverse(1.0 + groups[g].step * absorption.value);
    const Pack coupling = absorption.value * damping;
    emitted += coupling * planck.value;
    absorbed += coupling * groups[g].energy;
    slope += coupling * planck.slope +
             absorption.slope * square(damping) * (planck.value - groups[g].energy);
  }
  return {gas.heat_capacity * temperature + gas.weight * emitted,
          gas.energy + gas.weight * absorbed, gas.weight * slope};
}

struct IterationLimits {
  double tolerance;
  int iterations;
  bool fixed_point;
};

/// The paper's fixed-point iteration takes T from the gas's energy, which is Newton's method
/// without the radiative slope. It diverges where that slope exceeds c_v, so such cells keep it.
HALFMOON_INLINE Pack iteration_slope(const Balance& balance, Pack heat_capacity, bool fixed_point) {
  const Pack newton = heat_capacity + balance.radiative_slope;
  if (!fixed_point) return newton;
  return select(abs(balance.radiative_slope) < 0.5 * heat_capacity, heat_capacity, newton);
}

/// Far from the root, the loss is close to a power of T, and the step is taken in logarithms.
[[gnu::noinline]] inline Pack power_law_step(Pack loss, Pack gain, Pack slope, Pack temperature) {
  loss = max(loss, Pack(tiny));
  const Pack exponent = max(temperature * slope / loss, Pack(1.0));
  const Pack ratio = clamp(gain / loss, Pack(1e-100), Pack(1e100));
  return temperature * xsimd::exp(clamp(xsimd::log(ratio) / exponent, Pack(-7.0), Pack(7.0)));
}

/// The temperatures known to lie below and above the root.
struct Bracket {
  Pack low = Pack(0.0);
  Pack high = Pack(std::numeric_limits<double>::infinity());

  HALFMOON_INLINE Pack middle() const {
    return select(low > Pack(0.0), sqrt(low * min(high, 16.0 * low)), 0.25 * high);
  }
};

struct Root {
  Pack temperature;
  Balance balance;
  Mask converged;
  Pack iterations;
};

/// Each lane stops by its own test, and the medium is left at the root.
template <class Medium>
HALFMOON_INLINE Root find_temperature(Medium& medium, const GasInput& gas, const GroupInput* groups,
                                      Pack temperature, Mask wanted,
                                      const IterationLimits& limits) {
  Bracket bracket;
  Mask open = wanted;
  Pack iterations(0.0);
  for (int n = 0;; ++n) {
    medium.set_temperature(temperature);
    Balance balance = balance_at(medium, gas, groups, temperature);
    const Pack surplus = balance.gain - balance.loss;
    const Pack slope = iteration_slope(balance, gas.heat_capacity, limits.fixed_point);
    const Pack tolerance = limits.tolerance * temperature;
    // The first step is always taken, or a slow change would never reach the temperature.
    if (n > 0) {
      const Mask converged =
          (abs(surplus) <= tolerance * slope) | (bracket.high - bracket.low < tolerance);
      open = open & ~converged;
      if (!any(open) || n >= limits.iterations) return {temperature, balance, ~open, iterations};
    }

    bracket.low = select(surplus > Pack(0.0), temperature, bracket.low);
    bracket.high = select(surplus < Pack(0.0), temperature, bracket.high);
    Pack next = temperature + surplus * inverse(max(slope, Pack(tiny)));
    const Mask far = open & (abs(surplus) > 0.25 * min(balance.loss, temperature * slope));
    if (any(far)) [[unlikely]] {
      next = select(far, power_law_step(balance.loss, balance.gain, slope, temperature), next);
    }
    // Opacities with jumps can trap Newton's method, so a long search bisects every other time.
    const Mask astray =
        open & (Mask(n > 40 && n % 2 == 0) | (next < bracket.low) | (next > bracket.high));
    if (any(astray)) [[unlikely]] {
      next = select(astray, bracket.middle(), next);
    }
    temperature = select(open, next, temperature);
    iterations += select(open, Pack(1.0), Pack(0.0));
  }
}

}  // namespace halfmoon::radiation
