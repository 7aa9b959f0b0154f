#include "Grid/reconstruction_rows.hpp"

#include "Grid/reconstruction.hpp"

namespace halfmoon {
namespace {

template <class Scheme>
void reconstruct_row(const ReconstructionRow& wanted, int first, int last) {
  const ReconstructionRow row = wanted;
  for (int n = first; n < last; ++n) {
    const double* cells = row.cells[n];
    double* lower = row.lower[n];
    double* upper = row.upper[n];
    for (int i = row.span.begin; i < row.span.end; i += lanes) {
      const reconstruction::Faces faces = Scheme::faces(
          reconstruction::gather<Scheme::reach>(cells + i, row.stride), {row.weights, i});
      store(lower + i, faces.lower);
      store(upper + i, faces.upper);
    }
  }
}

}  // namespace

bool is_even(const GridConfig& grid, int axis) {
  const std::vector<double>& edges = grid.edges[axis];
  const double width = (edges.back() - edges.front()) / grid.cells(axis);
  const auto is_odd = [&](double lower, double upper) {
    return std::abs(upper - lower - width) > 1e-10 * width;
  };
  return measure_of(grid.geometry, axis) == Measure::plain &&
         std::ranges::adjacent_find(edges, is_odd) == edges.end();
}

ReconstructionKernel reconstruction_kernel(Reconstruction method, Limiter limiter, bool even) {
  return reconstruction::visit(method, limiter, [&]<class Scheme>(Scheme scheme) {
    using Even = decltype(reconstruction::on_even_grid(scheme));
    return even ? &reconstruct_row<Even> : &reconstruct_row<Scheme>;
  });
}

void keep_positive(const ReconstructionRow& row, int variable) {
  const double* cells = row.cells[variable];
  double* lower = row.lower[variable];
  double* upper = row.upper[variable];
  const Span span = row.span;
  for (int i = span.begin; i < span.end; i += lanes) {
    const Mask is_spent = min(load(lower + i), load(upper + i)) <= Pack(0.0);
    if (!any(is_spent)) continue;
    store(lower + i, select(is_spent, load(cells + i), load(lower + i)));
    store(upper + i, select(is_spent, load(cells + i), load(upper + i)));
  }
}

}  // namespace halfmoon
