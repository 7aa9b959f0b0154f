#pragma once

#include <vector>

#include "Step/operator.hpp"

namespace halfmoon {

/// All the physics that a step may hold, from the inside out.
std::vector<OperatorKind> operator_kinds();

}  // namespace halfmoon
