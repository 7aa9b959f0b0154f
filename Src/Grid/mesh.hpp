// A rank's block of the grid, and its metric as a product of one factor per direction.
#pragma once

#include <optional>
#include <vector>

#include "Core/grid_config.hpp"
#include "Grid/decomposition.hpp"
#include "Grid/field.hpp"

namespace halfmoon {

/// Values along one direction, in local indices, valid far enough beyond the ghosts for any pack.
class Line {
 public:
  static constexpr int margin = 3 * line_doubles;

  Line() = default;
  template <class Value>
  Line(int cells, Value value_at) {
    for (int i = -margin; i < cells + margin; ++i) values_.push_back(value_at(i));
  }

  double operator[](int i) const { return data()[i]; }
  const double* data() const { return values_.data() + margin; }

 private:
  std::vector<double, CacheLineAllocator<double>> values_;
};

/// The volume element along one direction: dx, R dR, r² dr or sin θ dθ.
enum class Measure { plain, cylindrical_radius, spherical_radius, colatitude };

Measure measure_of(Geometry geometry, int axis);
double jacobian(Measure measure, double x);
/// ∫ x J dx / ∫ J dx.
double cell_centroid(Measure measure, double centre, double width);
/// Edge `n` of the whole domain. Beyond its ends, cells repeat the outermost width.
double extended_edge(const std::vector<double>& edges, int n);

struct Axis {
  bool active = false;
  int cells = 1;
  int offset = 0;  ///< index of local cell 0 in the whole domain
  Line edge;       ///< lower edge
  Line centre;     ///< midpoint
  Line centroid;   ///< of the volume
  Line width;
  Line inverse_width;
  Line area;    ///< Jacobian at the lower edge: 1, R, r² or sin θ
  Line volume;  ///< integral of the Jacobian over the cell
  Line inverse_volume;
  /// Cell mean of d ln(Jacobian)/dx (0, 1/R, 2/r or cot θ), as the difference of `area` over
  /// `volume`, so that it cancels the divergence of a uniform pressure. 0 if inactive.
  Line spreading;
};

/// The divergence of a flux along direction d, at cell (i, j, k), is
///   Δ(area F) inverse_volume × { 1,  arc_mean(1)[i],  arc_mean(2)[i] sine_mean()[j] },
/// and the inverse length of the cell is
///   inverse_width × { 1,  arc_midpoint(1)[i],  arc_midpoint(2)[i] sine_midpoint()[j] }.
class Mesh {
 public:
  /// The block of this rank among all ranks of the run.
  explicit Mesh(const GridConfig& grid);
  /// For a grid that is too small for all ranks: each team of `blocks` successive ranks holds a
  /// whole copy. Their number must divide that of the run.
  Mesh(const GridConfig& grid, int blocks);

  const GridConfig& config() const { return config_; }
  Geometry geometry() const { return config_.geometry; }
  const Decomposition& decomposition() const { return decomposition_; }
  const Axis& axis(int axis) const { return axes_[axis]; }
  bool active(int axis) const { return axes_[axis].active; }
  int dimensions() const;

  const Shape& shape() const { return shape_; }
  Box interior() const { return shape_.interior(); }
  /// This rank's cells, and all cells, in the indices of the whole domain.
  Box block() const;
  Box domain() const { return {{0, 0, 0}, {config_.cells(0), config_.cells(1), config_.cells(2)}}; }

  /// The first rank of this one's team.
  int team_start() const { return team_start_; }
  /// The rank across a side (also across a periodic one, where it may be this rank).
  std::optional<int> neighbour(Side side) const { return neighbours_[static_cast<int>(side)]; }

  /// Along x1: 1/r or 1/R where `axis` is an angle, otherwise 1.
  const Line& arc_mean(int axis) const { return arc_mean_[axis]; }
  const Line& arc_midpoint(int axis) const { return arc_midpoint_[axis]; }
  /// Along x2: 1/sin θ in spherical grids, otherwise 1.
  const Line& sine_mean() const { return sine_mean_; }
  const Line& sine_midpoint() const { return sine_midpoint_; }

  Position centre(Index cell) const;
  Position centroid(Index cell) const;
  /// From the active directions only, as in PLUTO: there is no factor 2π in axisymmetry.
  double volume(Index cell) const;
  double length(int axis, Index cell) const;
  /// For messages: "cell (i, j, k) at (x1, x2, x3) on rank n", in the whole domain's indices.
  std::string describe(Index cell) const;

 private:
  GridConfig config_;
  Decomposition decomposition_;
  int team_start_;
  Shape shape_;
  std::array<Axis, 3> axes_;
  std::array<std::optional<int>, 6> neighbours_;
  std::array<Line, 3> arc_mean_;
  std::array<Line, 3> arc_midpoint_;
  Line sine_mean_;
  Line sine_midpoint_;
};

/// A box with `layers` more cells on each side, along the active directions.
inline Box grown(const Mesh& mesh, Box box, int layers) {
  for (int d = 0; d < 3; ++d) {
    if (mesh.active(d)) box = box.with(d, box.begin[d] - layers, box.end[d] + layers);
  }
  return box;
}

/// The middle of a cell's lower face, or of the cell itself if `axis` is `centred`.
inline Position face_position(const Mesh& mesh, int axis, Index cell) {
  const auto along = [&](int d) {
    return (d == axis ? mesh.axis(d).edge : mesh.axis(d).centre)[cell[d]];
  };
  return {along(0), along(1), along(2)};
}

/// The widths along an axis, with those beyond a periodic side taken from the other end, so that
/// both copies of the face there see the same cells.
Line seamless_widths(const Mesh& mesh, int axis);

/// Five evenly spaced points along each active direction of a cell, for INITIAL_SMOOTHING.
std::vector<Position> smoothing_points(const Mesh& mesh, Index cell);

/// Padding may lie on a coordinate singularity, and must hold finite numbers all the same.
inline double inverse_or_zero(double x) { return x == 0 ? 0 : 1 / x; }

}  // namespace halfmoon
