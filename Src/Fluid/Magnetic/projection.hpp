// Takes the divergence out of an initial field, as the cleaning of other codes does over time.
#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Subtracts ∇ψ from the faces, with ∇²ψ = ∇·B. Flux may end in held cells and on open sides, where
/// ψ = 0. Returns false if walls leave it no way out. Collective.
bool remove_divergence(const Model& model, const Flags& flags, Field& state);

}  // namespace halfmoon::fluid
