// A row of cells, as the internal hooks for diffusion see it.
#pragma once

#include "Grid/rows.hpp"
#include "Step/gas_layout.hpp"

namespace halfmoon {

/// It has a ghost at each end, and may be a row of ghosts. Rows can be read and written in whole
/// packs from the index `-lanes` on.
struct CellRow {
  const Mesh& mesh;
  const GasLayout& layout;
  const Field& state;
  int j;
  int k;
  Span span;
  double time;
  /// Behind a mirror or a periodic side, a ghost has the place of the cell that it copies.
  const double* x1;
  double x2;
  double x3;
  ConstRows field;    ///< with the background
  ConstRows current;  ///< ∇×B, if the hook has asked for it
  Rows values;

  Position place(int i) const { return {x1[i], x2, x3}; }
  const double* gas(int variable) const { return state.row(variable, j, k); }
};

}  // namespace halfmoon
