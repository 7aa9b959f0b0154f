#include "Radiation/Implicit/Multigrid/hierarchy.hpp"

#include <limits>

namespace halfmoon::radiation {
namespace {

/// Where an angle is active, cells are alike in shape at all radii, so lengths count in radii.
std::vector<double> comparable_widths(const GridConfig& grid, int axis) {
  const auto is_active_angle = [&](int d) { return grid.active[d] && is_angle(grid.geometry, d); };
  const bool in_radii = (is_active_angle(1) || is_active_angle(2)) && !is_active_angle(axis);
  const std::vector<double> radii = midpoints_of(grid.edges[0]);
  std::vector<double> widths;
  for (int n = 0; n < grid.cells(axis); ++n) {
    const double radius = std::abs(axis == 0 ? radii[n] : radii[radii.size() / 2]);
    widths.push_back((grid.edges[axis][n + 1] - grid.edges[axis][n]) / (in_radii ? radius : 1));
  }
  return widths;
}

LevelGrid finest_level(const Mesh& mesh) {
  const Decomposition& blocks = mesh.decomposition();
  LevelGrid grid;
  for (int axis = 0; axis < 3; ++axis) {
    grid[axis].widths = comparable_widths(mesh.config(), axis);
    for (Index place{}; place[axis] < blocks.ranks()[axis]; ++place[axis])
      grid[axis].starts.push_back(blocks.block(blocks.rank_at(place)).begin[axis]);
    grid[axis].starts.push_back(mesh.config().cells(axis));
  }
  return grid;
}

/// The median width of two neighbours together.
double usual_pair(const LevelAxis& axis) {
  std::vector<double> pairs;
  for (int n = 1; n < axis.cells(); ++n) pairs.push_back(2 * axis.gap_below(n));
  if (pairs.empty()) return std::numeric_limits<double>::infinity();
  const auto middle = pairs.begin() + std::ssize(pairs) / 2;
  std::ranges::nth_element(pairs, middle);
  return *middle;
}

double narrowest_pair(const LevelAxis& axis) {
  double narrowest = std::numeric_limits<double>::infinity();
  for (int n = 1; n < axis.cells(); ++n) narrowest = std::min(narrowest, 2 * axis.gap_below(n));
  return narrowest;
}

/// Merges the neighbours that are together at most `widest`, from both ends towards the middle.
LevelAxis merged(const LevelAxis& fine, double widest) {
  const int cells = fine.cells();
  const int half = cells > 3 ? cells / 2 : cells;
  std::vector<bool> joins_previous(cells);
  const auto join = [&](int n) { return joins_previous[n] = 2 * fine.gap_below(n) <= widest; };
  for (int n = 1; n < half; ++n) n += join(n) ? 1 : 0;
  for (int n = cells - 1; half < cells && n > cells - half; --n) n -= join(n) ? 1 : 0;

  LevelAxis coarse;
  for (int n = 0; n < cells; ++n) {
    if (!joins_previous[n]) {
      coarse.first_child.push_back(n);
      coarse.widths.push_back(0);
    }
    coarse.widths.back() += fine.widths[n];
  }
  coarse.first_child.push_back(cells);
  for (const int start : fine.starts) {
    coarse.starts.push_back(static_cast<int>(std::ranges::lower_bound(coarse.first_child, start) -
                                             coarse.first_child.begin()));
  }
  return coarse;
}

std::int64_t cells_of(const LevelGrid& grid) {
  return std::int64_t{grid[0].cells()} * grid[1].cells() * grid[2].cells();
}

}  // namespace

// Relaxation smooths an error only along the axis in which cells are narrowest. So only narrow
// cells are merged, and an axis waits while another has much narrower ones, as at a rim.
std::vector<LevelGrid> hierarchy_of(const Mesh& mesh) {
  std::vector<LevelGrid> levels{finest_level(mesh)};
  while (cells_of(levels.back()) > 1) {
    const LevelGrid& fine = levels.back();
    const double usual = std::min({usual_pair(fine[0]), usual_pair(fine[1]), usual_pair(fine[2])});
    const std::array narrowest{narrowest_pair(fine[0]), narrowest_pair(fine[1]),
                               narrowest_pair(fine[2])};
    LevelGrid coarse = fine;
    for (double slack = 1.5; cells_of(coarse) == cells_of(fine); slack *= 1.5) {
      for (int axis = 0; axis < 3; ++axis) {
        const double across = std::min(narrowest[(axis + 1) % 3], narrowest[(axis + 2) % 3]);
        coarse[axis] = merged(fine[axis], slack * std::min(usual, 2 * across));
      }
    }
    levels.push_back(std::move(coarse));
  }
  return levels;
}

}  // namespace halfmoon::radiation
