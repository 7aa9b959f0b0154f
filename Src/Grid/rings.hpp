// Means over the rings of cells along x2 or x3, with the same bits on any ranks.
#pragma once

#include "Grid/exact_sum.hpp"
#include "Grid/packs.hpp"
#include "Grid/row_table.hpp"

namespace halfmoon {

class Rings {
 public:
  /// With `with_ghosts`, the rings of ghost cells have means too.
  Rings(const Mesh& mesh, int axis, bool with_ghosts = false);

  /// One value for each ring.
  RowTable table(int variables = 1) const { return {mesh_.shape(), variables, axis_}; }

  /// Sets a variable of `means`. `value(first)` gives the pack of cells that starts at `first`.
  /// Collective.
  template <class Value>
  void find_means(Value value, RowTable& means, int variable = 0) {
    accumulate(shifts_, [&](Pack largest, Index first) { return max(largest, abs(value(first))); });
    share_bounds();
    accumulate(sums_, [&](Pack sum, Index first) {
      const Pack shift = load(shifts_.row(0, first[1], first[2]) + first[0]);
      return sum + rounded(shares_[first[axis_]] * value(first), shift);
    });
    share_sums(means, variable);
  }

 private:
  template <class Combine>
  void accumulate(RowTable& totals, Combine combine) {
    totals.field().fill(0);
    const int begin = cells_.begin[0] < 0 ? -line_doubles : 0;
    const int end = cells_.end[0];
    for_each_row(cells_, [&](int j, int k) {
      double* total = totals.row(0, j, k);
      for (int i = begin; i < end; i += lanes)
        store(total + i, combine(load(total + i), Index{i, j, k}));
    });
  }

  void share_bounds();
  void share_sums(RowTable& means, int variable);
  void combine_ranks(RowTable& values, double (*combine)(double, double)) const;

  const Mesh& mesh_;
  int axis_;
  Box cells_;
  Line shares_;  ///< of each cell in its ring
  RowTable shifts_;
  RowTable sums_;
};

/// The ranks whose blocks lie on the same rings as this one's, in their order along `axis`.
std::vector<int> ranks_along(const Mesh& mesh, int axis);

}  // namespace halfmoon
