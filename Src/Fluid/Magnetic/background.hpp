// BACKGROUND_FIELD. The Riemann problems are solved with the whole field, and what the background
// alone would carry is then taken from the fluxes (Guo 2015). So every solver serves, and a strong
// field exerts no force by its truncation errors.
#pragma once

#include "Fluid/Reconstruction/face_states.hpp"

namespace halfmoon::fluid {

/// The field's components at the centres, and then on the faces along each axis. Throws what the
/// hook throws.
Field tabulate_background(const Model& model);

/// Adds it to the states on the lower faces of row (j, k), and to `normal_field`, whose sum goes
/// to `whole`. With `on_edges`, the staggered field has been reconstructed too.
void add_background(const Model& model, const FaceStates& states, int axis, int j, int k, Span span,
                    bool on_edges, const double* normal_field, double* whole);

/// F_m loses the background's stress, and F_E loses B₀·F_B.
void remove_background(const Model& model, int axis, int j, int k, Span span, Rows flux);

}  // namespace halfmoon::fluid
