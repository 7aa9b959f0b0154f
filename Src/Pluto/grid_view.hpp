// The mesh, as `Grid` and as the globals that describe it.
#pragma once

#include <deque>

#include "Grid/mesh.hpp"
#include "Pluto/c_interface.hpp"
#include "Pluto/pointer_table.hpp"

namespace halfmoon::pluto {

class GridView {
 public:
  /// Also sets IBEG, NX1, g_domBeg and their kin.
  GridView(const Mesh& mesh, bool shows_axes);

  /// Adds what has a value in every cell: the volumes, and the areas if they are wanted.
  void tabulate_cells(bool with_areas);

  Grid* get() { return &grid_; }
  /// The same in the form that the folder was written for.
  Grid* for_hooks() { return shows_axes_ ? reinterpret_cast<Grid*>(axes_.data()) : &grid_; }
  const Mesh& mesh() const { return mesh_; }

  /// The cell, ghost or not, that holds `x`; a face belongs to the cell below it. Sets g_i, g_j
  /// and g_k to it. Quick if it is the last one found, or the next.
  Index locate(Position x) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh_.active(axis)) continue;
      int& n = found_[axis];
      const Line& edge = mesh_.axis(axis).edge;
      if (x[axis] > edge[n + 1] && n + 1 < cells_.end[axis]) ++n;
      if (x[axis] <= edge[n] || x[axis] > edge[n + 1]) n = search(axis, x[axis]);
    }
    g_i = found_[0] - cells_.begin[0];
    g_j = found_[1] - cells_.begin[1];
    g_k = found_[2] - cells_.begin[2];
    return found_;
  }

 private:
  template <class Value>
  double* line(int axis, int cells, Value value_at);
  void describe_axis(int d);
  void describe_metric(int d);
  HalfmoonAxis axis_of_old(int d);
  int search(int axis, double x) const;

  Mesh mesh_;
  Box cells_;
  Index found_{};
  Grid grid_{};
  bool shows_axes_;
  std::array<HalfmoonAxis, 3> axes_{};
  std::deque<std::vector<double>> lines_;
  Field metric_;
  std::array<PointerTable<double>, 4> metric_tables_;
};

}  // namespace halfmoon::pluto
