// The gas of one (r, θ) plane that WELL_BALANCED keeps exactly at rest, at a given temperature.
#pragma once

#include "Disk/hydrostatic_plane.hpp"
#include "Step/force_balance.hpp"

namespace halfmoon {

/// Meets the balance of Step/force_balance.hpp across every face, row by row from the equator.
class RestingPlane {
 public:
  using Values = HydrostaticPlane::Values;

  /// `sound_speed2` is p/ρ.
  RestingPlane(const GridConfig& grid, const std::function<double(Position)>& potential, double phi,
               bool at_midpoints, Values sound_speed2);

  /// Sets the density and v_φ², such that `excess(density, i)`, the logarithm of shell i's mass
  /// over that which it should have, vanishes. The search starts from `density`.
  void solve(const std::function<double(const Values& density, int i)>& excess, Values& density,
             Values& speed2) const;

 private:
  int at(int i, int j) const { return j * shells_ + i; }
  double inverse_mean(int a, int b) const { return 2 / (sound_speed2_[a] + sound_speed2_[b]); }
  void fill_row(int j, int before, Values& log_pressure, Values& speed2) const;

  int shells_;
  int rows_;
  int first_row_;  ///< the nearest to the equator
  Values sound_speed2_;
  std::vector<double> radius_;
  std::array<std::vector<Climb<double>>, 2> climbs_;  ///< across the cells' lower faces
};

}  // namespace halfmoon
