// BodyForcePotential does not say whether it changes, and it may do so through variables of its
// own. To evaluate it at every stage would cost as much as the stage, so it is watched instead.
#pragma once

#include "Grid/mesh.hpp"

namespace halfmoon::pluto {

class PotentialWatch {
 public:
  explicit PotentialWatch(double (*potential)(Position)) : potential_(potential) {}

  /// Whether the potential must be tabulated for the stage at `time`. Once it has changed anywhere,
  /// it always must. Collective.
  bool operator()(double time);

 private:
  bool differs(const Mesh& mesh, int spacing) const;

  double (*potential_)(Position);
  Field first_values_;
  int stages_ = 0;
  bool moves_ = false;
};

}  // namespace halfmoon::pluto
