// A fixed set of straight lines through the grid, with weights for means over each cell.
//
// The lines are drawn in strata of their distance b from the origin. The share of each stratum in a
// cell's directions is known exactly, so only the mean within a stratum is left to the sample.
#pragma once

#include "Radiation/Rays/path.hpp"

namespace halfmoon::radiation {

class Lines {
 public:
  /// About `count` lines, in all directions.
  static Lines everywhere(const Meridian& meridian, int count);
  /// The same through a sphere around the origin, whose radius is in code units.
  static Lines through_sphere(const Meridian& meridian, int count, double radius);

  static std::size_t floats_for(std::size_t cells);

  int strata() const { return static_cast<int>(impacts_.size()) - 1; }
  /// Over all strata, the weights of the chords in a cell add up to 1, if it has any.
  void for_each_path(int stratum, const std::function<void(Path&)>& visit) const;
  /// 1 in the cells that have chords, and 0 in the others.
  const Plane& is_crossed() const { return is_crossed_; }

 private:
  struct Sample {
    double value;
    double weight;
  };

  Lines(const Meridian& meridian, std::vector<double> impacts, int count);

  Sample impact_at(int stratum, double share) const;
  Sample latitude_at(double share) const;
  void draw(int stratum, const std::function<void(Path&, double weight)>& visit) const;
  double directions_within(double impact, int shell) const;
  void pool_strata(int cell, std::span<const double> shares,
                   const std::vector<std::vector<int>>& counts);
  void calibrate();

  const Meridian& meridian_;
  std::vector<double> impacts_;  ///< the edges of the strata
  int per_stratum_;
  std::vector<double> latitude_shares_;     ///< of the lines below evenly spaced latitudes
  std::vector<std::vector<float>> scales_;  ///< for each stratum and cell
  Plane is_crossed_;
};

}  // namespace halfmoon::radiation
