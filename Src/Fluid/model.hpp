// What all parts of the fluid solver share, and none of them changes.
#pragma once

#include "Fluid/state.hpp"

namespace halfmoon::fluid {

struct Model {
  Model(const FluidConfig& its_config, const SchemeConfig& its_scheme, const Mesh& its_mesh,
        const FluidHooks& its_hooks)
      : config(its_config),
        scheme(its_scheme),
        mesh(its_mesh),
        hooks(its_hooks),
        layout(its_config, its_mesh.config().active) {}

  FluidConfig config;
  SchemeConfig scheme;
  const Mesh& mesh;
  const FluidHooks& hooks;
  Layout layout;

  Gas gas(const Field& state, Index cell) const { return layout.get(state, cell, mesh, hooks); }

  /// Sets all of a cell but the staggered field and its average.
  void set_gas(Field& state, Index cell, Gas gas) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (layout.staggered(axis)) gas.B[axis] = state(layout.field + axis, cell);
    }
    layout.set(state, cell, gas);
  }
};

/// The weights of one Runge-Kutta stage: new = keep · start + (1 - keep) · now + dt · rate.
struct StageWeights {
  double keep = 0;
  double dt = 0;
};

/// What one stage reads and writes.
struct StageFields {
  const Field& start;  ///< the state at the beginning of the step
  const Field& now;    ///< with its ghosts filled
  Field& next;
  const Flags& flags;
  StageWeights weights;
  double time;
};

}  // namespace halfmoon::fluid
