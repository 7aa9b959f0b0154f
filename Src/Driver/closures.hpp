#pragma once

#include <string>
#include <vector>

#include "Radiation/kernels.hpp"

namespace halfmoon {

/// The words that RADIATION_CLOSURE takes, and the closure of one of them.
std::vector<std::string> closure_names();
radiation::ClosureKernels closure_named(const std::string& name);

}  // namespace halfmoon
