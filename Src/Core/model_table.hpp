// The opacity table of a RADMC-3D model, which may hold more than a run's table.
#pragma once

#include "Core/opacity_table.hpp"

namespace halfmoon {

struct ModelTable {
  OpacityTable table;
  int line = 0;  ///< of the shortest wavelength
};

/// As `parse_opacity_table`, but as tolerant as RADMC-3D: of Fortran's ways to write numbers, of
/// remarks, and of columns beyond those of the format.
ModelTable parse_model_table(const std::string& bytes, const std::string& name);

}  // namespace halfmoon
