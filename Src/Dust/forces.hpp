// What acts on the dust besides drag: gravity, the frame's rotation and the curvature of the grid.
#pragma once

#include "Dust/model.hpp"
#include "Grid/table.hpp"
#include "Step/divergence.hpp"

namespace halfmoon::dust {

/// The forces along a row. A pointer is null where there is no such force.
struct RowForces {
  /// The static potential, with the centrifugal one of the frame. Its work follows the mass fluxes.
  const double* potential = nullptr;
  ConstRows static_pull;
  /// ΩR. Dust that moves outwards keeps R v_φ + ΩR² (Kley 1998).
  const double* frame_speed = nullptr;
  ConstRows other_pull;

  // At the cells' sample points, in a curved grid.
  const double* radius = nullptr;
  const double* inverse_radius = nullptr;
  double spin = 0;  ///< Ω sin θ
  double cotangent = 0;
};

/// Dust drifts because the gas feels a force of a few thousandths of gravity that the dust does
/// not. So gravity and the centrifugal force are taken at one point, where they cancel exactly on a
/// circular orbit.
class Forces {
 public:
  /// Throws what the hooks throw, and so do the next two.
  Forces(const Model& model, const Divergence& divergence);

  void prepare(double time);
  /// Call for the fluids of a row in their order. The result lasts until the next call.
  RowForces on_row(const SharedStage& stage, int fluid, int j, int k);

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
  void find_own_pull(const SharedStage& stage, int fluid, int j, int k);

  const Model& model_;
  const Divergence& divergence_;
  Table potential_;
  Table frame_speed_;
  Table moving_potential_;
  RowTable static_pull_;
  bool has_static_pull_ = false;
  bool has_shared_pull_ = false;
  Line radius_;
  Line inverse_radius_;
  Field shared_pull_;  ///< this and the next are single rows
  Field own_pull_;
};

}  // namespace halfmoon::dust
