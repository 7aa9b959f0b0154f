// Shows rows of cells to the hooks that give coefficients of diffusion.
#pragma once

#include "Fluid/model.hpp"
#include "Step/cell_row.hpp"

namespace halfmoon::fluid {

class HookRows {
 public:
  explicit HookRows(const Model& model);

  /// It lasts until the next call.
  CellRow row(const Field& state, int j, int k, double time, Rows values);

  /// Calls `visit(i, place, gas)` for each cell, for the hooks that see one point.
  template <class Visit>
  void for_each_point(const CellRow& row, Visit visit) const {
    for (int i = row.span.begin; i < row.span.end; ++i) visit(i, row.place(i), gas_in(row, i));
  }

  /// Throws, with the name of the hook, unless the first `count` values are finite and not
  /// negative.
  static void require_valid(const CellRow& row, int count, const char* hook);

 private:
  Gas gas_in(const CellRow& row, int i) const;

  const Model& model_;
  std::array<Line, 3> places_;
  Field whole_field_;
};

}  // namespace halfmoon::fluid
