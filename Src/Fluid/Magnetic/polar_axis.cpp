#include "Fluid/Magnetic/polar_axis.hpp"

#include "Fluid/Magnetic/staggered.hpp"

namespace halfmoon::fluid {

PolarAxis::PolarAxis(const Model& model)
    : model_(model), axial_(model.mesh.geometry() == Geometry::spherical ? 0 : 2) {
  const Mesh& mesh = model.mesh;
  const int phi = azimuthal_axis(mesh.geometry());
  if (phi < 0 || !mesh.active(phi)) return;
  const int normal = 3 - phi - axial_;
  for (const bool upper : {false, true}) {
    const Side side = side_of(normal, upper);
    if (mesh.neighbour(side) || !is_singular(mesh, side)) continue;
    const int cells = mesh.shape().cells[normal];
    poles_.push_back({normal, upper ? cells : 0, upper ? cells - 1 : 0,
                      mesh.config().boundary(side) == BoundaryKind::polaraxis,
                      std::vector<double>(mesh.shape().cells[axial_])});
  }
}

void PolarAxis::prepare(const Field& state) {
  const Mesh& mesh = model_.mesh;
  const int phi = azimuthal_axis(mesh.geometry());
  const int a = (axial_ + 1) % 3;
  const int b = (axial_ + 2) % 3;
  for (Pole& pole : poles_) {
    if (!pole.is_crossed) continue;
    const std::vector<double>& angles = mesh.config().edges[phi];
    std::ranges::fill(pole.emf, 0);
    for_each_cell(mesh.interior().with(pole.normal, pole.cell, pole.cell + 1), [&](Index cell) {
      Gas gas = model_.layout.get(state, cell);
      for (int c = 0; c < 3 && model_.has_background(); ++c)
        gas.B[c] += model_.background(centred, cell[1], cell[2])[c][cell[0]];
      const double share = mesh.axis(phi).width[cell[phi]] / (angles.back() - angles.front());
      pole.emf[cell[axial_]] += share * (gas.v[b] * gas.B[a] - gas.v[a] * gas.B[b]);
    });
  }
}

void PolarAxis::set_emf(int component, int j, int k, double* emf) const {
  if (component != axial_) return;
  for (const Pole& pole : poles_) {
    if (pole.normal == 0) emf[pole.face] = pole.emf[k];
    if (pole.normal == 1 && j == pole.face) std::ranges::copy(pole.emf, emf);
  }
}

void PolarAxis::set_faces(Field& state, int j, int k) const {
  for (const Pole& pole : poles_) {
    if (!pole.is_crossed) continue;
    const int variable = model_.layout.faces[pole.normal];
    const int next = 2 * pole.cell + 1 - pole.face;
    if (pole.normal == 0) state(variable, {pole.face, j, k}) = state(variable, {next, j, k});
    if (pole.normal == 1 && j == pole.cell) {
      std::copy_n(state.row(variable, next, k), state.shape().cells[0],
                  state.row(variable, pole.face, k));
    }
  }
}

}  // namespace halfmoon::fluid
