// Ohmic and ambipolar diffusion: E = η_O J + η_A [J - (J·b) b], on the edges.
//
// A component of J enters its own E on the edge itself. The other two enter through the cells
// around the edge, which makes the operator symmetric, so that it can only dissipate.
#pragma once

#include "Fluid/Diffusion/current.hpp"
#include "Fluid/Diffusion/hook_rows.hpp"
#include "Fluid/Magnetic/staggered.hpp"
#include "Grid/rings.hpp"

namespace halfmoon::fluid {

class MagneticDiffusion {
 public:
  MagneticDiffusion(const Model& model, const DiffusiveSet& terms);
  static int variables_needed(const DiffusiveSet& terms) { return terms.ambipolar ? 10 : 6; }

  /// Finds E. The ghosts of `state` must be filled. Collective; a hook's failure is deferred.
  void prepare(const Field& state, double time);
  /// Adds E×B to the flux of energy through the lower faces of row (j, k).
  void add_energy_flux(int axis, const Field& state, int j, int k, double* flux) const;
  /// Writes -∇×E for the field's variables.
  void write_rates(Field& rates) const;
  /// Raises each cell's rate to at least its mean over directions of η/Δl².
  void raise_rates(int j, int k, double* rates) const;

 private:
  void find_coefficients(const Field& state, int j, int k, double time);
  void centre_current(int j, int k, double sign);
  void ask_ohmic(CellRow row);
  void add_ambipolar(CellRow row);
  void find_emf(int component, int j, int k);
  void join_edges_on_axis();
  std::ptrdiff_t stride(const Field& field, int axis) const {
    return model_.mesh.active(axis) ? field.stride(axis) : 0;
  }

  const Model& model_;
  DiffusiveSet terms_;
  HookRows hook_rows_;
  Current current_;
  Curl curl_;
  std::array<Line, 3> openness_;  ///< of faces: 0 at a wall, which is a perfect conductor
  Field edges_;                   ///< J, and then E
  /// In the cells: the factor of each J in its own E, and with η_A the rest of that E, and η_O +
  /// η_A.
  Field coefficients_;
  Field scratch_;               ///< rows: J at the centres, and η_A
  std::optional<Rings> rings_;  ///< if the grid goes round an axis
};

}  // namespace halfmoon::fluid
