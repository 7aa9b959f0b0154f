#include "Radiation/Implicit/open_sides.hpp"

#include "Grid/failures.hpp"

namespace halfmoon::radiation {

OpenSides::OpenSides(Iterate& iterate) : iterate_(iterate), reentry_(iterate.mesh.shape(), 1) {
  const Mesh& mesh = iterate.mesh;
  for (const Side side : all_sides) {
    if (mesh.active(axis_of(side)) && !mesh.neighbour(side) &&
        !is_mirror(mesh.config().boundary(side)))
      sides_.push_back(side);
  }
  if (iterate.model.is_adapted()) adapter_.emplace(iterate.model, mesh);
}

Box OpenSides::cells_at(Side side) const {
  const int axis = axis_of(side);
  const int layer = is_upper(side) ? iterate_.mesh.axis(axis).cells - 1 : 0;
  return iterate_.mesh.interior().with(axis, layer, layer + 1);
}

void OpenSides::refresh(double time) {
  if (adapter_) adapter_->fill(iterate_.state.field(), 1, time);
  parallel::attempt([&] {
    for (const Side side : sides_) refresh_side(side, time);
  });
}

/// Light that is given stands in the ghost cells of the state. A copy of the last cell inside
/// cannot wait for the next sweep, which would move it by a cell only, so it becomes `reentry_`.
void OpenSides::refresh_side(Side side, double time) {
  const bool is_userdef = iterate_.mesh.config().boundary(side) == BoundaryKind::userdef;
  RadiationField field = iterate_.state.field();
  for_each_cell(cells_at(side), [&](Index inside) {
    const Index cell = shifted(inside, axis_of(side), is_upper(side) ? 1 : -1);
    double& reentry = reentry_(0, cell) = is_userdef ? 0 : 1;
    if (!is_userdef || !adapter_) field.set(cell, {});
    if (!is_userdef) return;
    if (!adapter_) {
      const RadiationGhost ghost = apply_boundary_hook(field, iterate_.mesh, side, cell, time);
      if (ghost.set == RadiationGhost::Set::none) reentry = ghost.scale;
    }
    require_split_flux(iterate_, cell);
  });
}

void OpenSides::note_given_light(int group, Field& given) const {
  const Layout& layout = iterate_.layout;
  for (const Side side : sides_) {
    const int axis = axis_of(side);
    const int outwards = is_upper(side) ? 1 : -1;
    if (axis == 2) continue;
    for_each_cell(cells_at(side), [&](Index inside) {
      double entering = 0;
      for (int s = 0; s < layout.sectors(); ++s) {
        if (layout.sector(s).sign[axis] * outwards > 0) continue;
        entering += std::abs(iterate_.state.radiation()(layout.flux(group, s, axis),
                                                        shifted(inside, axis, outwards)));
      }
      given(0, inside) = std::max(given(0, inside), 4 * entering);
    });
  }
}

void OpenSides::set_inflow(Stream& stream, int component) const {
  const int axis = iterate_.axis(component);
  const int backwards = -iterate_.sign(stream.sector, component);
  for_each_side_pack(iterate_, entry_cells(iterate_, stream, component), [&](int g, Index first) {
    Iterate::Light light =
        iterate_.light_in_state(g, stream.sector, shifted(first, axis, backwards));
    const Pack area = iterate_.metric.face(axis, backwards, first[1], first[2]).area.at(first[0]);
    Moments<Pack> flow = no_light();
    add_scaled(flow, area * light.energy,
               iterate_.model.kernels.sweep->flux(light.cosines, component));
    stream.flow[component].set(g, first, where(lanes_below(first[0], stream.box.end[0]), flow));
  });
}

}  // namespace halfmoon::radiation
