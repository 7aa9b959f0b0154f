// The characteristic waves of the primitive equations, for Roe's solver and for limiting.
// Amplitudes are dimensionless. The waves that steepen come first, the leftward one of each pair
// before the rightward one. Isothermal gas has δp = c²δρ, and so an entropy wave of no amplitude.
#pragma once

#include <type_traits>

#include "Fluid/Riemann/equations.hpp"

namespace halfmoon::fluid {

/// Sound, entropy and two shear waves.
class SoundWaves {
 public:
  static constexpr int count = 5;
  static constexpr int steepening = 2;
  using Amplitudes = std::array<Pack, count>;

  HALFMOON_INLINE SoundWaves(const Primitive& state, Pack /*bn*/, Pack sound_speed2)
      : rho_(state.rho),
        volume_(inverse(state.rho)),
        inverse_sound_(inverse_sqrt(sound_speed2)),
        sound_(sound_speed2 * inverse_sound_) {}

  /// Relative to the gas.
  HALFMOON_INLINE Amplitudes speeds() const { return {-sound_, sound_, 0.0, 0.0, 0.0}; }

  HALFMOON_INLINE Amplitudes project(const Primitive& change) const {
    const Pack compression = change.p * volume_ * square(inverse_sound_);
    const Pack mach = change.u * inverse_sound_;
    return {0.5 * (compression - mach), 0.5 * (compression + mach),
            change.rho * volume_ - compression, change.v * inverse_sound_,
            change.w * inverse_sound_};
  }

  HALFMOON_INLINE Primitive combine(const Amplitudes& a) const {
    const Pack compression = a[0] + a[1];
    return {rho_ * (compression + a[2]), sound_ * (a[1] - a[0]), sound_ * a[3], sound_ * a[4],
            rho_ * square(sound_) * compression};
  }

 private:
  Pack rho_;
  Pack volume_;
  Pack inverse_sound_;
  Pack sound_;
};

/// Fast, slow, entropy and Alfvén waves, normalised as by Roe & Balsara (1996) so that they stay
/// independent where their speeds coincide.
class MagneticWaves {
 public:
  static constexpr int count = 7;
  static constexpr int steepening = 4;
  using Amplitudes = std::array<Pack, count>;

  HALFMOON_INLINE MagneticWaves(const Primitive& state, Pack bn, Pack sound_speed2)
      : rho_(state.rho),
        inverse_root_density_(inverse_sqrt(state.rho)),
        inverse_sound_(inverse_sqrt(sound_speed2)),
        sound_(sound_speed2 * inverse_sound_),
        sign_(copysign(Pack(1.0), bn)) {
    // Fields and speeds are in units of √ρ c and c from here on.
    const Pack per_field = inverse_root_density_ * inverse_sound_;
    const Pack bv = state.bv * per_field;
    const Pack bw = state.bw * per_field;
    const Pack tangential2 = bv * bv + bw * bw;
    const Mask is_oblique = tangential2 > Pack(1e-200);
    const Pack inverse_tangential = select(is_oblique, inverse_sqrt(tangential2), Pack(0.0));
    along_v_ = select(is_oblique, bv * inverse_tangential, Pack(1.0));
    along_w_ = bw * inverse_tangential;

    alfven_ = abs(bn) * per_field;
    const Pack excess = 1.0 - (square(alfven_) + tangential2);
    const Pack splitting2 = square(excess) + 4.0 * tangential2;
    const Mask is_split = splitting2 > Pack(1e-190);
    const Pack inverse_splitting = select(is_split, inverse_sqrt(splitting2), Pack(0.0));
    const Pack fast2 = 1.0 + 0.5 * (splitting2 * inverse_splitting - excess);
    const Pack inverse_fast = inverse_sqrt(fast2);
    fast_ = fast2 * inverse_fast;
    slow_ = alfven_ * inverse_fast;

    // α_f² + α_s² = 1. The smaller comes from their product, since its square would cancel.
    const Pack larger2 = select(is_split, 0.5 + 0.5 * abs(excess) * inverse_splitting, Pack(1.0));
    const Pack inverse_larger = inverse_sqrt(larger2);
    const Pack larger = larger2 * inverse_larger;
    const Pack smaller = tangential2 * inverse_tangential * inverse_splitting * inverse_larger;
    alpha_fast_ = select(excess >= Pack(0.0), larger, smaller);
    alpha_slow_ = select(excess >= Pack(0.0), smaller, larger);
  }

