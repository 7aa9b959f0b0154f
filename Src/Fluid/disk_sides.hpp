// What the sides of a disk add to the ghost cells of a wall or of an outflow.
#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// For `disk` and `disk_outflow`: v_φ goes on as R^(-1/2), and no gas flows in.
void continue_disk(const Model& model, Field& state, Side side, const Box& ghosts);

/// For PLUTO's FARGO, whose boundary keywords act on the residual velocity.
void copy_residual_velocity(const Model& model, Field& state, Side side, const Box& ghosts);

}  // namespace halfmoon::fluid
