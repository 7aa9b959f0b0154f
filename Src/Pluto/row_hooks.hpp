// The hooks for diffusion: Visc_nu, Resistive_eta, Ambipolar_eta and TC_kappa. They are asked for
// whole rows, which spares each cell the way through a `Gas`.
#pragma once

#include "Problem/problem.hpp"

namespace halfmoon::pluto {

/// Sets those hooks of `problem` that its configuration asks for, and that no key replaces.
void connect_row_hooks(Problem& problem);

}  // namespace halfmoon::pluto
