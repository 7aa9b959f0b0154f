// The boundary conditions of the radiation.
#pragma once

#include "Grid/boundaries.hpp"
#include "Radiation/radiation_field.hpp"

namespace halfmoon::radiation {

/// A mirror that reverses the components with negative `signs` maps each sector to its twin.
Image mirror_image(const Layout& layout, int variable, const Vector& signs);

/// Asks the problem's `radiation_boundary` about a ghost cell, and applies and returns its answer.
RadiationGhost apply_boundary_hook(RadiationField& field, const Mesh& mesh, Side side, Index cell,
                                   double time);

class Ghosts {
 public:
  Ghosts(const Model& model, const Mesh& mesh);

  /// For a stage of a substep, which counts from 1. Collective; a hook's failure is deferred.
  void fill(RadiationField field, int stage, double time);
  /// Whether the problem's code fills any side of the domain.
  bool has_hooks() const;
  std::int64_t bytes_sent() const { return boundaries_.bytes_sent(); }

 private:
  void ask_problem(RadiationField& field, Side side, const Box& ghosts, double time) const;

  const Model& model_;
  const Mesh& mesh_;
  Boundaries boundaries_;
};

}  // namespace halfmoon::radiation
