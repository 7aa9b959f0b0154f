// The problem that a [Disk] section describes.
#pragma once

#include "Problem/problem.hpp"

namespace halfmoon {

/// Sets the hooks of a ready-made disk. Each asks the problem for the others when it is called, so
/// the initial state stays in balance if an init.cpp replaces the potential or the temperature.
void set_up_ready_disk(Problem& problem);

}  // namespace halfmoon
