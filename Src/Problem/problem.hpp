// A problem: its initial state, and only the hooks that it needs.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "Core/units.hpp"
#include "Problem/dust_hooks.hpp"
#include "Problem/fluid_hooks.hpp"
#include "Problem/radiation_hooks.hpp"

namespace halfmoon {

struct Config;

/// Everything at one point. A plain `Gas` converts to it, with radiation in equilibrium.
struct State {
  State(const Gas& its_gas, Light its_radiation = lte())  // NOLINT(*-explicit-*)
      : gas(its_gas), radiation(std::move(its_radiation)) {}

  Gas gas;
  Light radiation;
};

/// One cell of the running solution, as output and analysis hooks see it.
struct Cell {
  Position x;
  double volume = 0;  ///< from the active directions only
  double time = 0;
  Gas gas;
  double temperature = 0;  ///< this and the next two only with radiation
  double radiation_energy = 0;
  Vector radiation_flux{};
  std::vector<DustState> dust{};  ///< by species
};

/// The running solution. Every rank must make the same calls, and all get the same results.
class Solution {
 public:
  using Quantity = std::function<double(const Cell&)>;

  virtual ~Solution() = default;
  virtual double time() const = 0;
  virtual std::int64_t step() const = 0;
  /// ∫ quantity dV over the domain. Its last bits depend on the number of ranks.
  virtual double integral(const Quantity& quantity) const = 0;
  virtual double maximum(const Quantity& quantity) const = 0;
  /// True on the one rank that should write files.
  virtual bool is_writer() const = 0;
};

struct Problem : FluidHooks, RadiationHooks, DustHooks {
  explicit Problem(const Config& its_config);

  /// A line of `[Parameters]` in pluto.ini. Throws if there is none of that name.
  double parameter(const std::string& name) const;
  /// The number that definitions.h gives to `name`. Throws if there is none.
  double definition(const std::string& name) const;

  const Config& config;  ///< internal
  Units units;           ///< from definitions.h

  /// Required. Called at the volume centroid of each cell, and for fields at faces and edges.
  std::function<State(Position x)> initial;
  /// Takes the gas of a cell from its midpoint instead, as models that are tabulated there do.
  bool sample_at_midpoints = false;
  /// Extra output variables, by name.
  std::map<std::string, Solution::Quantity> outputs;
  std::set<std::string> radiation_outputs;  ///< internal: those that files list with the radiation
  /// Called on the `analysis` schedule.
  std::function<void(const Solution&)> analysis;
};

/// Each problem's init.cpp defines this.
void setup(Problem& problem);

}  // namespace halfmoon
