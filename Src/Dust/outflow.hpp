// The kernel that finds what a row of cells sends through its faces.
#pragma once

#include "Dust/model.hpp"
#include "Grid/reconstruction_rows.hpp"
#include "Grid/scaled_line.hpp"

namespace halfmoon::dust {

/// Groups of four rows that will be needed soon. The kernel is busy with arithmetic, so it fetches
/// them.
struct Upcoming {
  std::array<const double*, 3> of_fluid;
  std::array<const double*, 3> of_gas;
};

struct OutflowRow {
  /// Pairs are for the lower and the upper faces. What a run lacks is null.
  struct Direction {
    std::ptrdiff_t stride;
    StencilRow weights;
    const double* faces;   ///< the two states, unless the kernel reconstructs them
    const double* mixing;  ///< the two speeds of diffusion
    const double* face_speeds;
    std::array<const double*, 2> areas;  ///< this and the levers vary along the row only for x1
    ScaledLine inverse_volume;
    const double* levers;  ///< this and the next two are of the lower faces
    const double* frame_speed;
    const double* potential;
    double* sent_up;  ///< by the row below on entry, and by this one on return; not along x1
    double* flux;
  };

  Span span;
  ConstRows cells;      ///< in the middle of the step
  const double* start;  ///< the same at its start, which is what they can give
  double dt;
  int along_orbit;  ///< the row of that velocity
  bool with_energy;
  Upcoming upcoming;
  std::array<Direction, 3> directions;
};

using OutflowKernel = void (*)(const OutflowRow&);

/// The usual scheme, linear with the MC limiter, is part of the kernel. Others come before it.
bool kernel_reconstructs(const SchemeConfig& scheme);
OutflowKernel outflow_kernel(const SchemeConfig& scheme, const GridConfig& grid);

}  // namespace halfmoon::dust
