#include "Fluid/safeguards.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Fluid/initial_state.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::fluid {
namespace {

constexpr Flags::Bits first_order = Flags::hll | Flags::flat | Flags::retried;

template <class Visit>
void for_each_cell_of(const Mesh& mesh, const std::vector<Index>& rows, Visit visit) {
  for (Index cell : rows) {
    for (cell[0] = 0; cell[0] < mesh.shape().cells[0]; ++cell[0]) visit(cell);
  }
}

/// `floor` lifts any value below it, and `small` only replaces one that is not positive.
double floored(double value, double floor, double small) {
  if (value <= 0 && std::max(floor, small) > 0) return std::max(floor, small);
  return value > 0 && value < floor ? floor : value;
}

/// Where motion and field hold nearly all the energy, their truncation errors can outweigh the
/// heat whatever the fluxes. Such a cell may keep its entropy instead: this is the pressure then,
/// or zero if the cell is not of that kind.
double isentropic_pressure(const Model& model, const StageFields& stage, Index cell) {
  constexpr double largest_share = 0.1;
  const Gas before = model.layout.get(stage.now, cell);
  const Gas after = model.layout.get(stage.next, cell);
  double ordered = 0;
  for (int c = 0; c < 3; ++c) {
    ordered += (after.rho * after.v[c] * after.v[c] + after.B[c] * after.B[c]) / 2;
  }
  const double heat_lost = (before.prs - after.prs) / (model.hooks.gamma - 1);
  const bool is_cold = after.prs <= 0 && after.rho > 0 && heat_lost < largest_share * ordered;
  return is_cold ? before.prs * std::pow(after.rho / before.rho, model.hooks.gamma) : 0;
}

}  // namespace

std::vector<Index> Safeguards::failed_cells(const Field& state,
                                            const std::vector<Index>& rows) const {
  std::vector<Index> failed;
  for_each_cell_of(model_.mesh, rows, [&](Index cell) {
    if (unphysical_variable(model_.layout, state, cell)) failed.push_back(cell);
  });
  return failed;
}

bool Safeguards::flag_for_retry(const std::vector<Index>& failed, Flags& flags) {
  const Mesh& mesh = model_.mesh;
  constexpr int failure = 0;
  constexpr int holding = 1;
  const bool may_hold = model_.config.internal_boundary;
  if (!mark_boundaries_) {
    marks_ = Field(mesh.shape(), may_hold ? 2 : 1);
    mark_boundaries_.emplace(mesh, std::vector<int>(marks_.variables(), centred),
                             [](int n, Side, BoundaryKind) {
                               return Image{n, 1};
                             });
  }
  bool has_remedy = false;
  marks_.fill(0);
  for (const Index& cell : failed) {
    if ((flags(cell) & Flags::retried) != 0) continue;
    marks_(failure, cell) = 1;
    has_remedy = true;
  }
  for_each_cell(may_hold ? mesh.interior() : Box{},
                [&](Index cell) { marks_(holding, cell) = flags(cell) & Flags::held; });
  // The ranks on both sides of a face must agree on its flux.
  mark_boundaries_->fill(marks_);
  const Box cells = mesh.shape().with_ghosts();
  for_each_row(cells, [&](int j, int k) {
    const double* marks = marks_.row(failure, j, k);
    for (int i = cells.begin[0]; i < cells.end[0]; ++i) {
      if (marks[i] != 0) flags.mark({i, j, k}, first_order, Flags::flat);
    }
  });
  // A held cell is a boundary condition, and a flat one would let in another flux.
  for_each_cell(may_hold ? cells : Box{}, [&](Index cell) {
    if (marks_(holding, cell) != 0) flags(cell) &= ~Flags::flat;
  });
  return parallel::max(has_remedy ? 1 : 0) > 0;
}

Safeguards::Outcome Safeguards::apply_floors(const StageFields& stage,
                                             const std::vector<Index>& rows) const {
  const Layout& layout = model_.layout;
  const FluidConfig& config = model_.config;
  const auto& small = model_.hooks.fluid_fields;
  Outcome outcome;
  const auto fail = [&](int variable, double value, Index cell, const char* circumstance) {
    if (outcome.failure) return;
    outcome.failure = fmt::format("{} = {:.6g} in {}, {}", layout.name(variable), value,
                                  model_.mesh.describe(cell), circumstance);
  };
  const auto lift = [&](int variable, Index cell, double floor, double replacement) {
    const double value = stage.next(variable, cell);
    const double lifted = floored(value, floor, replacement);
    if (!(lifted > value)) return false;
    if (config.stop_at_floor) fail(variable, value, cell, "and QUIT_ON_FIX forbids the floor");
    stage.next(variable, cell) = lifted;
    ++outcome.floors;
    return true;
  };

  for_each_cell_of(model_.mesh, rows, [&](Index cell) {
    const bool is_empty = stage.next(Layout::density, cell) <= 0;
    if (lift(Layout::density, cell, config.density_floor, small.small_density) && is_empty) {
      // Nothing per mass survives a negative mass, so the cell keeps its velocity and temperature.
      Gas gas = layout.get(stage.now, cell);
      const double rho = stage.next(Layout::density, cell);
      gas.prs *= rho / gas.rho;
      gas.rho = rho;
      gas.B = layout.get(stage.next, cell).B;
      layout.set(stage.next, cell, gas);
    }
    if (layout.thermal && !(stage.next(Layout::pressure, cell) > config.pressure_floor)) {
      const double isentropic = isentropic_pressure(model_, stage, cell);
      lift(Layout::pressure, cell, config.pressure_floor,
           isentropic > 0 ? isentropic : small.small_pressure);
    }
    if (const auto variable = unphysical_variable(layout, stage.next, cell)) {
      fail(*variable, stage.next(*variable, cell), cell, "even with first-order HLL fluxes");
    }
  });
  return outcome;
}

}  // namespace halfmoon::fluid
