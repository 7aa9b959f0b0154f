// The light that axisymmetric matter gives off, integrated along whole straight lines.
#pragma once

#include "Radiation/Rays/lines.hpp"
#include "Radiation/Rays/passage.hpp"

namespace halfmoon::radiation {

/// One group. Intensities are given as the energy density of isotropic light.
struct GlowingMatter {
  Plane extinction;  ///< per length
  Plane source;
  /// A line that enters the grid at a cell has at least this, if θ falls and if it rises along it.
  std::array<Plane, 2> inflows;
};

class Glow {
 public:
  /// No light crosses a hole that `is_hole_filled`.
  Glow(const GridConfig& grid, int lines, bool is_hole_filled);
  Glow(const Glow&) = delete;
  Glow& operator=(const Glow&) = delete;

  static std::size_t doubles_for(std::size_t cells, int groups);

  /// The energy density of each group. The ranks share the lines, and all get the same bits
  /// however many they are. Collective.
  std::vector<Plane> trace(const std::vector<GlowingMatter>& groups);
  const Plane& is_crossed() const { return lines_.is_crossed(); }

 private:
  /// The source function is linear within a cell.
  struct Cell {
    Colours extinction;
    Colours source;
    std::array<Colours, 2> rise;  ///< across the cell, along r and θ
  };
  /// What the way out leaves for the way back.
  struct Return {
    Colours passed;
    Colours emitted;
    Colours weight;
    Colours sum;
  };

  void set_cells(const std::vector<GlowingMatter>& groups);
  void set_rises(std::span<Cell> cells) const;
  void integrate(Path& path, int pack);
  void add_part(int owner, ColourArray& total);

  Meridian meridian_;
  Lines lines_;
  bool is_hole_filled_;
  std::vector<double> units_;  ///< of each group's light, since floats have a short range
  // All cells of the first pack of groups, then of the next:
  std::vector<Cell, CacheLineAllocator<Cell>> cells_;
  std::array<ColourArray, 2> inflows_;
  ColourArray sums_;
  std::vector<Return, CacheLineAllocator<Return>> returns_;
};

}  // namespace halfmoon::radiation
