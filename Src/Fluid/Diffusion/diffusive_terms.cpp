#include "Fluid/Diffusion/diffusive_terms.hpp"

#include <utility>

#include "Grid/failures.hpp"

namespace halfmoon::fluid {
namespace {

std::vector<int> conserved_of(const Layout& layout, const DiffusiveSet& terms) {
  std::vector<int> variables;
  for (int n = terms.viscosity ? Layout::velocity : Layout::pressure; n < layout.field; ++n)
    variables.push_back(n);
  return variables;
}

}  // namespace

DiffusiveTerms::DiffusiveTerms(const Model& model, const DiffusiveSet& terms)
    : model_(model),
      conserved_(conserved_of(model.layout, terms)),
      first_flux_(terms.viscosity ? 0 : Layout::pressure),
      divergence_(model.mesh, terms.viscosity ? conserved_ : std::vector{0}) {
  if (terms.viscosity) viscous_.emplace(model);
  if (terms.magnetic()) magnetic_.emplace(model, terms);
  if (terms.conduction) conduction_.emplace(model);
  for (int axis = 0; axis < 3 && !conserved_.empty(); ++axis) {
    if (model.mesh.active(axis))
      fluxes_[axis] = Field(model.mesh.shape(), model.layout.field - first_flux_);
  }
}

int DiffusiveTerms::variables_needed(const DiffusiveSet& terms, const Shape& shape) {
  const auto dimensions = static_cast<int>(3 - std::ranges::count(shape.ghosts, 0));
  return dimensions * (terms.viscosity ? 5 : 1) +
         (terms.magnetic() ? MagneticDiffusion::variables_needed(terms) : 0) +
         (terms.conduction ? Conduction::variables_needed : 0);
}

void DiffusiveTerms::evaluate(const Field& state, double time, Field& rates) {
  const Mesh& mesh = model_.mesh;
  parallel::attempt([&] {
    if (viscous_) viscous_->prepare(state, time);
    if (conduction_) conduction_->prepare(state, time);
  });
  if (magnetic_) {
    magnetic_->prepare(state, time);
    magnetic_->write_rates(rates);
  }
  if (conserved_.empty()) return;
  for_each_row(mesh.interior(), [&](int j, int k) {
    CellFluxes around;
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh.active(axis)) continue;
      const Index above = shifted({0, j, k}, axis, 1);
      if (Index{0, j, k}[axis] == 0) find_fluxes(state, axis, j, k);
      if (axis > 0) find_fluxes(state, axis, above[1], above[2]);
      const ConstRows lower = rows_of(std::as_const(fluxes_[axis]), j, k);
      around.lower[axis] = lower;
      around.upper[axis] = {lower.first + fluxes_[axis].stride(axis), lower.pitch};
    }
    divergence_.set_rates(around, j, k, rows_of(rates, j, k).from(first_flux_));
    if (viscous_) viscous_->add_curvature(state, j, k, rows_of(rates, j, k));
  });
}

void DiffusiveTerms::find_fluxes(const Field& state, int axis, int j, int k) {
  const Rows flux = rows_of(fluxes_[axis], j, k);
  const int faces = model_.mesh.axis(0).cells + 1;
  for (const int n : conserved_) {
    for (int i = 0; i < faces; i += lanes) store(flux[n - first_flux_] + i, 0.0);
  }
  if (viscous_) viscous_->add_fluxes(axis, state, j, k, flux);
  if (!model_.layout.thermal) return;
  double* energy = flux[Layout::pressure - first_flux_];
  if (magnetic_) magnetic_->add_energy_flux(axis, state, j, k, energy);
  if (conduction_) conduction_->add_energy_flux(axis, state, j, k, energy);
}

void DiffusiveTerms::diffusion_rates(const Field& state, int j, int k, double* rates) const {
  const int cells = model_.mesh.axis(0).cells;
  if (viscous_) viscous_->diffusion_rates(state, j, k, rates, true);
  for (int i = 0; i < cells && !viscous_; i += lanes) store(rates + i, 0.0);
  if (magnetic_) magnetic_->raise_rates(j, k, rates);
  if (conduction_) conduction_->raise_rates(state, j, k, rates);
}

}  // namespace halfmoon::fluid
