// Moving values between a level of the multigrid and the next coarser one.
#pragma once

#include "Radiation/Implicit/Multigrid/level.hpp"

namespace halfmoon::radiation {

/// A coarse cell may reach one cell beyond its rank's fine ones, so ghost cells must be filled.
class Coarsening {
 public:
  Coarsening(Level& fine, Level& coarse);

  /// Sums `count` variables over the children of each coarse cell, in a fixed order.
  void sum_cells(int from, int to, int count);
  /// The same for the conductances of the lower faces along `axis`.
  void sum_faces(int axis, int first, int count);
  /// Adds each coarse cell's value to its children.
  void add_to_children(int first, int count);

 private:
  Box children_of(int j, int k) const;
  void sum_along_x1(const float* sums, float* result) const;

  Level& fine_;
  Level& coarse_;
  // For each axis, in this rank's indices:
  std::array<std::vector<int>, 3> first_child_;
  std::array<std::vector<int>, 3> parent_;
  /// For each fine face that is also a coarse one: how much of the gap across the face before it
  /// and the face after it lies between the middles of the coarse cells, and by what share of
  /// its own gap those are further apart.
  std::array<std::vector<float>, 3> share_before_;
  std::array<std::vector<float>, 3> share_after_;
  std::array<std::vector<float>, 3> stretch_;
  bool merges_x1_;
  std::vector<float> row_;
};

}  // namespace halfmoon::radiation
