#include "Step/gas_layout.hpp"

#include <algorithm>
#include <numeric>

namespace halfmoon {

GasLayout::GasLayout(const FluidConfig& config, const std::array<bool, 3>& active)
    : thermal(!config.isothermal),
      magnetic(config.magnetic),
      field(first_field(thermal)),
      tracers(magnetic ? field + 3 : field),
      centred_count(tracers + config.tracers),
      count(centred_count),
      dust_fluids(static_cast<int>(config.dust_fluids.size())) {
  for (int n = 0; n < dust_fluids; ++n) dust_species.at(n) = config.dust_fluids[n].species;
  if (!magnetic) return;
  for (int axis = 0; axis < 3; ++axis) {
    faces[axis] = config.constrained_transport && active[axis] ? count++ : field + axis;
  }
}

std::vector<int> GasLayout::densities() const {
  std::vector<int> all{density};
  for (int n = 0; n < dust_fluids; ++n) all.push_back(dust(n));
  return all;
}

int GasLayout::face_axis(int variable) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (staggered(axis) && faces[axis] == variable) return axis;
  }
  return centred;
}

std::string GasLayout::name(int variable) const {
  const auto numbered = [](const char* stem, int n) { return stem + std::to_string(n + 1); };
  if (variable >= count) {
    const int fluid = (variable - count) / per_dust;
    return name(variable - dust(fluid)) + numbered("_dust", dust_species[fluid]);
  }
  if (variable == density) return "rho";
  if (variable < pressure) return numbered("vx", variable - velocity);
  if (variable < field) return "prs";
  if (variable < tracers) return numbered("Bx", variable - field);
  if (variable < centred_count) return numbered("tr", variable - tracers);
  return numbered("Bx", face_axis(variable)) + "s";
}

std::vector<int> GasLayout::carried() const {
  std::vector<int> variables;
  for (int n = 0; n < centred_count; ++n) {
    if (n < field || n >= tracers) variables.push_back(n);
  }
  return variables;
}

std::vector<int> GasLayout::order_in_files() const {
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::rotate(order.begin() + pressure, order.begin() + field, order.begin() + tracers);
  return order;
}

Gas GasLayout::get(const Field& state, Index cell) const {
  const double* values = state.row(0, cell[1], cell[2]) + cell[0];
  const auto at = [&](int variable) { return values[variable * state.pitch()]; };
  Gas gas;
  gas.rho = at(density);
  gas.v = {at(velocity), at(velocity + 1), at(velocity + 2)};
  if (thermal) gas.prs = at(pressure);
  if (magnetic) gas.B = {at(field), at(field + 1), at(field + 2)};
  for (int n = tracers; n < centred_count; ++n) gas.tracers[n - tracers] = at(n);
  return gas;
}

void GasLayout::set(Field& state, Index cell, const Gas& gas) const {
  double* values = state.row(0, cell[1], cell[2]) + cell[0];
  const auto at = [&](int variable) -> double& { return values[variable * state.pitch()]; };
  at(density) = gas.rho;
  if (thermal) at(pressure) = gas.prs;
  for (int axis = 0; axis < 3; ++axis) {
    at(velocity + axis) = gas.v[axis];
    if (magnetic) at(field + axis) = gas.B[axis];
  }
  for (int n = tracers; n < centred_count; ++n) at(n) = gas.tracers[n - tracers];
}

}  // namespace halfmoon
