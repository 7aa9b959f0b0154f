// What the input needs to know of a closure. Driver/closures.cpp lists those that there are.
#pragma once

#include <string>

namespace halfmoon {

namespace radiation {
struct ClosureKernels;
}

struct ClosureInfo {
  std::string name;                 ///< for RADIATION_CLOSURE
  int split_axes = 0;               ///< each halves the sectors
  bool has_contact_wave = false;    ///< for `RadSolver hllc`
  bool has_flux_fixes = false;      ///< for `flux_fix`
  bool has_velocity_terms = false;  ///< those of first order in v/c, for one group
  const radiation::ClosureKernels* kernels = nullptr;
};

}  // namespace halfmoon
