// A problem with every hook. The environment names one that fails, FAILING_HOOK, on FAILING_RANK
// and from FAILING_STEP on. With THEN_REDUCES, an MPI_Allreduce follows the place where it fails.
#include <cstdlib>
#include <stdexcept>
#include <string>

#if __has_include(<mpi.h>)
#include <mpi.h>
#endif

#include "Core/config.hpp"
#include "Grid/communicator.hpp"
#include "halfmoon.hpp"

namespace {

std::string ordered(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? text : "";
}

std::int64_t present_step = 0;

void enter(const std::string& hook) {
  if (hook != ordered("FAILING_HOOK") || present_step < std::stoi(ordered("FAILING_STEP"))) return;
  if (halfmoon::parallel::rank() == std::stoi(ordered("FAILING_RANK")))
    throw std::out_of_range(hook + " gave up");
#ifdef MPI_VERSION
  double one = 1;
  if (!ordered("THEN_REDUCES").empty())
    MPI_Allreduce(MPI_IN_PLACE, &one, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
#endif
}

/// A hook that answers `value` to anything.
template <class Value>
auto constant_hook(const char* name, Value value) {
  return [=](const auto&... /*arguments*/) {
    enter(name);
    return value;
  };
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  enter("setup");
  const Gas gas{.rho = 1, .prs = 1};
  problem.initial = constant_hook("initial", gas);
  if (problem.config.fluid.isothermal) problem.sound_speed = constant_hook("sound_speed", 1.0);
  problem.potential = constant_hook("potential", 0.0);
  problem.moving_potential = constant_hook("moving_potential", 0.0);
  problem.acceleration = constant_hook("acceleration", Vector{0.1, 0, 0});
  problem.kinematic_viscosity = constant_hook("kinematic_viscosity", 1e-3);
  problem.viscosity = constant_hook("viscosity", Viscosity{});
  problem.source = constant_hook("source", Source{});
  problem.boundary = constant_hook("boundary", gas);
  problem.internal_boundary = constant_hook("internal_boundary", false);

  problem.opacity = constant_hook("opacity", Opacity{.absorption = 1});
  problem.radiation_boundary = constant_hook("radiation_boundary", outflow());
  problem.inner_column = constant_hook("inner_column", 0.0);
  problem.heating = constant_hook("heating", 0.0);
  if (!problem.config.radiation.dust.empty())
    problem.dust_abundance = constant_hook("dust_abundance", 1.0);

  problem.outputs["extra"] = constant_hook("outputs", 1.0);
  problem.analysis = [](const Solution& solution) {
    present_step = solution.step();
    enter("analysis");
    solution.integral(constant_hook("integral", 1.0));
    solution.maximum(constant_hook("maximum", 1.0));
  };
}
