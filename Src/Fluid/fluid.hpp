// The HD and MHD solver, as the driver sees it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "Core/fluid_config.hpp"
#include "Grid/mesh.hpp"
#include "Problem/fluid_hooks.hpp"

namespace halfmoon {

/// Members that are not about one cell or this rank's block are collective, and throw the same
/// `Error` on all ranks or on none. The mesh and the hooks must outlive the fluid.
class Fluid {
 public:
  /// Work arrays wait for the first `advance`, and so does the check that all hooks are there.
  Fluid(const FluidConfig& config, const SchemeConfig& scheme, const Mesh& mesh,
        const FluidHooks& hooks);
  ~Fluid();
  Fluid(const Fluid&) = delete;
  Fluid& operator=(const Fluid&) = delete;

  /// Bytes that a rank with a block of this shape needs, at most.
  static std::int64_t memory_needed(const FluidConfig& config, const Shape& shape,
                                    bool moving = true);

  /// Throws if a density or pressure is not positive.
  void initialise(const std::function<Gas(Position)>& initial);

  /// Takes one step and returns the largest stable next one. If it throws, the state is that
  /// before the step.
  double advance(double time, double dt);

  /// The interior cells, in the variables of Step/absorber.hpp. Only for ideal gas.
  void export_matter(Field& matter) const;
  void import_matter(const Field& matter);

  Gas gas(Index cell) const;
  /// A staggered field cannot be changed, so its components in `gas` are ignored.
  void set_gas(Index cell, const Gas& gas);

  /// The largest flow speed plus sound speed (in MHD, fast speed) in the domain.
  double fastest_signal() const;
  /// Thermal, kinetic and magnetic energy in the domain; without the thermal one if isothermal.
  double total_energy() const;
  /// The largest net magnetic flux out of a cell, over the largest flux through a face.
  double divergence_error() const;

  /// In PLUTO's order, the staggered fields last. They stay valid as long as the fluid.
  std::vector<Variable> output_variables();
  /// Takes up a state that was written through `output_variables`.
  void continue_from_outputs();
  /// To write a checkpoint, read through this. To restart, write through it and call `resume`.
  SavedState saved_state();
  void resume();

  /// Totals over all ranks since the program started. These two are not collective.
  std::int64_t floors() const;
  std::int64_t retried_steps() const;
  /// Bytes that this rank sends to others in one stage.
  std::int64_t halo_bytes() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace halfmoon
