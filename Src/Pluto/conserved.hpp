// `d->Uc`. The solver keeps no conserved variables, so these are a copy for the user's code.
#pragma once

#include <vector>

#include "Grid/field.hpp"
#include "Pluto/c_interface.hpp"
#include "Pluto/pointer_table.hpp"

namespace halfmoon::pluto {

/// In the user's indices.
Box cells_of(const RBox& box);

class Conserved {
 public:
  Conserved(const Variables& variables, const Shape& shape);

  /// Computes them from `data.Vc`, and points `data.Uc` at them.
  void show(Data& data);
  /// In cells where the user's code has changed these but not the primitives, changes those too.
  void take(Data& data);

 private:
  Variables variables_;
  Box cells_;  ///< the interior, in the user's indices
  std::vector<double> values_;
  std::vector<double> as_shown_;
  std::vector<double*> cell_pointers_;
  PointerTable<double*> table_;
};

}  // namespace halfmoon::pluto
