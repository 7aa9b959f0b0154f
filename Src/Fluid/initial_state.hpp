#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Samples `initial` at the cells' centroids, and the field at faces or its potential at edges.
void set_initial_state(const Model& model, const std::function<Gas(Position)>& initial,
                       Field& state, Flags& flags);

/// Throws on all ranks if any interior cell holds a state that no gas can have.
void require_physical(const Model& model, const Field& state, const std::string& what);

/// The first variable of a cell that is not finite, or not positive where it must be.
std::optional<int> unphysical_variable(const Layout& layout, const Field& state, Index cell);

}  // namespace halfmoon::fluid
