#pragma once

#include "Fluid/model.hpp"
#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {

/// The boundary conditions of the gas and of the staggered field.
class Ghosts {
 public:
  explicit Ghosts(const Model& model);

  /// Applies the internal boundary, then fills the ghosts. Collective; a hook's failure is
  /// deferred.
  void fill(Field& state, Flags& flags, double time);

  std::int64_t bytes_sent() const { return boundaries_.bytes_sent(); }

 private:
  void apply_internal_boundary(FluidFields& fields, double time) const;
  void finish_side(FluidFields& fields, Side side, const Box& ghosts, double time) const;
  void ask_pointwise(Field& state, Side side, const Box& ghosts, double time) const;
  void ask_for_whole_fields(FluidFields& fields, Side side, const Box& ghosts, double time) const;

  const Model& model_;
  Boundaries boundaries_;
};

}  // namespace halfmoon::fluid
