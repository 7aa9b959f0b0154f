// Moves each ring along the orbit by its own distance, conservatively (Masset 2000), and a
// staggered field with it (Stone & Gardiner 2010; Mignone et al. 2012).
#pragma once

#include "Disk/Orbit/remap.hpp"
#include "Step/matter.hpp"

namespace halfmoon::orbit {

class Shift {
 public:
  /// With `dust_heats`, the gas also gets the kinetic energy that the dust loses.
  Shift(const Mesh& mesh, Matter& matter, bool is_parabolic, double gamma, bool dust_heats);

  /// Returns the number of this rank's cells that could not keep their total energy. Collective.
  std::int64_t apply(double dt);

  /// In cells per unit time, for the rings of a row along x1 or for their lower faces along
  /// `normal`. `across` counts the rows along the axis that is neither x1 nor the orbit's.
  std::vector<double> speeds(int normal, int across) const;

 private:
  struct Row {
    int normal;
    int across;
    Displacement displacement;
  };

  std::vector<Row> plan(double dt);
  void shift_cells(const Row& row, Field& result);
  void shift_stretch(const Neighbourhood& rows, const double* fractions,
                     Displacement::Stretch stretch, const double* entering, double* leaving,
                     double* result, bool counts);
  void shift_faces(const Row& row, Field& result);
  void sweep_edges(const Row& row, int along, double* swept) const;
  void wind_up(const Row& row, int along, const double* swept, Field& result) const;
  void centre_field(Field& result);
  HALFMOON_INLINE Pack heated(Pack pressure, Pack twice_the_heat, Mask live);

  Index cell_at(int along, int across) const {
    return axis_ == 1 ? Index{0, along, across} : Index{0, across, along};
  }

  const Mesh& mesh_;
  Matter& matter_;
  const GasLayout& layout_;
  const Orbit& orbit_;
  int axis_;
  double width_;  ///< of a cell along the orbit
  bool is_parabolic_;
  double gamma_;
  bool dust_heats_;
  RingWindow window_;
  std::array<Field, 2> scratch_;  ///< what crosses the last two faces along the orbit
  std::int64_t floors_ = 0;
};

/// Where motion and field dwarf the heat, their truncation errors could use it all up. The gas then
/// keeps its pressure instead.
HALFMOON_INLINE Pack Shift::heated(Pack pressure, Pack twice_the_heat, Mask live) {
  constexpr double least_share = 1e-3;
  const Pack conserving = pressure + 0.5 * (gamma_ - 1) * twice_the_heat;
  const Mask is_spent = conserving < least_share * pressure;
  if (any(is_spent && live))
    floors_ += std::llround(sum_of_lanes(select(is_spent && live, Pack(1.0), Pack(0.0))));
  return select(is_spent, pressure, conserving);
}

}  // namespace halfmoon::orbit
