// Dust, as problem files see it. Species count from 0, in the order of pluto.ini.
#pragma once

#include "Problem/fluid_hooks.hpp"

namespace halfmoon {

/// One species at a point, in code units.
struct DustState {
  double rho = 0;
  Vector v{};
};

struct DustHooks {
  /// The first state of a dust fluid. `usual` has the gas's velocity, and the density that
  /// pluto.ini and `dust_abundance` give.
  std::function<DustState(Position x, int species, const DustState& usual)> initial_dust;
  /// A dust fluid in a ghost cell on a `userdef` side, given that in the last cell inside.
  std::function<DustState(const Ghost& ghost, int species, const DustState& inside)> dust_boundary;
  /// In place of the drag law of pluto.ini.
  std::function<double(Position x, const Gas& gas, const DustState& dust, int species)>
      stopping_time;
  /// The turbulent diffusivity, in place of α c²/Ω. It is tabulated once.
  std::function<double(Position x)> dust_diffusivity;
};

}  // namespace halfmoon
