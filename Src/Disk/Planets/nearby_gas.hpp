// What planets and gas exchange besides the planets' pull, which is the fluid's. Vectors are along
// the grid's axes. Members are collective, and give the same bits on any ranks.
#pragma once

#include "Grid/rings.hpp"
#include "Step/matter.hpp"

namespace halfmoon::planets {

class NearbyGas {
 public:
  /// Dust fluids are taken with the gas, but pull and add mass only if `feels_dust`.
  NearbyGas(const Mesh& mesh, Matter& matter, const FluidHooks& hooks, bool feels_dust);

  /// The acceleration of each body by the gas, over G. The gas does not feel its own weight, so the
  /// bodies must not feel the rings' mean density: that would move the resonances (Baruteau &
  /// Masset 2008). It has no torque.
  std::vector<Planar> pulls_on(const std::vector<PointMass>& bodies);

  struct Haul {
    double mass;
    Planar momentum;  ///< in the inertial frame
  };
  /// Takes the share 1 - exp(-depth K) of each cell, where K falls from 1 at `place` to 0 at
  /// `radius` (after Kley 1999). The rest keeps its velocity and temperature.
  Haul accrete(Planar place, double radius, double depth);

  /// Shares out the energy in proportion to the same K.
  void heat(Planar place, double radius, double energy);

  /// The diagonal of the widest cell that a planet at this distance can be in.
  double cell_size(double distance) const;
  double halves() const { return halves_; }

 private:
  template <class Visit>
  void for_each_near(Planar place, double radius, Visit visit) const;
  Pack volume(Index first) const;
  Pack felt_density(const Field& gas, Index first) const;

  const Mesh& mesh_;
  Matter& matter_;
  const FluidHooks& hooks_;
  std::vector<int> felt_;  ///< the densities that count
  double halves_;          ///< 2 if the grid holds half the disk
  Rings rings_;
  RowTable mean_density_;
};

}  // namespace halfmoon::planets
