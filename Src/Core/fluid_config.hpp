// The settings of the HD and MHD solver.
#pragma once

#include <string>
#include <vector>

#include "Core/cooling_config.hpp"
#include "Core/diffusion_config.hpp"
#include "Core/grid_config.hpp"
#include "Core/orbit_config.hpp"

namespace halfmoon {

struct Input;

inline constexpr int max_tracers = 8;
inline constexpr int max_dust_fluids = 16;

enum class RiemannSolver { tvdlf, hll, hllc, hlld, roe };

/// How constrained transport gets the electric field on an edge from the faces around it.
enum class EmfAverage { arithmetic, contact, uct0, flux, uct_hll, uct_hlld, uct_gforce };

enum class ShockFlattening { none, oned, multid };

/// Where the pressure comes from the entropy: `selective` leaves out shocks.
enum class EntropySwitch { none, selective, always };

struct DustFluid {
  int species = 0;
  double dust_to_gas = 1;
};

struct FluidConfig {
  bool magnetic = false;
  bool isothermal = false;
  int tracers = 0;
  std::vector<DustFluid> dust_fluids;
  bool dust_feedback = true;  ///< whether gas and planets feel them

  RiemannSolver solver = RiemannSolver::hll;
  bool characteristic_limiting = false;
  ShockFlattening flattening = ShockFlattening::none;
  double shock_threshold = 5;  ///< EPS_PSHOCK_FLATTEN
  EntropySwitch entropy_switch = EntropySwitch::none;
  double entropy_threshold = 0.05;  ///< EPS_PSHOCK_ENTROPY
  int ring_chunk = 1;  ///< RING_AVERAGE: the cells that act as one in the ring at a pole
  int ring_order = 5;  ///< RING_AVERAGE_REC
  int ghosts = 2;      ///< the layers that these settings need

  bool constrained_transport = false;  ///< always in MHD, except by choice in 1D
  /// The DIVB_CONTROL that the problem was written for, if constrained transport stands in for it.
  std::string replaced_divergence_control;
  EmfAverage emf_average = EmfAverage::uct_hll;
  bool energy_correction = false;
  bool vector_potential = false;
  bool background_field = false;

  bool acceleration = false;
  bool potential = false;
  bool rotating_frame = false;
  bool well_balanced = false;
  OrbitConfig orbit;
  bool viscosity = false;
  DiffusionConfig diffusion;
  CoolingConfig cooling;
  bool internal_boundary = false;
  bool internal_boundary_limits_step = true;
  bool initial_smoothing = false;

  double density_floor = 0;
  double pressure_floor = 0;
  bool stop_at_floor = false;  ///< QUIT_ON_FIX

  bool sweeps_viscosity() const {
    return viscosity && !diffusion.in_stages.viscosity && !diffusion.split.viscosity;
  }
};

FluidConfig read_fluid_config(Input& input, const GridConfig& grid, const SchemeConfig& scheme);

}  // namespace halfmoon
