// What the code of a FARGO folder sees of orbital advection. The solver's gas always has its whole
// velocity; from PLUTO 4.4 on, that code works on a copy without the rings' speed.
#pragma once

#include "Fluid/state.hpp"
#include "Pluto/c_interface.hpp"

namespace halfmoon::pluto {

class Fargo {
 public:
  /// Takes the rings' speeds from Init or FARGO_SetVelocity, where the folder gives them.
  Fargo(const OrbitConfig& config, const Mesh& mesh, Orbit& orbit);

  /// As w[k][i], or in a spherical grid as w[j][i].
  double** speeds() { return rows_.data(); }
  double speed(Index cell) const { return orbit_.speed(0, cell); }
  /// Stores the orbital component of `data.Vc` plus `sign` times the rings' speed, ghosts included.
  void combine(const Data& data, double sign, double*** result) const;

  /// Null if the problem's code sees the whole velocity.
  Field* residual() { return residual_.variables() > 0 ? &residual_ : nullptr; }
  void show(const Field& gas, const Box& cells);
  /// Changes only the cells whose residual velocity or ring's speed has changed since `show`.
  void take(Field& gas, const Box& cells) const;

 private:
  const Mesh& mesh_;
  Orbit& orbit_;
  std::vector<double*> rows_;
  Field residual_;
  RowTable shown_speeds_;
};

}  // namespace halfmoon::pluto
