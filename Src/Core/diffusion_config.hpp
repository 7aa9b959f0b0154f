// Which diffusive terms a run has, and how each is advanced in time.
#pragma once

namespace halfmoon {

struct Input;
struct FluidConfig;

struct DiffusiveSet {
  bool viscosity = false;
  bool ohmic = false;
  bool ambipolar = false;
  bool conduction = false;

  bool magnetic() const { return ohmic || ambipolar; }
  bool any() const { return viscosity || magnetic() || conduction; }
};

struct DiffusionConfig {
  /// Explicit viscosity is not among these while it can be a part of the sweep.
  DiffusiveSet in_stages;
  DiffusiveSet split;  ///< these take super steps, before and after the fluid

  bool saturates = true;        ///< TC_SATURATED_FLUX
  bool is_second_order = true;  ///< RKL_ORDER
  double cfl = 0.8;             ///< CFL_par
  double longest_step = 100;    ///< rmax_par: in explicit steps

  bool ohmic() const { return in_stages.ohmic || split.ohmic; }
  bool ambipolar() const { return in_stages.ambipolar || split.ambipolar; }
  bool conduction() const { return in_stages.conduction || split.conduction; }
};

/// Needs the equations and the entropy switch of `fluid`.
void read_diffusion_config(Input& input, int dimensions, FluidConfig& fluid);

}  // namespace halfmoon
