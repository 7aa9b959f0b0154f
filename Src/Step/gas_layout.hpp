// How the state of the gas is stored. Primitive variables are the only state: each stage forms the
// conserved ones on the fly, so hooks, outputs and restarts never meet two copies that disagree.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "Core/fluid_config.hpp"
#include "Grid/mesh.hpp"
#include "Problem/fluid_hooks.hpp"

namespace halfmoon {

/// Where each variable lies in a field of primitives, and its conserved twin in fluxes and rates.
struct GasLayout {
  GasLayout(const FluidConfig& config, const std::array<bool, 3>& active);

  static constexpr int density = 0;
  static constexpr int velocity = 1;  ///< three components
  static constexpr int pressure = 4;  ///< only if `thermal`
  static constexpr int first_field(bool is_thermal) { return is_thermal ? 5 : 4; }

  bool thermal;
  bool magnetic;
  int field;    ///< three components at cell centres, only if `magnetic`
  int tracers;  ///< the first of them
  int centred_count;
  int count;  ///< of the gas's own variables
  int dust_fluids;
  std::array<std::uint16_t, max_dust_fluids> dust_species{};
  /// The variable that holds each component of B for good: on the cells' lower faces where it is
  /// staggered, otherwise the centred one.
  std::array<int, 3> faces{};

  /// Each dust fluid has a density and a velocity, in the order of the gas's.
  static constexpr int per_dust = 4;
  int dust(int fluid) const { return count + per_dust * fluid; }
  int variables() const { return dust(dust_fluids); }
  /// Where the density of the gas lies, and then that of each dust fluid.
  std::vector<int> densities() const;

  bool staggered(int axis) const { return faces[axis] >= centred_count; }
  /// `centred`, or the axis normal to the variable's faces.
  int face_axis(int variable) const;
  /// PLUTO's name, which for dust ends in `_dust` and the number of the species.
  std::string name(int variable) const;
  /// The centred variables but the magnetic field.
  std::vector<int> carried() const;
  /// The variables of the gas, with the magnetic field before the pressure.
  std::vector<int> order_in_files() const;

  Gas get(const Field& state, Index cell) const;
  /// The same as hooks see it: isothermal gas has its pressure too.
  Gas get(const Field& state, Index cell, const Mesh& mesh, const FluidHooks& hooks) const {
    Gas gas = get(state, cell);
    if (!thermal) {
      const double sound_speed = hooks.sound_speed(mesh.centre(cell));
      gas.prs = gas.rho * sound_speed * sound_speed;
    }
    return gas;
  }
  /// Sets the centred variables.
  void set(Field& state, Index cell, const Gas& gas) const;
};

}  // namespace halfmoon
