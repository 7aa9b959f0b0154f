// What PLUTO keeps and the solver does not: `d->J`, `ENTR` and `g_maxMach`. Each is computed for
// the user's code, if that names it.
#pragma once

#include <optional>

#include "Fluid/Diffusion/current.hpp"
#include "Pluto/c_interface.hpp"
#include "Pluto/pointer_table.hpp"

namespace halfmoon::pluto {

class DerivedFields {
 public:
  DerivedFields(const Mesh& mesh, const GasLayout& layout);

  /// The current at the block's edge is only as fresh as the ghosts are.
  void show(const Field& gas, Data& data);

 private:
  void find_mach_number(const Field& gas) const;

  const Mesh& mesh_;
  const GasLayout& layout_;
  std::optional<fluid::Current> curl_;
  Field current_;
  std::array<PointerTable<double>, 3> current_tables_;
  std::array<double***, 3> current_arrays_{};
  Field entropy_;
  PointerTable<double> entropy_table_;
};

}  // namespace halfmoon::pluto