  HALFMOON_INLINE Amplitudes speeds() const {
    const Pack fast = fast_ * sound_;
    const Pack slow = slow_ * sound_;
    const Pack alfven = alfven_ * sound_;
    return {-fast, fast, -slow, slow, 0.0, -alfven, alfven};
  }

  HALFMOON_INLINE Amplitudes project(const Primitive& change) const {
    const Pack per_field = inverse_root_density_ * inverse_sound_;
    const Pack per_velocity = sign_ * inverse_sound_;
    const Pack u = change.u * inverse_sound_;
    const Pack p = change.p * square(per_field);
    const Pack v_along = (change.v * along_v_ + change.w * along_w_) * per_velocity;
    const Pack v_across = (change.w * along_v_ - change.v * along_w_) * per_velocity;
    const Pack b_along = (change.bv * along_v_ + change.bw * along_w_) * per_field;
    const Pack b_across = (change.bw * along_v_ - change.bv * along_w_) * per_field;

    const Pack fast_even = alpha_fast_ * p + alpha_slow_ * b_along;
    const Pack slow_even = alpha_slow_ * p - alpha_fast_ * b_along;
    const Pack fast_odd = alpha_fast_ * fast_ * u - alpha_slow_ * slow_ * v_along;
    const Pack slow_odd = alpha_slow_ * slow_ * u + alpha_fast_ * fast_ * v_along;
    return {0.5 * (fast_even - fast_odd),
            0.5 * (fast_even + fast_odd),
            0.5 * (slow_even - slow_odd),
            0.5 * (slow_even + slow_odd),
            change.rho * square(inverse_root_density_) - p,
            0.5 * (b_across + v_across),
            0.5 * (b_across - v_across)};
  }

  HALFMOON_INLINE Primitive combine(const Amplitudes& a) const {
    const Pack fast_even = a[1] + a[0];
    const Pack fast_odd = a[1] - a[0];
    const Pack slow_even = a[3] + a[2];
    const Pack slow_odd = a[3] - a[2];
    const Pack p = alpha_fast_ * fast_even + alpha_slow_ * slow_even;
    const Pack u = alpha_fast_ * fast_ * fast_odd + alpha_slow_ * slow_ * slow_odd;
    const Pack v_along = alpha_fast_ * fast_ * slow_odd - alpha_slow_ * slow_ * fast_odd;
    const Pack b_along = alpha_slow_ * fast_even - alpha_fast_ * slow_even;
    const Pack v_across = a[5] - a[6];
    const Pack b_across = a[5] + a[6];

    const Pack field = rho_ * inverse_root_density_ * sound_;
    const Pack velocity = sign_ * sound_;
    return {rho_ * (p + a[4]),
            sound_ * u,
            velocity * (v_along * along_v_ - v_across * along_w_),
            velocity * (v_along * along_w_ + v_across * along_v_),
            square(field) * p,
            field * (b_along * along_v_ - b_across * along_w_),
            field * (b_along * along_w_ + b_across * along_v_)};
  }

 private:
  Pack rho_;
  Pack inverse_root_density_;
  Pack inverse_sound_;
  Pack sound_;
  Pack sign_;
  Pack along_v_;  ///< the unit vector of the tangential field
  Pack along_w_;
  Pack alfven_;
  Pack fast_;
  Pack slow_;
  Pack alpha_fast_;
  Pack alpha_slow_;
};

template <bool Magnetic>
using Waves = std::conditional_t<Magnetic, MagneticWaves, SoundWaves>;

}  // namespace halfmoon::fluid
