// Multigrid for the diffusion of several groups that all trade energy with the gas.
//
// With e for a group's unknown and t for that of the gas, each cell has the equations
//
//   Σ_faces conductance (e - e_beyond) + leak e + absorption e - emission t = source   (each group)
//   Σ_groups (emission t - absorption e) + capacity t = total_source - Σ_groups source.
//
// In opaque cells, absorption and emission are far larger than what is left of them. No formula
// here subtracts them, and so single precision is enough at any optical depth.
#pragma once

#include <deque>

#include "Radiation/Implicit/Multigrid/coarsening.hpp"

namespace halfmoon::radiation {

class Multigrid {
 public:
  /// The variables of which each group has one.
  enum class Term {
    solution,
    spare,
    source,  ///< is overwritten by what the cell would hold if its neighbours held nothing
    per_diagonal,
    absorption,
    emission,
    leak,
    conductance,  ///< of the lower face along the first active axis; the other axes follow
  };
  /// The variables of the gas.
  enum class GasTerm { capacity, total_source, per_diagonal, count };

  Multigrid(const Mesh& mesh, int groups);

  static std::size_t floats_for(const Shape& shape, int groups);

  // Rows of the finest level. Beyond their last cell they must be filled with 0, as must the
  // conductances of those sides of the domain that are not periodic.
  float* row(Term term, int group, int j, int k) {
    return levels_.front().row(index(term) + group, j, k);
  }
  float* row(GasTerm term, int j, int k) { return levels_.front().row(index(term), j, k); }
  float* conductance_row(int active_axis, int group, int j, int k) {
    return row(Term::conductance, active_axis * groups_ + group, j, k);
  }
  const std::vector<int>& active_axes() const { return axes_; }

  /// One V-cycle from a guess of 0. The result has the same bits on any ranks. Collective.
  void solve();

 private:
  template <int Dimensions>
  class Cycle;

  /// That of the first group.
  int index(Term term) const { return static_cast<int>(term) * groups_; }
  int index(GasTerm term) const {
    return index(Term::conductance) + static_cast<int>(axes_.size()) * groups_ +
           static_cast<int>(term);
  }

  int groups_;
  bool is_split_;
  std::vector<int> axes_;
  std::deque<Level> levels_;
  std::deque<Coarsening> coarsenings_;
};

}  // namespace halfmoon::radiation
