// The state of a run, as a problem's output and analysis hooks see it.
#pragma once

#include <algorithm>
#include <limits>

#include "Fluid/fluid.hpp"
#include "Grid/communicator.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

using Operators = std::vector<std::unique_ptr<Operator>>;

class RunningSolution final : public Solution {
 public:
  RunningSolution(const Mesh& mesh, Matter& matter, const Operators& operators, double time,
                  std::int64_t step)
      : mesh_(mesh), matter_(matter), operators_(operators), time_(time), step_(step) {
    matter.gas();  // brought up to date for adapters, which look at it in place
  }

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
    Cell result{mesh_.centre(index), mesh_.volume(index), time_, matter_.gas_at(index)};
    for (const auto& physics : operators_) physics->describe(index, result);
    return result;
  }

  const Mesh& mesh_;
  Matter& matter_;
  const Operators& operators_;
  double time_;
  std::int64_t step_;
};

}  // namespace halfmoon
