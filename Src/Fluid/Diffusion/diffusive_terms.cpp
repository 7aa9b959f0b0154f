#include "Fluid/Diffusion/diffusive_terms.hpp"

#include <utility>

namespace halfmoon::fluid {

DiffusiveTerms::DiffusiveTerms(const Model& model)
    : model_(model), divergence_(model.mesh, model.layout.carried()), viscous_(model, divergence_) {
  for (int axis = 0; axis < 3; ++axis) {
    if (model.mesh.active(axis))
      fluxes_[axis] = Field(model.mesh.shape(), model.layout.centred_count);
  }
}

void DiffusiveTerms::evaluate(const Field& state, double time, Field& rates) {
  const Mesh& mesh = model_.mesh;
  viscous_.prepare(state, time);
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    fluxes_[axis].fill(0);
    for_each_row(faces_of(mesh.interior(), axis), [&](int j, int k) {
      viscous_.add_fluxes(axis, state, j, k, rows_of(fluxes_[axis], j, k));
    });
  }
  for_each_row(mesh.interior(), [&](int j, int k) {
    CellFluxes around;
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh.active(axis)) continue;
      const ConstRows lower = rows_of(std::as_const(fluxes_[axis]), j, k);
      around.lower[axis] = lower;
      around.upper[axis] = {lower.first + fluxes_[axis].stride(axis), lower.pitch};
    }
    divergence_.set_rates(around, j, k, rows_of(rates, j, k));
    viscous_.add_curvature(state, j, k, rows_of(rates, j, k));
  });
}

}  // namespace halfmoon::fluid
