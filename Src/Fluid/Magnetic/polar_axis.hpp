#pragma once

#include "Fluid/model.hpp"

namespace halfmoon::fluid {

/// Constrained transport on an axis that the grid goes round. All edges there are one and the same,
/// so they must share one electric field, and the faces there have no area.
class PolarAxis {
 public:
  explicit PolarAxis(const Model& model);

  /// Takes the field along the axis as the mean over the ring of cells around it. On an axis of
  /// symmetry it is zero.
  void prepare(const Field& state);
  void set_emf(int component, int j, int k, double* emf) const;
  /// Gives the faces on the axis the field of the next ones, for the row of cells (j, k).
  void set_faces(Field& state, int j, int k) const;

 private:
  struct Pole {
    int normal;  ///< the direction that ends on the axis
    int face;
    int cell;
    bool is_crossed;
    std::vector<double> emf;
  };

  const Model& model_;
  int axial_;  ///< the direction along the axis
  std::vector<Pole> poles_;
};

}  // namespace halfmoon::fluid
