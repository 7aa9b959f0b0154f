// The hooks that get one point: Init, the body forces, BackgroundField, SoundSpeed2 and
// UserDefOpacities.
#pragma once

#include "Grid/mesh.hpp"
#include "Pluto/c_interface.hpp"
#include "Problem/problem.hpp"

namespace halfmoon::pluto {

using PointValues = std::array<double, point_slots>;

/// Sets those hooks of `problem` that its configuration asks for.
void connect_point_hooks(Problem& problem);

/// The variables of the cell at `x`, between steps.
void load_cell(Position x, PointValues& v);

/// What Init gives a cell, with INITIAL_SMOOTHING if that is on.
PointValues initial_values(const Mesh& mesh, Index cell);

/// Throws if one of the hooks depends on something that the solver cannot follow.
void require_usable_point_hooks(const Config& config, const Mesh& mesh);

}  // namespace halfmoon::pluto
