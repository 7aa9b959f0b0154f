#pragma once

#include <string>
#include <vector>

#include "Core/closure.hpp"

namespace halfmoon {

/// All that RADIATION_CLOSURE may name, with the default first.
std::vector<ClosureInfo> closures();
ClosureInfo closure_named(const std::string& name);

}  // namespace halfmoon
