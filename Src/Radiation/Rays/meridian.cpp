#include "Radiation/Rays/meridian.hpp"

#include "Grid/boundaries.hpp"
#include "Grid/exact_sum.hpp"
#include "Grid/packs.hpp"

namespace halfmoon::radiation {
namespace {

struct Interval {
  double low;
  double high;
  Meridian::Zone zone;
};

std::vector<double> cosines_of(const GridConfig& grid) {
  if (!grid.active[1]) return {1, -1};
  std::vector<double> cosines;
  for (const double theta : grid.edges[1]) cosines.push_back(std::cos(theta));
  for (double* end : {&cosines.front(), &cosines.back()}) {
    if (std::abs(*end) < angle_tolerance) *end = 0;
    if (1 - std::abs(*end) < square(angle_tolerance) / 2) *end = std::copysign(1.0, *end);
  }
  return cosines;
}

/// The rows, or with a `sign` of -1 their mirror images.
std::vector<Interval> rows_between(const std::vector<double>& cosines, double sign) {
  std::vector<Interval> rows;
  for (int j = 0; j + 1 < std::ssize(cosines); ++j) {
    const double from = sign * cosines[j];
    const double to = sign * cosines[j + 1];
    rows.push_back({std::min(from, to), std::max(from, to), {j, (from + to) / 2, 1 / (to - from)}});
  }
  return rows;
}

Meridian::Zones with_empty_zones(std::vector<Interval> rows) {
  std::ranges::sort(rows, {}, &Interval::low);
  Meridian::Zones view;
  double reached = -1;
  const auto add = [&](Meridian::Zone zone, double high) {
    if (!view.zones.empty()) view.edges.push_back(reached);
    view.zones.push_back(zone);
    reached = high;
  };
  for (const Interval& row : rows) {
    if (row.low > reached) add({}, row.low);
    add(row.zone, row.high);
  }
  if (reached < 1) add({}, 1);
  return view;
}

}  // namespace

Meridian::Meridian(const GridConfig& grid)
    : unit_length_(grid.edges[0].back()), radii_(grid.edges[0]), cosines_(cosines_of(grid)) {
  for (double& radius : radii_) radius /= unit_length_;
  std::vector<Interval> rows = rows_between(cosines_, 1);
  const std::vector<Interval> images = rows_between(cosines_, -1);
  const bool is_mirrored = (cosines_.front() == 0 && is_mirror(grid.boundary(Side::x2_beg))) ||
                           (cosines_.back() == 0 && is_mirror(grid.boundary(Side::x2_end)));
  if (is_mirrored) rows.insert(rows.end(), images.begin(), images.end());
  views_.push_back(with_empty_zones(rows));
  if (grid.active[1] && !is_mirrored) views_.push_back(with_empty_zones(images));
}

Plane azimuthal_mean(const Mesh& mesh, const std::function<Pack(Index)>& value) {
  const GridConfig& grid = mesh.config();
  const double per_circle = 1 / (grid.edges[2].back() - grid.edges[2].front());
  const auto fold = [&](auto combine) {
    Plane plane(grid.cells(0) * grid.cells(1) + lanes);
    for_each_pack(mesh, [&](Index first, Mask live) {
      const int place = place_in_plane(mesh, first);
      const double share = mesh.axis(2).width[first[2]] * per_circle;
      store(&plane[place],
            combine(load(&plane[place]), select(live, share * value(first), Pack(0.0)), place));
    });
    return plane;
  };

  // As in `ExactSum`, with a bound for each cell of the plane.
  Plane shifts;
  if (grid.cells(2) > 1) {
    shifts = fold([](Pack largest, Pack term, int /*place*/) { return max(term, largest); });
    parallel::max_in_place(shifts);
    for (double& bound : shifts) bound = exact_sum_shift(bound, grid.cells(2));
  }
  Plane sums = fold([&](Pack sum, Pack term, int place) {
    return shifts.empty() ? sum + term : sum + rounded(term, load(&shifts[place]));
  });
  add_parts(mesh, sums);
  return sums;
}

}  // namespace halfmoon::radiation
