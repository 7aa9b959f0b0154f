// The settings of orbital advection, ours and those of PLUTO's FARGO module.
#pragma once

#include "Core/grid_config.hpp"

namespace halfmoon {

struct Input;

/// What the code of a PLUTO folder was written for: up to PLUTO 4.3, or from 4.4 on.
enum class FargoForm { none, whole_velocity, residual_velocity };

struct OrbitConfig {
  bool enabled = false;
  int axis = 1;
  bool is_parabolic = true;  ///< the shift by a part of a cell; otherwise linear
  int averaging_steps = 1;   ///< between two means over the rings; never, unless positive

  FargoForm form = FargoForm::none;
  bool averages = true;  ///< otherwise FARGO_SetVelocity gives the speeds
  bool hooks_see_residual = false;
  bool writes_residual = false;
};

OrbitConfig read_orbit_config(Input& input, const GridConfig& grid);

}  // namespace halfmoon
