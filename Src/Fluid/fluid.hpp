// The HD and MHD solver.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "Step/matter.hpp"

namespace halfmoon {

/// Members that are not about this rank's block are collective, and throw the same `Error` on all
/// ranks or on none. The mesh, the hooks and the matter must outlive the solver.
class Fluid {
 public:
  /// Work arrays wait for the first `advance`, and so does the check that all hooks are there.
  Fluid(const FluidConfig& config, const SchemeConfig& scheme, const Mesh& mesh,
        const FluidHooks& hooks, Matter& matter);
  ~Fluid();
  Fluid(const Fluid&) = delete;
  Fluid& operator=(const Fluid&) = delete;

  /// Bytes that a rank with a block of this shape needs, at most, with those of the gas itself.
  static std::int64_t memory_needed(const FluidConfig& config, const Shape& shape,
                                    bool moving = true);

  /// Throws if a density or pressure is not positive.
  void initialise(const std::function<Gas(Position)>& initial);
  /// Takes the cells from their midpoints instead. A staggered field stays as it is.
  void resample_at_midpoints(const std::function<Gas(Position)>& initial);

  /// Takes one step and returns the largest stable next one. If it throws, the state is that
  /// before the step.
  double advance(double time, double dt);
  /// For messages: the cell that has limited the last step's successor, and its gas.
  std::string step_limiter() const;

  /// The largest net magnetic flux out of a cell, over the largest flux through a face.
  double divergence_error() const;
  /// Sets the magnetic field in the cells to the mean of that on their faces.
  void centre_field();
  /// Throws unless the gas that was read from a file is physical.
  void require_physical() const;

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
