// Quantities along a row that are a line, which all rows share, times a factor.
#pragma once

#include "Core/simd.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon {

struct ScaledLine {
  const double* line = nullptr;
  double factor = 1;

  HALFMOON_INLINE Pack at(int i) const { return factor * load(line + i); }
};

/// Of the cells of row (j, k) along `axis`.
inline ScaledLine inverse_length(const Mesh& mesh, int axis, int j, int k) {
  const Line& inverse_width = mesh.axis(axis).inverse_width;
  if (axis == 0) return {inverse_width.data()};
  return {mesh.arc_midpoint(axis).data(),
          axis == 1 ? inverse_width[j] : inverse_width[k] * mesh.sine_midpoint()[j]};
}

/// The divergence along `axis` is this times the difference of `Axis::area` times the flux.
inline ScaledLine inverse_volume(const Mesh& mesh, int axis, int j, int k) {
  const Line& own = mesh.axis(axis).inverse_volume;
  if (axis == 0) return {own.data()};
  return {mesh.arc_mean(axis).data(), axis == 1 ? own[j] : own[k] * mesh.sine_mean()[j]};
}

}  // namespace halfmoon
