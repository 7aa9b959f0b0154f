#include "Grid/stencil.hpp"

#include <cmath>

#include "Grid/boundaries.hpp"

namespace halfmoon {
namespace {

using Four = std::array<double, 4>;
using Weights = std::array<double, StencilRow::count>;

/// One direction of the whole domain, continued beyond its ends.
struct Direction {
  const std::vector<double>& edges;
  Measure measure;

  double edge(int n) const { return extended_edge(edges, n); }
  double width(int n) const { return edge(n + 1) - edge(n); }

  /// Volume means of ((x - origin)/scale)^p over cell n, p = 0 to 3, by Gauss quadrature.
  Four moments(int n, double origin, double scale) const {
    Four sums{};
    for (const int node : {-1, 0, 1}) {
      const double x = edge(n) + width(n) * (1 + node * std::sqrt(0.6)) / 2;
      double term = (node == 0 ? 8 : 5) * jacobian(measure, x);
      for (double& sum : sums) {
        sum += term;
        term *= (x - origin) / scale;
      }
    }
    return {1, sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0]};
  }
};

/// Weights of the four cells around edge n that are exact for cubics.
Four cubic_weights(const Direction& direction, int n) {
  std::array<Four, 4> matrix{};
  for (int cell = 0; cell < 4; ++cell) {
    const Four moments = direction.moments(n - 2 + cell, direction.edge(n), direction.width(n));
    for (int power = 0; power < 4; ++power) matrix[power][cell] = moments[power];
  }
  // Gauss-Jordan. The leading minors are Vandermonde-like and never vanish, so no pivoting.
  Four weights{1, 0, 0, 0};
  for (int pivot = 0; pivot < 4; ++pivot) {
    for (int row = 0; row < 4; ++row) {
      if (row == pivot) continue;
      const double factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (int cell = 0; cell < 4; ++cell) matrix[row][cell] -= factor * matrix[pivot][cell];
      weights[row] -= factor * weights[pivot];
    }
  }
  for (int cell = 0; cell < 4; ++cell) weights[cell] /= matrix[cell][cell];
  return weights;
}

Weights own_weights(const Direction& direction, int n) {
  const auto centroid = [&](int cell) {
    return direction.moments(cell, direction.edge(n), direction.width(n))[1];
  };
  Weights weights{};
  weights[StencilRow::backward] = 1 / (centroid(n) - centroid(n - 1));
  weights[StencilRow::forward] = 1 / (centroid(n + 1) - centroid(n));
  weights[StencilRow::to_lower] = centroid(n);
  weights[StencilRow::to_upper] = 1 - centroid(n);
  std::ranges::copy(cubic_weights(direction, n), &weights[StencilRow::lower_cubic]);
  std::ranges::copy(cubic_weights(direction, n + 1), &weights[StencilRow::upper_cubic]);
  return weights;
}

Weights weights_of(const GridConfig& grid, int axis, int n) {
  const Direction direction{grid.edges[axis], measure_of(grid.geometry, axis)};
  const int cells = grid.cells(axis);
  if (n >= 0 && n < cells) return own_weights(direction, n);
  const BoundaryKind kind = grid.boundary(side_of(axis, n >= cells));
  if (kind == BoundaryKind::periodic) return own_weights(direction, (n % cells + cells) % cells);
  if (!is_mirror(kind)) return own_weights(direction, n);

  Weights weights = own_weights(direction, n < 0 ? -1 - n : 2 * cells - 1 - n);
  std::swap(weights[StencilRow::backward], weights[StencilRow::forward]);
  std::swap(weights[StencilRow::to_lower], weights[StencilRow::to_upper]);
  std::reverse(weights.begin() + StencilRow::lower_cubic, weights.end());
  return weights;
}

}  // namespace

Stencils::Stencils(const Mesh& mesh) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    const int cells = mesh.shape().cells[axis];
    const int ghosts = mesh.shape().ghosts[axis];
    const Shape shape = axis == 0 ? Shape{{cells, 1, 1}, {ghosts, 0, 0}}
                                  : Shape{{line_doubles, cells, 1}, {0, ghosts, 0}};
    Field& field = weights_[axis] = Field(shape, StencilRow::count);
    for (int n = -ghosts; n < cells + ghosts; ++n) {
      const Weights weights = weights_of(mesh.config(), axis, mesh.axis(axis).offset + n);
      for (int w = 0; w < StencilRow::count; ++w) {
        if (axis == 0) {
          field.row(w)[n] = weights[w];
        } else {
          std::fill_n(field.row(w, n), line_doubles, weights[w]);
        }
      }
    }
  }
}

}  // namespace halfmoon
