// The speed at which each ring is shifted.
#pragma once

#include <span>

#include "Grid/rings.hpp"
#include "Step/matter.hpp"

namespace halfmoon::orbit {

/// Members are collective.
class RingSpeeds {
 public:
  /// With `of_ghosts`, the rings of ghost cells have speeds of their own.
  RingSpeeds(const Mesh& mesh, Matter& matter, bool of_ghosts);

  /// Takes the rings' mean velocity. If they have their own speeds, the ghosts must be filled.
  void average();

  /// Those of the whole domain with its ghosts, x1 fastest. `take_whole` takes up any changes.
  std::span<double> whole();
  void take_whole();

 private:
  void fill_ghosts(int axis);
  std::size_t place_in_whole(Index ring) const;

  const Mesh& mesh_;
  Matter& matter_;
  Orbit& orbit_;
  bool of_ghosts_;
  Box rings_;  ///< ghosts included
  Rings means_;
  RowTable residuals_;
  std::vector<double> whole_;
};

}  // namespace halfmoon::orbit
