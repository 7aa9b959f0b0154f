// The cells that one straight line crosses.
#pragma once

#include <array>
#include <span>

#include "Radiation/Rays/meridian.hpp"

namespace halfmoon::radiation {

/// At the distance s from its closest point, a line has r² = impact² + s² and z = height + slope s.
/// None of the three is negative.
struct StraightLine {
  double impact;
  double height;
  double slope;
};

/// The part of a line within one cell.
struct Chord {
  /// Along r and θ, from the cell's centre, in units of its widths.
  using Place = std::array<float, 2>;

  int cell;
  float length;
  float weight;  ///< in the cell's mean over directions and volume; see `Lines`
  Place start;
  Place end;
};

class Path {
 public:
  explicit Path(const Meridian& meridian);

  void follow(const StraightLine& line, const Meridian::Zones& view);

  /// By rising s.
  std::span<Chord> chords() { return {chords_.data(), count_}; }
  /// How many lie before the closest point.
  std::size_t inbound() const { return inbound_; }
  /// The chords that follow empty space, and then their number.
  const std::vector<std::size_t>& entries() const { return entries_; }

 private:
  struct Point {
    double distance;
    double radius;
    double cosine;
  };

  void cross_shells(const StraightLine& line, int first_edge);
  int cross_zones(const StraightLine& line, const Meridian::Zones& view, double reach);
  void add_crossings(const StraightLine& line, const Meridian::Zones& view, int from, int to);

  const Meridian& meridian_;
  std::vector<double> radii_;  ///< with room for a pack to overhang
  std::vector<double> centroids_;
  std::vector<double> per_widths_;
  std::vector<double> per_radii_;

  std::vector<double> distances_;  ///< to each edge in r
  /// Where the line changes zones, and the zone that it enters.
  std::vector<Point> crossings_;
  std::vector<int> entered_;

  std::vector<Chord> chords_;
  std::size_t count_ = 0;
  std::size_t inbound_ = 0;
  std::vector<std::size_t> entries_;
};

}  // namespace halfmoon::radiation
