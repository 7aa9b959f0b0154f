// What acts on the dust besides drag: gravity, the frame's rotation and the curvature of the grid.
#pragma once

#include "Dust/column.hpp"
#include "Dust/model.hpp"
#include "Grid/scaled_line.hpp"
#include "Grid/table.hpp"

namespace halfmoon::dust {

/// The forces along a row. A pointer is null where there is no such force.
struct RowForces {
  /// The static potential, with the centrifugal one of the frame. Its work follows the mass fluxes.
  const double* potential = nullptr;
  const double* static_pull = nullptr;
  /// ΩR. Dust that moves outwards keeps R v_φ + ΩR² (Kley 1998).
  const double* frame_speed = nullptr;
  const double* other_pull = nullptr;
  std::ptrdiff_t to_next_fluid = 0;  ///< in `other_pull`; 0 if all feel the same

  // At the cells' sample points, in a curved grid.
  const double* radius = nullptr;
  const double* inverse_radius = nullptr;
  double spin = 0;  ///< Ω sin θ
  double cotangent = 0;
  int phi = -1;  ///< the component along the orbit
  bool is_spherical = false;

  bool has_any() const { return phi >= 0 || static_pull != nullptr || other_pull != nullptr; }
  HALFMOON_INLINE Triple<Pack> other(int fluid, const Column& at) const {
    return at.triple_in(other_pull + fluid * to_next_fluid);
  }

  /// The acceleration. Its part along φ that keeps the angular momentum is left out unless
  /// `with_spin`, since fluxes with a lever arm hold it.
  HALFMOON_INLINE Triple<Pack> pull(int fluid, const Triple<Pack>& v, const Column& at, int i,
                                    bool with_spin) const {
    Triple<Pack> sum{0.0, 0.0, 0.0};
    if (static_pull != nullptr) sum = at.triple_in(static_pull);
    if (other_pull != nullptr) {
      const Triple<Pack> more = other(fluid, at);
      unrolled<3>([&](auto c) HALFMOON_LAMBDA { sum[c] += more[c]; });
    }
    if (phi < 0) return sum;
    const Pack per_radius = load(inverse_radius + i);
    const Pack of_frame = spin * load(radius + i);
    const Pack orbital = (phi == 1 ? v[1] : v[2]) + of_frame;
    const Pack outward = is_spherical ? v[0] + cotangent * v[1] : v[0];
    sum[0] += per_radius * square(orbital);
    if (is_spherical) {
      sum[0] += per_radius * square(v[1]);
      sum[1] += per_radius * (cotangent * square(orbital) - v[0] * v[1]);
    }
    const Pack braking = with_spin ? per_radius * outward * (orbital + of_frame) : Pack(0.0);
    if (with_spin && phi == 1) sum[1] -= braking;
    if (with_spin && phi == 2) sum[2] -= braking;
    return sum;
  }
};

/// Dust drifts because the gas feels a force of a few thousandths of gravity that the dust does
/// not. So gravity and the centrifugal force are taken at one point, where they cancel exactly on a
/// circular orbit.
class Forces {
 public:
  /// Throws what the hooks throw, and so do the next two.
  explicit Forces(const Model& model);

  void prepare(double time);
  /// The result lasts until the next call.
  RowForces on_row(const Blend& state, int j, int k);

  /// On the lower faces along `axis`, or null.
  const double* potential(int axis, int j, int k) const {
    return potential_ ? potential_.row(axis, j, k) : nullptr;
  }
  const double* frame_speed(int axis, int j, int k) const {
    return frame_speed_ ? frame_speed_.row(axis, j, k) : nullptr;
  }

 private:
  void tabulate_pull(const Table::Function& potential);
  bool find_shared_pull(int j, int k);
  void find_own_pull(const Blend& state, int fluid, bool has_shared, int j, int k);

  const Model& model_;
  Table potential_;
  Table frame_speed_;
  Table moving_potential_;
  RowTable static_pull_;
  bool has_static_pull_ = false;
  double time_ = 0;
  Line radius_;
  Line inverse_radius_;
  Field shared_pull_;  ///< this and the next are single rows
  Field own_pull_;
};

}  // namespace halfmoon::dust
