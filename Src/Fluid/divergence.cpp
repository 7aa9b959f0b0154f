#include "Fluid/divergence.hpp"

#include "Core/simd.hpp"
#include "Step/gas_layout.hpp"

namespace halfmoon::fluid {

Divergence::Divergence(const Mesh& mesh, std::vector<int> variables)
    : mesh_(mesh), variables_(std::move(variables)) {
  const bool spherical = mesh.geometry() == Geometry::spherical;
  for (int axis = 0; axis < 3; ++axis) {
    if (axis > 0 && mesh.active(axis)) across_.push_back(axis);
    const Axis& x = mesh.axis(axis);
    weights_[axis].fill({x.area, x.inverse_volume});
    const auto use_lever = [&](int component, auto at_face, const Line& inverse_in_cell) {
      weights_[axis][1 + component] = {
          Line(x.cells, [&](int n) { return x.area[n] * at_face(n); }),
          Line(x.cells, [&](int n) { return x.inverse_volume[n] * inverse_in_cell[n]; })};
    };
    const int phi = azimuthal_axis(mesh.geometry());
    const auto radius = [&](int i) { return std::abs(x.edge[i]); };
    if (axis == 0 && phi >= 0) use_lever(phi, radius, mesh.arc_midpoint(phi));
    if (axis == 0 && spherical) use_lever(1, radius, mesh.arc_mean(1));
    if (axis == 1 && spherical) {
      use_lever(
          phi, [&](int j) { return x.area[j]; }, mesh.sine_midpoint());
    }
  }
}

const Divergence::Weights& Divergence::weights(int axis, int variable) const {
  return weights_[axis][variable < GasLayout::pressure ? variable : 0];
}

double Divergence::across_factor(int axis, const Weights& weights, int j, int k) const {
  return axis == 1 ? weights.cell[j] : weights.cell[k] * mesh_.sine_mean()[j];
}

void Divergence::set_rates(const CellFluxes& fluxes, int j, int k, Rows rates) const {
  if (across_.empty()) set_rates_with<0>(fluxes, j, k, rates);
  if (across_.size() == 1) set_rates_with<1>(fluxes, j, k, rates);
  if (across_.size() == 2) set_rates_with<2>(fluxes, j, k, rates);
}

template <int Across>
void Divergence::set_rates_with(const CellFluxes& fluxes, int j, int k, Rows rates) const {
  struct Term {
    const double* lower;
    const double* upper;
    const double* arc;
    Pack lower_weight;
    Pack upper_weight;
    Pack factor;
  };
  const int cells = mesh_.shape().cells[0];
  for (const int variable : variables_) {
    std::array<Term, Across> terms;
#pragma GCC unroll 2
    for (int n = 0; n < Across; ++n) {
      const int axis = across_[n];
      const Weights& along = weights(axis, variable);
      const int index = axis == 1 ? j : k;
      terms[n] = {fluxes.lower[axis][variable], fluxes.upper[axis][variable],
                  mesh_.arc_mean(axis).data(),  along.face[index],
                  along.face[index + 1],        across_factor(axis, along, j, k)};
    }
    const double* face = weights(0, variable).face.data();
    const double* cell = weights(0, variable).cell.data();
    const double* flux = fluxes.lower[0][variable];
    double* rate = rates[variable];
    for (int i = 0; i < cells; i += lanes) {
      Pack inflow = load(cell + i) *
                    (load(face + i) * load(flux + i) - load(face + i + 1) * load(flux + i + 1));
#pragma GCC unroll 2
      for (const Term& term : terms) {
        inflow += (load(term.arc + i) * term.factor) * (term.lower_weight * load(term.lower + i) -
                                                        term.upper_weight * load(term.upper + i));
      }
      store(rate + i, inflow);
    }
  }
}

void Divergence::add_release(int axis, const CellFluxes& fluxes, ScaledLine lower,
                             ScaledLine centre, ScaledLine upper, int j, int k,
                             double* rate) const {
  const Weights& along = weights(axis, GasLayout::density);
  const double* lower_flux = fluxes.lower[axis][GasLayout::density];
  const double* upper_flux = fluxes.upper[axis][GasLayout::density];
  const double* face = along.face.data() + (axis == 0 ? 0 : (axis == 1 ? j : k));
  const double* cell = (axis == 0 ? along.cell : mesh_.arc_mean(axis)).data();
  const double factor = axis == 0 ? 1 : across_factor(axis, along, j, k);
  const int cells = mesh_.shape().cells[0];
  for (int i = 0; i < cells; i += lanes) {
    const Pack here = centre.at(i);
    const Pack in =
        (axis == 0 ? load(face + i) : Pack(face[0])) * load(lower_flux + i) * (lower.at(i) - here);
    const Pack out = (axis == 0 ? load(face + i + 1) : Pack(face[1])) * load(upper_flux + i) *
                     (upper.at(i) - here);
    store(rate + i, load(rate + i) + (factor * load(cell + i)) * (in - out));
  }
}

void Divergence::add_difference(int axis, const double* lower, const double* upper, int j, int k,
                                double* rate) const {
  const Weights& along = weights(axis, GasLayout::velocity + axis);
  const double* face = along.face.data() + (axis == 0 ? 0 : (axis == 1 ? j : k));
  const double* cell = (axis == 0 ? along.cell : mesh_.arc_mean(axis)).data();
  const double factor = axis == 0 ? 1 : across_factor(axis, along, j, k);
  const int cells = mesh_.shape().cells[0];
  for (int i = 0; i < cells; i += lanes) {
    const Pack in = (axis == 0 ? load(face + i) : Pack(face[0])) * load(lower + i);
    const Pack out = (axis == 0 ? load(face + i + 1) : Pack(face[1])) * load(upper + i);
    store(rate + i, load(rate + i) + (factor * load(cell + i)) * (out - in));
  }
}

void Divergence::crossing_rates(const CellFluxes& fluxes, int signal, int j, int k,
                                double* rates) const {
  const int cells = mesh_.shape().cells[0];
  const double share = 0.5 / static_cast<double>(1 + across_.size());
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh_.active(axis)) continue;
    const ScaledLine per_length = inverse_length(mesh_, axis, j, k);
    const double* lower = fluxes.lower[axis][signal];
    const double* upper = fluxes.upper[axis][signal];
    const bool alone = across_.empty();
    for (int i = 0; i < cells; i += lanes) {
      const Pack speed = alone ? max(load(lower + i), load(upper + i))
                               : share * (load(lower + i) + load(upper + i));
      const Pack rate = speed * per_length.at(i);
      store(rates + i, axis == 0 ? rate : rate + load(rates + i));
    }
  }
}

}  // namespace halfmoon::fluid
