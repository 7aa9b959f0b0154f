// J = ∇×B on the cells' edges, by Stokes' theorem on the dual grid.
#pragma once

#include "Fluid/Diffusion/dual_grid.hpp"
#include "Fluid/state.hpp"

namespace halfmoon::fluid {

/// The lower edges along `component` of a box of cells, and its upper ones.
Box edges_of(const Mesh& mesh, Box cells, int component);

class Current {
 public:
  Current(const Mesh& mesh, const Layout& layout);

  /// Writes the components on the edges of `cells`, which need one more layer of cells around them.
  /// As in all curls here, the axes count as right-handed.
  void find(const Field& state, const Box& cells, Field& current) const;
  /// A true current is this times the result. A CYLINDRICAL grid has the order R, z, φ.
  double handedness() const { return dual_.mesh.geometry() == Geometry::cylindrical ? -1 : 1; }

 private:
  struct Derivative;
  Derivative derivative(const Field& state, int along, int of, int j, int k) const;

  DualGrid dual_;
  Layout layout_;
  Line ones_;
  Line radius_;           ///< of the midpoints
  Line per_radial_area_;  ///< 1/∫ r dr between them
};

}  // namespace halfmoon::fluid
