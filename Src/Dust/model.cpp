#include "Dust/model.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"

namespace halfmoon::dust {

void Model::set_state(Field& field, int fluid, Index cell, const DustState& state,
                      const char* hook) const {
  if (!(state.rho >= 0) || !std::isfinite(state.rho + state.v[0] + state.v[1] + state.v[2])) {
    throw Error(fmt::format(
        "The `{}` hook gives species {} the density {:.6g} and the velocity ({:.6g}, {:.6g}, "
        "{:.6g}) in {}.",
        hook, fluids[fluid].species, state.rho, state.v[0], state.v[1], state.v[2],
        mesh.describe(cell)));
  }
  const double least =
      1e-6 * trace_share * fluids[fluid].dust_to_gas * field(GasLayout::density, cell);
  field(layout.dust(fluid) + density, cell) = std::max(state.rho, least);
  for (int c = 0; c < 3; ++c) field(layout.dust(fluid) + velocity + c, cell) = state.v[c];
}

Gas Blend::gas(const Model& model, Index cell) const {
  Gas blend = model.layout.get(after, cell, model.mesh, model.problem);
  if (&before == &after) return blend;
  const Gas earlier = model.layout.get(before, cell, model.mesh, model.problem);
  const auto mix = [&](double first, double& second) { second = first + share * (second - first); };
  mix(earlier.rho, blend.rho);
  mix(earlier.prs, blend.prs);
  for (int c = 0; c < 3; ++c) mix(earlier.v[c], blend.v[c]);
  return blend;
}

}  // namespace halfmoon::dust
