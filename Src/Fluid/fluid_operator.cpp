#include "Fluid/fluid_operator.hpp"

#include <fmt/format.h>

namespace halfmoon {

FluidOperator::FluidOperator(const OperatorContext& context)
    : matter_(context.matter),
      reporter_(context.reporter),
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
          {"tracers", std::to_string(config.fluid.tracers)},
          {"background_field", config.fluid.background_field ? "YES" : unset_setting}};
}

double FluidOperator::advance(const Interval& interval) {
  const double stable_step = solver_.advance(interval.start, interval.length);
  warn_of_collapse(interval.start, stable_step);
  return stable_step;
}

void FluidOperator::warn_of_collapse(double time, double stable_step) {
  constexpr double collapse = 100;
  usual_step_ = std::max(usual_step_, stable_step);
  if (!(collapse * stable_step < usual_step_)) return;
  reporter_.warning(fmt::format(
      "at t = {:.6e}, the time step has fallen from {:.3e} to {:.3e}. It is limited by {}. If that "
      "is thin gas far above a disk, try WELL_BALANCED YES, or a density_floor",
      time, usual_step_, stable_step, solver_.step_limiter()));
  usual_step_ = stable_step;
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
