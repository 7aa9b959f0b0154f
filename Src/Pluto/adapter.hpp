// Runs a problem in PLUTO's style through the native problem interface.
#pragma once

#include "Pluto/c_interface.hpp"

namespace halfmoon {

struct Problem;
struct RunView;

namespace pluto {

/// Comes before `setup`. Both arguments outlive the run.
void attach(const UserCode& code, RunView& view);
void setup(Problem& problem);

}  // namespace pluto
}  // namespace halfmoon
