// The electric field E = -v×B on edges, from the Riemann problems on the four faces around them.
#pragma once

#include "Fluid/Riemann/riemann_rows.hpp"
#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// What is kept of a face besides its fluxes, counted from the end of those.
namespace kept {
inline constexpr int signal = 0;       ///< the largest modulus of a wave speed
inline constexpr int left_weight = 1;  ///< how far the face looks to the left, from 0 to 1
inline constexpr int left_diffusion = 2;
inline constexpr int right_diffusion = 3;
/// The normal velocity next to the face, less that of the cell which it comes from.
inline constexpr int left_increment = 4;
inline constexpr int right_increment = 5;
/// Of the two tangential components, in cyclic order: the upwinded velocity, or for CT_FLUX the
/// flux of the field with its dissipation doubled.
inline constexpr int tangential = 6;
inline constexpr int most = 8;
}  // namespace kept

/// Whether an average is one of upwind constrained transport, which reconstructs the faces' field.
inline bool is_uct(EmfAverage average) {
  return average == EmfAverage::uct_hll || average == EmfAverage::uct_hlld ||
         average == EmfAverage::uct_gforce;
}

/// Whether an average refers to the field at the cells' centres.
inline bool uses_centres(EmfAverage average) {
  return average == EmfAverage::contact || average == EmfAverage::uct0;
}

/// Writes what the edges will need of a row of faces behind its fluxes. `cells` are those above
/// the faces, and `stride` leads to those below.
void keep_for_edges(const Model& model, const RiemannRow& faces, ConstRows cells,
                    std::ptrdiff_t stride, Rows flux);

/// All three components of E at the centres of row (j, k), without that of orbital advection.
void centred_emf(const Model& model, const Field& state, int j, int k, Span span, Rows emf);

/// The faces normal to one axis that meet at a row of edges.
struct FacePair {
  ConstRows below;  ///< fluxes, on the two sides of the edge
  ConstRows above;
  /// For UCT: the field normal to the other two faces, reconstructed along this axis to the edge.
  const double* field_left;
  const double* field_right;
};

/// The surroundings of a row of edges along axis c; a = c + 1 and b = c + 2, cyclically.
struct EdgeRow {
  int component;
  Span span;
  FacePair a_faces;
  FacePair b_faces;
  /// E at the centres, as [above along b][above along a].
  std::array<std::array<const double*, 2>, 2> centres;
};

void edge_emf(const Model& model, const EdgeRow& edges, double* emf);

}  // namespace halfmoon::fluid
