// What all parts of the fluid solver share, and none of them changes.
#pragma once

#include <utility>

#include "Fluid/state.hpp"
#include "Step/surroundings.hpp"

namespace halfmoon::fluid {

struct Model {
  Model(const FluidConfig& its_config, const SchemeConfig& its_scheme, const Mesh& its_mesh,
        const FluidHooks& its_hooks, Surroundings* its_surroundings = nullptr)
      : config(its_config),
        scheme(its_scheme),
        mesh(its_mesh),
        hooks(its_hooks),
        surroundings(its_surroundings),
        layout(its_config, its_mesh.config().active) {}

  FluidConfig config;
  SchemeConfig scheme;
  const Mesh& mesh;
  const FluidHooks& hooks;
  Surroundings* surroundings;  ///< null for gas on its own
  Layout layout;

  /// Null unless orbital advection shifts the gas.
  const Orbit* orbit() const {
    if (surroundings == nullptr || !surroundings->orbit) return nullptr;
    return mesh.active(surroundings->orbit->axis) ? &*surroundings->orbit : nullptr;
  }

  Passenger* passenger() const {
    return surroundings != nullptr ? surroundings->passenger : nullptr;
  }

  bool has_background() const { return config.background_field; }
  /// The background field in row (j, k): at the centres, or on the lower faces along an axis.
  ConstRows background(int location, int j, int k) const {
    if (!has_background()) return {};
    return rows_of(std::as_const(surroundings->background), j, k).from(3 * (location + 1));
  }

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
