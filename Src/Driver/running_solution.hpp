// The state of a run, as a problem's output and analysis hooks see it.
#pragma once

#include <algorithm>
#include <limits>

#include "Fluid/fluid.hpp"
#include "Grid/communicator.hpp"
#include "Problem/problem.hpp"
#include "Radiation/radiation.hpp"

namespace halfmoon {

class RunningSolution final : public Solution {
 public:
  /// `radiation` is null in a run without it.
  RunningSolution(const Mesh& mesh, const Fluid& fluid, Radiation* radiation, double time,
                  std::int64_t step)
      : mesh_(mesh), fluid_(fluid), radiation_(radiation), time_(time), step_(step) {}

  double time() const override { return time_; }
  std::int64_t step() const override { return step_; }
  bool is_writer() const override { return parallel::rank() == 0; }

  double integral(const Quantity& quantity) const override {
    double sum = 0;
    for_each_value(quantity,
                   [&](Index index, double value) { sum += value * mesh_.volume(index); });
    return parallel::sum(sum);
  }

  double maximum(const Quantity& quantity) const override {
    double largest = -std::numeric_limits<double>::infinity();
    for_each_value(quantity, [&](Index, double value) { largest = std::max(largest, value); });
    return parallel::max(largest);
  }

  /// Calls `visit(index, value)` for this rank's cells. Collective.
  template <class Visit>
  void for_each_value(const Quantity& quantity, Visit visit) const {
    parallel::attempt_together([&] {
      for_each_cell(mesh_.interior(), [&](Index index) { visit(index, quantity(cell(index))); });
    });
  }

 private:
  Cell cell(Index index) const {
    Cell result{mesh_.centre(index), mesh_.volume(index), time_, fluid_.gas(index)};
    if (radiation_ == nullptr) return result;
    const RadiationField field = radiation_->field();
    const RadiationField::Totals totals = field.totals(index);
    result.temperature = field.temperature(index);
    result.radiation_energy = totals.energy;
    result.radiation_flux = totals.flux;
    return result;
  }

  const Mesh& mesh_;
  const Fluid& fluid_;
  Radiation* radiation_;
  double time_;
  std::int64_t step_;
};

}  // namespace halfmoon
