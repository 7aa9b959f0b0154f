// The row kernels through which the solver uses a closure without knowing which it is.
//
// A pointer to "a group" points at cell 0 of its first variable, in the order of `Layout`, and the
// next variable lies `pitch` doubles further. Every cell and face passes through the same compiled
// loop, which makes results independent of where the blocks of the ranks end.
#pragma once

#include <cstddef>

#include "Radiation/layout.hpp"

namespace halfmoon::radiation {

/// What all rows of a block have in common.
struct RowContext {
  const Layout* layout;
  ClosureOptions options;
  int cells;
  std::ptrdiff_t pitch;
};

/// A stage uses about ten rows of all groups at a time, and a second-level cache holds a megabyte.
inline bool rows_fit_in_cache(const Layout& layout, std::ptrdiff_t pitch) {
  return 10 * pitch * layout.variables() * sizeof(double) <= 1 << 20;
}

/// Groups that will be needed soon. The Riemann solver is busy with arithmetic, so it fetches them.
using Upcoming = std::array<const double*, 3>;

/// Face states carry the cell's optical depth in place of its extinction.
struct FluxRow {
  int axis;
  const double* left;
  const double* right;
  double* flux;
  double* speed;  ///< raised to the fastest signal at each face
  Upcoming upcoming;
};

/// One direction's part of the divergence: upper_weight × upper - lower_weight × lower, where a
/// weight is its line times its factor.
struct FluxDifference {
  const double* lower;
  const double* upper;
  const double* lower_line;
  const double* upper_line;
  double lower_factor;
  double upper_factor;
};

/// updated = start + step (scattered starlight - ∇·flux + curvature terms of `state`).
struct UpdateRow {
  const double* state;
  const double* start;
  const double* step;       ///< ĉ Δt
  const double* scattered;  ///< energy per volume and path length, or null
  int directions;
  std::array<FluxDifference, 3> differences;
  const double* inverse_radius;  ///< null in Cartesian grids
  std::array<bool, 3> is_angle;
  double cotangent;
  bool sector_exchange;
  double* updated;
};

/// The rows that the implicit step leaves for each group: E ← keep E + add, and
/// F ← keep F + add × (the sector's isotropic reduced flux).
namespace coefficient {
enum : int { keep_energy, add_energy, keep_flux, add_flux, extinction, rows };
}

/// result = keep × base + (1 - keep) × (`updated` after the exchange), made physical.
struct FinishRow {
  const double* updated;
  const double* coefficients;
  const double* base;
  double keep;
  double* result;
};

struct SweepKernels;

struct ClosureKernels {
  using Flux = void (*)(const RowContext&, const FluxRow&);

  int split_axes;
  std::array<Flux, 3> flux;  ///< by `RadiationSolver`; null where the closure has none
  void (*update)(const RowContext&, const UpdateRow&);
  void (*finish)(const RowContext&, const FinishRow&);
  const SweepKernels* sweep;  ///< null if no axis is split
};

}  // namespace halfmoon::radiation
