#include "Dust/transport.hpp"

#include "Grid/boundaries.hpp"

namespace halfmoon::dust {
namespace {

Line areas_for_sending(const Mesh& mesh, int axis, bool upwards) {
  const GridConfig& grid = mesh.config();
  const Axis& x = mesh.axis(axis);
  const Side entry = side_of(axis, !upwards);
  const bool is_closed = is_mirror(grid.boundary(entry)) || grid.continues_disk(entry);
  return {x.cells, [&](int n) {
            const int face = std::min(n + (upwards ? 1 : 0), x.cells + Line::margin - 1);
            const bool enters = x.offset + face == (upwards ? 0 : grid.cells(axis));
            return is_closed && enters ? 0 : x.area[face];
          }};
}

/// The factor of R that varies along an axis, on the faces.
Line levers_along(const Mesh& mesh, int axis) {
  const Axis& x = mesh.axis(axis);
  return {x.cells, [&](int n) { return axis == 0 ? std::abs(x.edge[n]) : x.area[n]; }};
}

}  // namespace

Transport::Transport(const Model& model, const Tiling& tiling, const Mixing& mixing,
                     const Forces& forces)
    : model_(model),
      tiling_(tiling),
      mixing_(mixing),
      forces_(forces),
      stencils_(model.mesh),
      span_{-lanes, model.mesh.axis(0).cells + 1},
      flux_rows_(model.flux_rows()),
      kernel_(outflow_kernel(model.config.scheme, model.mesh.config())) {
  for (int axis = 0; axis < 3; ++axis) {
    if (tiling.active(axis)) directions_.push_back(direction_along(axis));
  }
}

Transport::Direction Transport::direction_along(int axis) const {
  const Mesh& mesh = model_.mesh;
  const SchemeConfig& scheme = model_.config.scheme;
  const int rows = flux_rows_ * model_.layout.dust_fluids;
  // A row reads what the one below has sent up, and writes its own over it.
  const Place oldest_sent{std::max(tiling_.below(axis).age - 1, 0)};
  return {axis,
          kernel_reconstructs(scheme) ? nullptr
                                      : reconstruction_kernel(scheme.reconstruction, scheme.limiter,
                                                              is_even(mesh.config(), axis)),
          {areas_for_sending(mesh, axis, false), areas_for_sending(mesh, axis, true)},
          levers_along(mesh, axis),
          Field::rows(tiling_.shape, 2 * GasLayout::per_dust),
          Field::rows(tiling_.shape, 2),
          Ring(tiling_.shape, rows, oldest_sent, 0),
          Ring(tiling_.shape, rows, tiling_.finished(), 0)};
}

void Transport::advance() {
  for (Direction& along : directions_) {
    along.sent_up.advance();
    along.fluxes.advance();
  }
}

OutflowRow::Direction Transport::prepare(Direction& along, const SharedStage& stage, int j,
                                         int k) const {
  const int axis = along.axis;
  const int n = Index{0, j, k}[axis];
  if (mixing_)
    mixing_.find_speeds(state_for_rates(stage), axis, j, k, span_, rows_of(along.mixing));
  return {stage.now.stride(axis),
          stencils_.row(axis, j, k),
          along.faces.row(0),
          mixing_ ? along.mixing.row(0) : nullptr,
          model_.face_speeds(axis, j, k),
          {along.areas[0].data() + n, along.areas[1].data() + n},
          inverse_volume(model_.mesh, axis, j, k),
          along.levers.data() + n,
          forces_.frame_speed(axis, j, k),
          forces_.potential(axis, j, k),
          along.sent_up.at()[0],
          along.fluxes.at()[0]};
}

/// The mirror image of what meets a wall brings all of it back, with the opposite normal momentum.
void Transport::reflect_at_walls(const Direction& along, Rows flux, int j, int k) const {
  const Mesh& mesh = model_.mesh;
  const int axis = along.axis;
  for (const bool upper : {false, true}) {
    const Side side = side_of(axis, upper);
    const int face = upper ? mesh.axis(axis).cells : 0;
    if (axis > 0 && Index{0, j, k}[axis] != face) continue;
    if (mesh.neighbour(side) || !is_mirror(mesh.config().boundary(side))) continue;
    const Span faces = axis == 0 ? Span{face, face + 1} : span_of(mesh.interior());
    for (int n = 0; n < flux_rows_; ++n) {
      for (int i = faces.begin; i < faces.end; ++i) flux[n][i] *= n == velocity + axis ? 2 : 0;
    }
  }
}

void Transport::visit(const SharedStage& stage, int j, int k, const Upcoming& upcoming) {
  const int phi = azimuthal_axis(model_.mesh.geometry());
  OutflowRow row{span_,
                 rows_of(stage.now, j, k).from(model_.layout.dust(0)),
                 stage.start.row(model_.layout.dust(0), j, k),
                 stage.dt,
                 phi < 0 ? -1 : velocity + phi,
                 model_.heats_gas,
                 upcoming};
  for (Direction& along : directions_) row.directions[along.axis] = prepare(along, stage, j, k);
  const std::ptrdiff_t pitch = row.cells.pitch;
  for (int fluid = 0; fluid < model_.layout.dust_fluids; ++fluid) {
    for (Direction& along : directions_) {
      if (along.reconstruct == nullptr) continue;
      const Rows faces = rows_of(along.faces);
      const OutflowRow::Direction& own = row.directions[along.axis];
      along.reconstruct({along.axis, span_, row.cells, own.stride, own.weights, faces,
                         faces.from(GasLayout::per_dust)},
                        0, GasLayout::per_dust);
    }
    kernel_(row);
    for (const Direction& along : directions_) {
      OutflowRow::Direction& own = row.directions[along.axis];
      reflect_at_walls(along, {own.flux, pitch}, j, k);
      own.flux += flux_rows_ * pitch;
      own.sent_up += flux_rows_ * pitch;
    }
    row.cells = row.cells.from(GasLayout::per_dust);
    row.start += GasLayout::per_dust * pitch;
    for (const double*& first : row.upcoming.of_fluid) first += GasLayout::per_dust * pitch;
    row.upcoming.of_gas = {};
  }
}

CellFluxes Transport::finished() const {
  CellFluxes fluxes;
  const Place cells = tiling_.finished();
  for (const Direction& along : directions_) {
    fluxes.lower[along.axis] = along.fluxes.at(cells);
    fluxes.upper[along.axis] = along.fluxes.at(cells - tiling_.below(along.axis));
  }
  return fluxes;
}

}  // namespace halfmoon::dust
