// The Riemann solvers, compiled once each for whole rows of faces.
#pragma once

#include "Core/fluid_config.hpp"
#include "Grid/rows.hpp"

namespace halfmoon::fluid {

/// The Riemann problems on a row of faces. Variables lie as `Layout` says.
struct RiemannRow {
  int axis = 0;
  Span span;
  double gamma = 1;
  ConstRows left;
  ConstRows right;
  const double* normal_field = nullptr;  ///< in MHD
  const double* sound_speed2 = nullptr;  ///< of isothermal gas
  double* slowest = nullptr;
  double* fastest = nullptr;
  /// Memory that the sweep will need soon. The solvers have the most arithmetic and the fewest
  /// loads, so it is fetched in their shadow, a few cache lines with each pack.
  const double* upcoming = nullptr;
  int upcoming_per_pack = 0;  ///< in doubles
};

/// Fills in the row's bounds on the wave speeds, and writes the larger modulus to `signal`.
using SpeedKernel = void (*)(const RiemannRow& row, double* signal);
/// Writes the fluxes of mass, momentum, energy and tangential field. The speeds must be known.
using FluxKernel = void (*)(const RiemannRow& row, Rows flux);

SpeedKernel speed_kernel(const FluidConfig& config);
FluxKernel flux_kernel(const FluidConfig& config, RiemannSolver solver);

}  // namespace halfmoon::fluid
