// The hooks that get one point: Init, the body forces, Visc_nu, SoundSpeed2 and UserDefOpacities.
#pragma once

#include "Driver/problem.hpp"
#include "Grid/mesh.hpp"
#include "Pluto/c_interface.hpp"

namespace halfmoon::pluto {

using PointValues = std::array<double, point_slots>;

/// Sets those hooks of `problem` that its configuration asks for.
void connect_point_hooks(Problem& problem);

/// What Init gives a cell, with INITIAL_SMOOTHING if that is on.
PointValues initial_values(const Mesh& mesh, Index cell);

/// The solver tabulates an isothermal sound speed once and knows that of an ideal gas. Throws if
/// the problem's SoundSpeed2 is something else.
void require_usable_sound_speed(const Mesh& mesh);

}  // namespace halfmoon::pluto
