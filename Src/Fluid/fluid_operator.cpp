#include "Fluid/fluid_operator.hpp"

#include <fmt/format.h>

namespace halfmoon {

FluidOperator::FluidOperator(const OperatorContext& context)
    : matter_(context.matter),
      solver_(context.config.fluid, context.config.scheme, context.mesh, context.problem, matter_) {
  const auto initial = [&](Position x) { return context.problem.initial(x).gas; };
  solver_.initialise(initial);
  if (context.problem.sample_at_midpoints) solver_.resample_at_midpoints(initial);
  const double divergence = solver_.divergence_error();
  if (divergence > 1e-10) {
    context.reporter.warning(fmt::format(
        "the initial magnetic field has a relative divergence of {:.2e}, which it will keep; "
        "ASSIGN_VECTOR_POTENTIAL avoids that",
        divergence));
  }
}

std::int64_t FluidOperator::memory_needed(const Config& config, const Shape& shape) {
  return Fluid::memory_needed(config.fluid, shape, !config.radiation.freeze_gas);
}

FixedSettings FluidOperator::fixed_settings(const Config& config) {
  return {{"physics", config.fluid.magnetic ? "MHD" : "HD"},
          {"eos", config.fluid.isothermal ? "ISOTHERMAL" : "IDEAL"},
          {"tracers", std::to_string(config.fluid.tracers)}};
}

double FluidOperator::advance(const Interval& interval) {
  return solver_.advance(interval.start, interval.length);
}

/// A step of no length finds the signal speeds, and tries the hooks on its way.
StepEstimate FluidOperator::estimate_step() { return {.step = solver_.advance(0, 0)}; }

std::vector<OutputVariable> FluidOperator::outputs() {
  using Group = OutputVariable::Group;
  using Role = OutputVariable::Role;
  const GasLayout& layout = matter_.layout();
  std::vector<OutputVariable> outputs;
  for (const int n : layout.order_in_files()) {
    const bool positive = n == GasLayout::density || (layout.thermal && n == GasLayout::pressure);
    outputs.push_back({matter_.variable(n), n < layout.tracers ? Group::gas : Group::carried,
                       positive ? Role::required_and_positive : Role::required});
  }
  return outputs;
}

void FluidOperator::continue_from_outputs(double /*time*/) {
  solver_.centre_field();
  solver_.require_physical();
}

void FluidOperator::add_statistics(Statistics& statistics) {
  statistics.floors += solver_.floors();
  statistics.retried_steps += solver_.retried_steps();
  statistics.energies.push_back({"gas", matter_.total_energy()});
}

}  // namespace halfmoon
