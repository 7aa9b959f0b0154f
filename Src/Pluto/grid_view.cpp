#include "Pluto/grid_view.hpp"

#include <tuple>

#include "Fluid/Magnetic/staggered.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::pluto {
namespace {

/// The words OUTFLOW to USERDEF count from 1, in the order of `BoundaryKind`.
int boundary_word(const Mesh& mesh, Side side) {
  const int axis = axis_of(side);
  const bool at_end = is_upper(side) ? mesh.block().end[axis] == mesh.domain().end[axis]
                                     : mesh.block().begin[axis] == 0;
  return at_end ? static_cast<int>(mesh.config().boundary(side)) + 1 : 0;
}

}  // namespace

GridView::GridView(const Mesh& mesh, bool shows_axes)
    : mesh_(mesh), cells_(mesh.shape().with_ghosts()), shows_axes_(shows_axes) {
  for (int axis = 0; axis < 3; ++axis) {
    describe_axis(axis);
    describe_metric(axis);
    axes_[axis] = axis_of_old(axis);
  }
  const auto spread = [](const int* values, long& x1, long& x2, long& x3) {
    std::tie(x1, x2, x3) = std::tie(values[0], values[1], values[2]);
  };
  spread(grid_.lbeg, IBEG, JBEG, KBEG);
  spread(grid_.lend, IEND, JEND, KEND);
  spread(grid_.np_int, NX1, NX2, NX3);
  spread(grid_.np_tot, NX1_TOT, NX2_TOT, NX3_TOT);
  NMAX_POINT = std::max({NX1_TOT, NX2_TOT, NX3_TOT});
  prank = parallel::rank();
  g_nprocs = parallel::size();
}

/// Loops over faces start at index -1.
template <class Value>
double* GridView::line(int axis, int cells, Value value_at) {
  const int ghosts = mesh_.shape().ghosts[axis];
  std::vector<double>& values = lines_.emplace_back();
  for (int n = -ghosts - 1; n <= cells + ghosts; ++n) values.push_back(value_at(n));
  return values.data() + 1;
}

void GridView::describe_axis(int d) {
  const Axis& axis = mesh_.axis(d);
  const std::vector<double>& edges = mesh_.config().edges[d];
  const int ghosts = mesh_.shape().ghosts[d];
  const int all = mesh_.config().cells(d);
  const auto line = [&](int cells, auto value_at) { return this->line(d, cells, value_at); };
  grid_.x[d] = line(axis.cells, [&](int n) { return axis.centre[n]; });
  grid_.xgc[d] = line(axis.cells, [&](int n) { return axis.centroid[n]; });
  grid_.xl[d] = line(axis.cells, [&](int n) { return axis.edge[n]; });
  grid_.xr[d] = line(axis.cells, [&](int n) { return axis.edge[n + 1]; });
  grid_.dx[d] = line(axis.cells, [&](int n) { return axis.width[n]; });
  grid_.inv_dx[d] = line(axis.cells, [&](int n) { return 1 / axis.width[n]; });
  const auto edge = [&](int n) { return extended_edge(edges, n); };
  grid_.x_glob[d] = line(all, [&](int n) { return (edge(n) + edge(n + 1)) / 2; });
  grid_.xl_glob[d] = line(all, edge);
  grid_.xr_glob[d] = line(all, [&](int n) { return edge(n + 1); });
  grid_.dx_glob[d] = line(all, [&](int n) { return edge(n + 1) - edge(n); });

  grid_.xbeg[d] = axis.edge[0];
  grid_.xend[d] = axis.edge[axis.cells];
  grid_.xbeg_glob[d] = g_domBeg[d] = edges.front();
  grid_.xend_glob[d] = g_domEnd[d] = edges.back();
  grid_.nghost[d] = grid_.lbeg[d] = grid_.gbeg[d] = ghosts;
  grid_.np_int[d] = axis.cells;
  grid_.np_tot[d] = axis.cells + 2 * ghosts;
  grid_.np_int_glob[d] = all;
  grid_.np_tot_glob[d] = all + 2 * ghosts;
  grid_.lend[d] = ghosts + axis.cells - 1;
  grid_.gend[d] = ghosts + all - 1;
  grid_.beg[d] = axis.offset + grid_.lbeg[d];
  grid_.end[d] = axis.offset + grid_.lend[d];
  grid_.lbound[d] = boundary_word(mesh_, side_of(d, false));
  grid_.rbound[d] = boundary_word(mesh_, side_of(d, true));
  grid_.nproc[d] = mesh_.decomposition().ranks()[d];
  grid_.rank_coord[d] = mesh_.decomposition().place_of(parallel::rank())[d];
}

