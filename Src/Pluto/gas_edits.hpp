// Carries the gas between the forms in which the user's code and the solvers hold it.
#pragma once

#include "Fluid/state.hpp"

namespace halfmoon::pluto {

/// While the radiation works, the fluid's primitives are out of date and are overwritten
/// afterwards, so they can show the radiation's `absorber`.
void show_absorber(const Field& absorber, double gamma, Field& gas, const Box& cells);

/// Writes the cells that have changed since `show_absorber` to the stage's `absorber`. The
/// radiation reads densities only from the `start` of its step, so a cell with a new one goes there
/// too.
void take_absorber(const Field& gas, double gamma, Field& absorber, Field& start);

/// The centred magnetic field, for problems that were written without a staggered one.
class CentredField {
 public:
  CentredField(const fluid::Layout& layout, Field& gas);

  /// On any rank. Collective.
  bool has_changed() const;
  /// Sets each face to the mean of the cells beside it.
  void move_to_faces();
  /// The same, but only between two cells that have changed. The others stay solenoidal.
  /// Collective.
  void move_changes_to_faces(const Mesh& mesh);

 private:
  bool has_changed(Index cell) const;

  const fluid::Layout& layout_;
  Field& gas_;
  Field before_;
};

}  // namespace halfmoon::pluto
