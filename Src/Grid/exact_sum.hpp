// Sums of reals that do not depend on their order, and so not on the ranks.
#pragma once

#include "Core/simd.hpp"
#include "Grid/communicator.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon {

/// For `count` terms on all ranks together, none of them larger in size than `bound`.
inline double exact_sum_shift(double bound, std::int64_t count) {
  return std::ldexp(3.0, std::ilogb(std::max(bound, tiny) * static_cast<double>(count)) + 1);
}

/// To a grid so coarse that no sum of such terms is rounded again (Demmel & Nguyen 2013).
HALFMOON_INLINE Pack rounded(Pack terms, Pack shift) { return (terms + shift) - shift; }

class ExactSum {
 public:
  ExactSum(double bound, std::int64_t count) : shift_(exact_sum_shift(bound, count)) {}

  HALFMOON_INLINE void add(Pack terms) { total_ += rounded(terms, shift_); }
  /// This rank's.
  double part() const { return sum_of_lanes(total_); }

 private:
  Pack shift_;
  Pack total_ = Pack(0.0);
};

/// Turns each rank's parts into the sums over the mesh. Collective.
inline void add_parts(const Mesh& mesh, std::span<double> parts) {
  if (mesh.team_start() != 0) std::ranges::fill(parts, 0.0);
  parallel::sum_in_place(parts);
}

}  // namespace halfmoon
