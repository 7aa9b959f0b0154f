// How large an error is over the whole domain, for convergence tests.
#pragma once

#include <functional>
#include <string>

#include "Grid/mesh.hpp"

namespace halfmoon {

struct ErrorNorms {
  double mean = 1;
  double largest = 1;
  std::string where;  ///< the largest is

  /// In units of what `tolerance` allows: that in the mean, and ten times that in any cell.
  double excess(double tolerance) const { return std::max(mean, largest / 10) / tolerance; }
};

/// The mean over cells of values that count as at most 1 in size. It is summed in integers, so
/// that it is the same on any number of ranks. Collective.
double exact_mean(const Mesh& mesh, const std::function<double(Index)>& value_at);

/// Of the error's size. Collective.
ErrorNorms norms_of(const Mesh& mesh, const std::function<double(Index)>& error_at);

}  // namespace halfmoon
