#pragma once

#include "Fluid/model.hpp"
#include "Grid/packs.hpp"
#include "Grid/row_table.hpp"
#include "Step/force_balance.hpp"

namespace halfmoon::fluid {

/// Whether WELL_BALANCED acts along an axis: along all that are active but φ.
bool is_balanced(const Model& model, int axis);

/// Whether the ghosts beyond a side are mere copies or mirror images. No force acts across it.
bool is_sealed(const GridConfig& grid, Side side);

/// What the balance needs to know of the grid and the hooks, ghosts included.
class Climbs {
 public:
  /// Throws what the hooks throw.
  explicit Climbs(const Model& model);

  /// Across a pack of lower faces along `axis`.
  HALFMOON_INLINE Climb<Pack> at(int axis, Index first) const {
    const auto part = [&](int n) HALFMOON_LAMBDA {
      return load(values_.row(1 + 3 * axis + n, first[1], first[2]) + first[0]);
    };
    return {part(0), part(1), part(2)};
  }
  /// p/ρ of isothermal gas.
  const double* temperature(int j, int k) const { return values_.row(0, j, k); }
  /// The speed of a rotating frame.
  const double* frame_speed(int j, int k) const { return frame_speed_.row(0, j, k); }

 private:
  RowTable values_;
  RowTable frame_speed_;
};

}  // namespace halfmoon::fluid
