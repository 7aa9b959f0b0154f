// Drag between the gas and any number of fluids, over the time h from the start of a step.
//
// With Z the matrix of drag times h, and δv what the other forces alone would have done,
//
//   v(h) = v(0) + Re (1 - aZ)⁻¹ (Z v(0) + δv),     a = (1 + i)/2.
//
// This is Rosenbrock's (1963) complex scheme. It is of second order, a slip decays as
// 1/(1 + z + z²/2) and so never overshoots, and a steady drift is kept exactly at any z = h/t_s.
// Fluids feel each other only through the gas, so the solve takes two sums over them.
#pragma once

#include "Core/triple.hpp"

namespace halfmoon::dust {

template <class T>
struct Complex {
  T real;
  T imaginary;
};

/// One fluid's part.
template <class T>
struct DraggedFluid {
  /// az/(1 + az): how much of the gas's own change it follows.
  Complex<T> following;
  Triple<T> gain;  ///< in velocity, if the gas did not give way
};

template <class T>
class Drag {
 public:
  /// `slip` is the fluid's velocity less the gas's at the start, and `lead` the same of δv.
  HALFMOON_INLINE DraggedFluid<T> add(T z, T dust_to_gas, const Triple<T>& slip,
                                      const Triple<T>& lead) {
    const T half = 0.5 * z * inverse(1.0 + z * (1.0 + 0.5 * z));
    const Complex<T> following{half + half * z, half};
    const Complex<T> grip{following.real + half, -half * z};  // z/(1 + az)
    DraggedFluid<T> fluid{following};
    load_.real += dust_to_gas * following.real;
    load_.imaginary += dust_to_gas * following.imaginary;
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const T loss = grip.real * slip[c] + following.real * lead[c];
      fluid.gain[c] = -loss;
      push_[c].real += dust_to_gas * loss;
      push_[c].imaginary +=
          dust_to_gas * (grip.imaginary * slip[c] + following.imaginary * lead[c]);
    });
    return fluid;
  }

  /// Once all fluids are added: lets the gas give way.
  HALFMOON_INLINE void solve() {
    const T per_size = inverse(square(load_.real) + square(load_.imaginary));
    const Complex<T> per_load{load_.real * per_size, -load_.imaginary * per_size};
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      push_[c] = {push_[c].real * per_load.real - push_[c].imaginary * per_load.imaginary,
                  push_[c].real * per_load.imaginary + push_[c].imaginary * per_load.real};
    });
  }

  /// What drag adds to a component of a fluid's velocity. The gas loses the same momentum.
  HALFMOON_INLINE T gain(const DraggedFluid<T>& fluid, int c) const {
    return fluid.gain[c] + fluid.following.real * push_[c].real -
           fluid.following.imaginary * push_[c].imaginary;
  }

 private:
  Complex<T> load_{T(1.0), T(0.0)};  ///< the mass that moves with the gas, over the gas's own
  std::array<Complex<T>, 3> push_{{{T(0.0), T(0.0)}, {T(0.0), T(0.0)}, {T(0.0), T(0.0)}}};
};

/// The same for a single fluid, whose slip then decays by itself, at z (1 + ρ_dust/ρ_gas).
template <class T>
class LoneDrag {
 public:
  HALFMOON_INLINE DraggedFluid<T> add(T z, T dust_to_gas, const Triple<T>& slip,
                                      const Triple<T>& lead) const {
    const T whole = z + z * dust_to_gas;
    const T half = -0.5 * z * inverse(1.0 + whole * (1.0 + 0.5 * whole));
    const T of_lead = half + half * whole;
    DraggedFluid<T> fluid{};
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      fluid.gain[c] = (of_lead + half) * slip[c] + of_lead * lead[c];
    });
    return fluid;
  }
  HALFMOON_INLINE void solve() {}
  HALFMOON_INLINE T gain(const DraggedFluid<T>& fluid, int c) const { return fluid.gain[c]; }
};

}  // namespace halfmoon::dust
