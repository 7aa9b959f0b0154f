#pragma once

#include <string>

#include "Radiation/kernels.hpp"

namespace halfmoon {

/// The closure that RADIATION_CLOSURE names. Throws if there is none.
radiation::ClosureKernels closure_named(const std::string& name);

}  // namespace halfmoon