void GridView::describe_metric(int d) {
  const Axis& x = mesh_.axis(d);
  const GridConfig& config = mesh_.config();
  grid_.inv_dxi[d] = line(d, x.cells, [&](int n) { return 1 / (x.centre[n + 1] - x.centre[n]); });
  if (d == 1) {
    grid_.s = line(d, x.cells, [&](int n) { return std::abs(std::sin(x.centre[n])); });
    grid_.sp = line(d, x.cells, [&](int n) { return std::abs(std::sin(x.edge[n + 1])); });
    grid_.dmu = line(
        d, x.cells, [&](int n) { return std::abs(std::cos(x.edge[n]) - std::cos(x.edge[n + 1])); });
  }
  const auto extremes = [&](int axis, auto value) {
    const std::vector<double>& edges = config.edges[axis];
    std::vector<double> values;
    for (std::size_t n = 1; n < edges.size(); ++n) values.push_back(value(edges[n - 1], edges[n]));
    return std::ranges::minmax(values);
  };
  const auto [least, most] = extremes(d, [](double a, double b) { return b - a; });
  grid_.uniform[d] = most < (1 + 1e-9) * least ? 1 : 0;
  grid_.dl_min[d] = least;
  if (is_angle(config.geometry, d))
    grid_.dl_min[d] *= extremes(0, [](double a, double b) { return std::abs(a + b) / 2; }).min;
  if (config.geometry == Geometry::spherical && d == 2)
    grid_.dl_min[d] *= extremes(1, [](double a, double b) { return std::sin((a + b) / 2); }).min;
}

HalfmoonAxis GridView::axis_of_old(int d) {
  const Axis& x = mesh_.axis(d);
  const Grid& g = grid_;
  return {g.x[d],
          g.xgc[d],
          g.xl[d],
          g.xr[d],
          g.dx[d],
          g.inv_dx[d],
          g.inv_dxi[d],
          g.x_glob[d],
          g.xl_glob[d],
          g.xr_glob[d],
          g.dx_glob[d],
          line(d, x.cells, [&](int n) { return x.volume[n]; }),
          line(d, x.cells, [&](int n) { return x.area[n + 1]; }),
          line(d, x.cells, [&](int n) { return 1 / x.centre[n]; }),
          line(d, x.cells, [&](int n) { return 1 / std::tan(x.centre[n]); }),
          g.xbeg[d],
          g.xend[d],
          g.dl_min[d],
          g.nghost[d],
          g.np_int[d],
          g.np_tot[d],
          g.np_int_glob[d],
          g.np_tot_glob[d],
          g.lbeg[d],
          g.lend[d],
          g.beg[d],
          g.end[d],
          g.gbeg[d],
          g.gend[d],
          g.lbound[d],
          g.rbound[d],
          g.nproc[d],
          g.rank_coord[d],
          g.uniform[d],
          0};
}

void GridView::tabulate_cells(bool with_areas) {
  constexpr int volume = 0;
  metric_ = Field(mesh_.shape(), with_areas ? 4 : 1);
  for_each_cell(cells_, [&](Index cell) { metric_(volume, cell) = std::abs(mesh_.volume(cell)); });
  metric_tables_[volume] = {metric_, volume};
  grid_.dV = metric_tables_[volume].get();

  for (int axis = 0; with_areas && axis < 3; ++axis) {
    const Index shift = face_shift(mesh_.shape(), axis);
    for_each_cell(cells_, [&](Index cell) {
      const auto [lower, upper] = fluid::face_weights(mesh_, axis, cell);
      metric_(1 + axis, cell) = std::abs(lower * metric_(volume, cell));
      metric_(1 + axis, shifted(cell, axis, shift[axis])) = std::abs(upper * metric_(volume, cell));
    });
    metric_tables_[1 + axis] = {metric_, 1 + axis, shift};
    grid_.A[axis] = metric_tables_[1 + axis].get();
  }
}

int GridView::search(int axis, double x) const {
  const double* edges = mesh_.axis(axis).edge.data();
  const double* above =
      std::lower_bound(edges + cells_.begin[axis] + 1, edges + cells_.end[axis], x);
  return static_cast<int>(above - edges) - 1;
}

}  // namespace halfmoon::pluto
