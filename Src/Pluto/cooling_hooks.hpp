// The hooks beside the fluid's step: Radiat, MeanMolecularWeight, SplitSource and what it calls.
#pragma once

#include "Problem/problem.hpp"

namespace halfmoon::pluto {

void connect_cooling(Problem& problem);

}  // namespace halfmoon::pluto
