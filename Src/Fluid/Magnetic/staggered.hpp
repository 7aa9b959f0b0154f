// Discrete curl and divergence of the magnetic field, in forms whose composition vanishes exactly.
#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Stokes' theorem for one row of faces.
class Curl {
 public:
  /// One component of a vector on the two edges that bound each face of the row.
  struct Edges {
    const double* lower;
    const double* upper;
  };
  struct Rows {
    const double* start;
    const double* now;
    double* result;
  };

  /// With `on_faces` false, the loops run through the cells' centres instead.
  Curl(const Mesh& mesh, bool on_faces);

  /// Advances component c of B by ∂B/∂t = -∇×E for i from `begin` to `end`. With a = c + 1 and
  /// b = c + 2, cyclically, `across_a` is E_b and `across_b` is E_a. Along an inactive direction
  /// any finite row will do.
  void advance(int component, int j, int k, Edges across_a, Edges across_b, StageWeights weights,
               Rows field, int begin, int end) const;
  /// Writes `factor` times that component of the curl itself.
  void write(int component, int j, int k, Edges across_a, Edges across_b, double factor,
             double* result, Span span) const;

 private:
  /// (1/h_a h_b) ∂(h_b E_b)/∂x_a, as a product of one factor per direction.
  struct Derivative {
    Line x1_weight;  ///< of E, at the edges
    Line x2_weight;
    Line x1_factor;
    Line x2_factor;
    Line x3_factor;
  };

  struct Term;
  static Term term_of(const Derivative& derivative, Edges edges, double factor, int j, int k);

  std::array<std::array<Derivative, 2>, 3> derivatives_;
};

/// The magnetic flux through a cell's lower face per unit of B, over the cell's volume, and the
/// same for its upper face.
std::array<double, 2> face_weights(const Mesh& mesh, int axis, Index cell);

/// See `Fluid::divergence_error`. Collective.
double divergence_error(const Model& model, const Field& state);

/// Sets the centred field in `cells` to the mean of the faces.
void average_faces(const Layout& layout, Field& state, const Box& cells);

/// Whether a side of the domain lies on the polar axis or at the origin, where faces have no area.
bool is_singular(const Mesh& mesh, Side side);

}  // namespace halfmoon::fluid
