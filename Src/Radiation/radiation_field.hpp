// Cell-by-cell access to the radiation in physical terms, for set-up, boundaries and output.
#pragma once

#include "Grid/field.hpp"
#include "Radiation/model.hpp"

namespace halfmoon {

class RadiationField {
 public:
  struct Totals {
    double energy = 0;
    Vector flux{};
  };

  /// `absorber` gives the temperature of the gas, `sources` may be null if there are none.
  RadiationField(const radiation::Model& model, Field& state, Field& absorber, Field* sources)
      : model_(model), state_(state), absorber_(absorber), sources_(sources) {}

  /// Sums over groups and sectors.
  Totals totals(Index cell) const;
  /// Of the gas in the nearest interior cell.
  double temperature(Index cell) const;
  /// The gas, with the variables of `Step/absorber.hpp`. It has no ghost cells.
  Field& absorber() { return absorber_; }
  /// For adapters that work on whole rows.
  Field& state() { return state_; }
  const radiation::Model& model() const { return model_; }
  /// Energy that the gas of a cell gains per volume and time from irradiation.
  double& heating(Index cell) { return (*sources_)(radiation::source::starlight, cell); }

  /// Splits `light` into groups and sectors so that its energy and flux are kept. Throws if it is
  /// not physical.
  void set(Index cell, const Light& light);
  /// Copies spectrum and streams.
  void copy(Index from, Index to, double scale = 1);
  /// Multiplies the gas's temperature by `factor`, and each group as its Planck energy changes.
  void warm(Index cell, double factor);
  /// Applies a boundary hook's answer to a ghost cell that holds a copy of the last cell inside.
  void set_ghost(Index cell, Side side, const RadiationGhost& ghost);

 private:
  void fill_sectors(Index cell, const Light& light, unsigned chosen, double scale_of_others);
  void add(Index cell, const Light::Part& part, unsigned chosen);

  const radiation::Model& model_;
  Field& state_;
  Field& absorber_;
  Field* sources_;
};

}  // namespace halfmoon
