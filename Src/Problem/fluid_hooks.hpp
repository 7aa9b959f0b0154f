// The gas, as problem files see it.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "Core/coordinates.hpp"
#include "Core/fluid_config.hpp"

namespace halfmoon {

/// The primitive state at a point, in code units.
struct Gas {
  double rho = 0;
  Vector v{};
  double prs = 0;  ///< isothermal gas ignores it, and reports ρc²
  Vector B{};
  Vector A{};  ///< vector potential, with ASSIGN_VECTOR_POTENTIAL
  std::array<double, max_tracers> tracers{};
};

/// Dynamic viscosities, that is, with the density included.
struct Viscosity {
  double shear = 0;
  double bulk = 0;
};

/// The heat flux is -κ ∇(p/ρ), with one κ along the magnetic field and one across it.
struct Conductivity {
  double parallel = 0;  ///< in HD, in all directions
  double perpendicular = 0;
  double saturation = 0;  ///< φ, if the flux cannot exceed 5φρ (p/ρ)^(3/2); 0 for no limit
};

/// What the gas gains per volume and time.
struct Source {
  double mass = 0;
  Vector momentum{};
  double energy = 0;                          ///< total, so with the work of `momentum`
  std::array<double, max_tracers> tracers{};  ///< of ρ times the tracer
};

class Field;
struct FluidFields;
struct Box;
struct CellRow;

struct FluidHooks {
  double gamma = 5.0 / 3.0;
  /// EOS ISOTHERMAL. It may vary from place to place, and is tabulated once.
  std::function<double(Position x)> sound_speed;

  /// BODY_FORCE POTENTIAL: either or both. The first is tabulated once, the second every stage.
  std::function<double(Position x)> potential;
  std::function<double(Position x, double time)> moving_potential;
  /// BODY_FORCE VECTOR.
  std::function<Vector(Position x, const Gas& gas, double time)> acceleration;
  /// ROTATING_FRAME: the angular velocity about z. All velocities are relative to the frame.
  std::optional<double> frame_rotation;

  /// VISCOSITY: either or both. The first is tabulated once, the second every stage.
  std::function<double(Position x)> kinematic_viscosity;
  std::function<Viscosity(Position x, const Gas& gas, double time)> viscosity;

  /// RESISTIVITY and AMBIPOLAR_DIFFUSION: the electric field gains η J, and η J⊥.
  std::function<double(Position x, const Gas& gas, double time)> ohmic_diffusivity;
  std::function<double(Position x, const Gas& gas, double time)> ambipolar_diffusivity;
  /// THERMAL_CONDUCTION.
  std::function<Conductivity(Position x, const Gas& gas, double time)> conductivity;

  /// BACKGROUND_FIELD: a static field without curl or divergence. It is tabulated once. `Gas::B` is
  /// then the rest of the field, except in the three hooks above.
  std::function<Vector(Position x)> background_field;

  /// COOLING TABULATED: the power that a volume loses, in place of the table's.
  std::function<double(Position x, const Gas& gas, double time)> cooling_rate;
  /// COOLING: the gas does not cool below this, in kelvin.
  double min_cooling_temperature = 50;
  /// COOLING: the step is such that a pressure changes by about this share at most.
  double max_cooling_change = 0.1;

  std::function<Source(Position x, const Gas& gas, double time)> source;

  /// Cooling: the time in which p/ρ relaxes, in place of β/Ω, and the temperature to which it does,
  /// in place of the initial one. That is in kelvin if the run has units, and otherwise p/ρ.
  std::function<double(Position x, const Gas& gas, double time)> cooling_time;
  std::function<double(Position x)> reference_temperature;

  /// The state of a ghost cell on a `userdef` side, given that of the last cell inside.
  std::function<Gas(const Ghost& ghost, const Gas& inside)> boundary;
  /// INTERNAL_BOUNDARY: called for each cell before each stage. It may change `gas`, and returns
  /// whether the cell is held at that state. A staggered field cannot be changed.
  std::function<bool(Position x, Gas& gas, double time)> internal_boundary;

  /// Internal: hooks that work on whole fields (Fluid/state.hpp), for adapters to other codes'
  /// problem files. All but `boundary` are collective, and throw on all ranks or on none.
  struct {
    /// After the initial state, ghosts included, and before the curl of the vector potential.
    std::function<void(FluidFields&)> initialise;
    /// If set, an initial field with this relative divergence has been cleaned, and not refused.
    std::function<void(double divergence)> warn_of_cleaning;
    /// Before any other hook of a Runge-Kutta stage, which counts from 1.
    std::function<void(int stage)> begin_stage;
    /// Stands in for `internal_boundary`. It may change the primitives and set flags.
    std::function<void(FluidFields&, double time)> before_boundaries;
    /// Stands in for `boundary`. It is called for the cells (`face_axis` is `centred`), and then
    /// for each staggered component unless constrained transport replaces another method.
    std::function<void(FluidFields&, Side, int face_axis, const Box& ghosts, double time)> boundary;
    /// Asked before each stage, on every rank: whether `potential` must be tabulated anew.
    std::function<bool(double time)> potential_has_changed;
    /// Stands in for `viscosity` in row (j, k), from its first ghost to that after its last cell.
    std::function<void(const Field& gas, int j, int k, double time, double* shear, double* bulk)>
        viscosities;
    /// These stand in for the hooks of diffusion, and write a `CellRow`'s values: η along each
    /// axis; η; and the members of a `Conductivity`.
    std::function<void(const CellRow&)> ohmic_diffusivities;
    std::function<void(const CellRow&)> ambipolar_diffusivities;
    std::function<void(const CellRow&)> conductivities;
    bool ohmic_needs_current = false;
    double largest_diffusivity = 1e300;
    /// For COOLING TABULATED. The first stands in for `cooling_rate`; with the others, the table
    /// has the problem's own composition.
    std::function<double(Position x, double pressure, double time)> cooling_rate;
    std::function<double(Position x)> molecular_weight;
    std::optional<std::array<double, 2>> hydrogen_and_helium;
    /// Called once in a step, in place of the cooling. It and `cool` return a limit on the next
    /// step.
    std::function<double(double dt, const std::function<double(double dt)>& cool)> split_source;
    /// For α viscosity: the shear viscosity over the pressure.
    std::function<double(Position x)> viscous_time;
    /// Between steps, before the rings of ghosts get their orbital speed.
    std::function<void()> fill_ghosts;
    /// For WELL_BALANCED: the initial state, unless a search for equilibrium replaces it.
    std::function<Gas(Position x)> initial_gas;
    bool values_at_midpoints = false;  ///< follows `Problem::sample_at_midpoints`
    /// If positive, these replace a density or pressure that stays negative after all retries.
    double small_density = 0;
    double small_pressure = 0;
  } fluid_fields;
};

}  // namespace halfmoon
