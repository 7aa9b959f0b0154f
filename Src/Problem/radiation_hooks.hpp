// Radiation, as problem files see it. Nothing here depends on the closure or on the groups.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "Core/coordinates.hpp"

namespace halfmoon {

/// A radiation field given physically, as a sum of parts. The solver splits each part into groups
/// and sectors so that its energy and flux are kept.
struct Light {
  struct Part {
    std::optional<double> energy;       ///< aT⁴ if absent
    Vector flux{};                      ///< in units of energy density: |flux| ≤ energy
    std::optional<double> temperature;  ///< of the Planck spectrum; (energy/a)^¼ if absent
  };
  /// A part with neither energy nor temperature is in equilibrium with the cell's gas.
  std::vector<Part> parts;
};

Light operator+(Light a, const Light& b);

/// Isotropic blackbody radiation at the temperature of the cell's gas, or at a given one.
Light lte();
Light lte(double temperature);
/// Free-streaming radiation. `direction` need not be a unit vector.
Light beam(double energy, Vector direction, std::optional<double> temperature = {});
/// Any total energy density and flux.
Light moments(double energy, Vector flux, std::optional<double> temperature = {});

/// What a ghost cell holds. A sector is "entering" or "leaving" if all its photons are; M1's only
/// sector, and half moments split along the boundary, are neither.
struct RadiationGhost {
  enum class Set { all, all_but_leaving, only_entering, none };

  /// A plain `Light` sets the whole ghost cell.
  RadiationGhost(Light given) : light(std::move(given)) {}  // NOLINT(*-explicit-*)
  RadiationGhost(Light given, Set sectors, double factor)
      : light(std::move(given)), set(sectors), scale(factor) {}

  Light light;
  Set set = Set::all;  ///< the sectors that `light` fills
  double scale = 1;    ///< the others copy the last cell inside, times this
};

/// `light` shines in; leaving sectors have zero gradient.
RadiationGhost inflow(Light light);
/// The last cell inside, times `scale`; with a `sky`, entering sectors take that instead.
RadiationGhost outflow(double scale = 1, std::optional<Light> sky = {});

/// Per unit mass of gas, in code units.
struct Opacity {
  double absorption = 0;
  double scattering = 0;
};

/// The cell and group whose opacity is wanted.
struct OpacityQuery {
  Position x;
  double rho = 0;
  double temperature = 0;
  int group = 0;
};

class RadiationField;
struct Box;

struct RadiationHooks {
  // In code units. Each follows from the units and from pluto.ini unless it is set here.
  std::optional<double> light_speed;
  std::optional<double> reduced_light_speed;
  std::optional<double> radiation_constant;
  std::optional<double> gas_constant;  ///< T = gas_constant p / ρ
  std::optional<Opacity> constant_opacity;

  std::function<Opacity(const OpacityQuery&)> opacity;
  /// A factor on the dust-to-gas ratio of each species, counted from 0; of a fluid, at the start.
  std::function<double(Position x, int species)> dust_abundance;
  /// Fills a ghost cell on a `userdef` side.
  std::function<RadiationGhost(const Ghost&)> radiation_boundary;
  /// Gas mass per area between the star and the domain's inner edge, on the ray through `x`.
  std::function<double(Position x)> inner_column;
  /// Energy that the gas gains per volume and time, besides starlight.
  std::function<double(Position x, double rho, double time)> heating;

  /// Internal: hooks that work on whole fields, for adapters to other codes' problem files. All but
  /// `boundary` are collective, and throw on all ranks or on none.
  struct {
    std::function<void(RadiationField&)> initialise;
    /// Adds to `RadiationField::heating` whenever starlight is traced.
    std::function<void(RadiationField&, double time)> irradiate;
    /// Before the boundary hooks of each stage of a substep, which counts from 1.
    std::function<void(int stage)> begin_stage;
    std::function<void(RadiationField&, double time)> before_boundaries;
    std::function<void(RadiationField&, Side, const Box& ghosts, double time)> boundary;
  } radiation_fields;
};

}  // namespace halfmoon
