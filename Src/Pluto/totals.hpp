// A gray problem's ENR and FR1..3, which stand for the sums over all groups and sectors.
#pragma once

#include "Grid/mesh.hpp"
#include "Radiation/radiation_field.hpp"

namespace halfmoon::pluto {

/// E, F1, F2, F3.
using Moments = std::array<double, 4>;

class Totals {
 public:
  static constexpr int irradiation = 4;  ///< the variable after the moments

  /// `shown` is what the user's code reads and writes.
  Totals(const Mesh& mesh, Field& shown) : mesh_(mesh), shown_(shown) {}

  /// Splits the totals of all cells, and of the ghosts on `userdef` sides.
  void start(RadiationField& field);
  /// Brings the totals up to date in a box.
  void show(RadiationField& field, const Box& cells);
  /// Fills their ghosts on all other sides. Collective.
  void fill_ghosts();

  /// These take up what the user's code has written since `show`. Totals that it left alone keep
  /// their state. Those that it copied from a nearby cell, or mirrored, get that cell's spectrum
  /// and streams. All others are split anew. The first returns whether anything was written.
  bool take_interior(RadiationField& field);
  void take_ghosts(RadiationField& field, Side side);
  /// The same, and keeps the ghosts even where only `repeat_ghosts` needs that.
  void take_and_keep_ghosts(RadiationField& field, Side side);
  /// On a coarser grid, which the user's code cannot see: repeats the kept ghosts that are no
  /// copies.
  void repeat_ghosts(RadiationField& coarse, Side side) const;

  /// How far inside a side its hook finds fresh totals at every stage, and a copy its source.
  int reach(int axis) const {
    return std::min(mesh_.shape().ghosts[axis] + 1, mesh_.axis(axis).cells);
  }

 private:
  /// The ghosts of one side as they were last filled, x1 fastest.
  struct Kept {
    std::vector<Moments> totals;
    std::vector<double> states;
    std::vector<char> copied;
  };

  Moments shown_at(Index cell) const;
  bool copy_from_line(RadiationField& field, Index cell, int axis, int first, int step, int count);
  void split(RadiationField& field, Index cell);

  const Mesh& mesh_;
  Field& shown_;
  std::array<Kept, 6> kept_;
  Light light_ = moments(0, {});  ///< kept to spare each cell an allocation
};

}  // namespace halfmoon::pluto
