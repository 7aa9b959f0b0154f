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
  explicit GridView(const Mesh& mesh);

  /// Adds what has a value in every cell: the volumes, and the areas if they are wanted.
  void tabulate_cells(bool with_areas);

  Grid* get() { return &grid_; }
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
  void describe_axis(int d);
  int search(int axis, double x) const;

  Mesh mesh_;
  Box cells_;
  Index found_{};
  Grid grid_{};
  std::deque<std::vector<double>> lines_;
  Field metric_;
  std::array<PointerTable<double>, 4> metric_tables_;
};

}  // namespace halfmoon::pluto
