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
  /// The two parts of that.
  void hold_inside(Field& state, Flags& flags, double time);
  void fill_sides(Field& state, Flags& flags, double time);
  /// For an operator that works before the fluid: finds the held cells of the coming step.
  /// Collective, and it throws a hook's failure.
  void find_held_cells(Field& state, Flags& flags, double time);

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
