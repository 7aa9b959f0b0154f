#include "Radiation/Explicit/substeps.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Grid/communicator.hpp"

namespace halfmoon::radiation {

Substeps::Substeps(GridState& state)
    : model_(state.model()),
      mesh_(state.mesh()),
      stepper_(state),
      substep_(std::min(safest_substep(), model_.config.initial_dt.value_or(no_limit))) {}

/// The step that is stable for signals at ĉ in every direction.
double Substeps::safest_substep() const {
  double rate = 0;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    double sum = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (mesh_.active(axis))
        sum += tapering(mesh_.axis(axis), cell[axis]) / mesh_.length(axis, cell);
    }
    rate = std::max(rate, sum / mesh_.dimensions());
  });
  return model_.scheme.cfl / (parallel::max(rate) * model_.constants.reduced_light_speed);
}

double Substeps::advance(double time, double duration) {
  stepper_.gas_changed();
  const double speed = model_.constants.reduced_light_speed;
  for (double left = duration; left > 0; ++substeps_) {
    const double count = std::ceil(left / substep_ * (1 - 1e-7));
    const double dt = left / count;
    const double rate = stepper_.advance(time + (duration - left), dt);
    substep_ = std::min(model_.scheme.cfl / (rate * speed), model_.config.dt_growth * substep_);
    left = count > 1 ? left - dt : 0;
  }
  return substep_;
}

void Substeps::add_statistics(Statistics& statistics) const {
  const Counters& counters = stepper_.counters();
  const bool is_newton = model_.config.implicit_method == ImplicitMethod::newton;
  statistics.ratios.push_back({"radiation substeps a step", substeps_});
  statistics.ratios.push_back(
      {fmt::format("{} iterations a solve", is_newton ? "Newton" : "fixed-point"),
       parallel::sum(counters.iterations), parallel::sum(counters.solves), 2});
  statistics.floors += parallel::sum(counters.floors);
}

}  // namespace halfmoon::radiation
