#include "Fluid/Diffusion/hook_rows.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"

namespace halfmoon::fluid {
namespace {

/// Both copies of a periodic face must get the very same coefficients, or they would drift apart.
Line places_along(const Mesh& mesh, int axis) {
  const GridConfig& grid = mesh.config();
  const int cells = grid.cells(axis);
  return {mesh.axis(axis).cells, [&](int local) {
            int n = mesh.axis(axis).offset + local;
            const BoundaryKind kind = grid.boundary(side_of(axis, n >= 0));
            if (n == -1 || n == cells) {
              if (kind == BoundaryKind::periodic) n = (n + cells) % cells;
              if (is_mirror(kind)) n = std::clamp(n, 0, cells - 1);
            }
            return (extended_edge(grid.edges[axis], n) + extended_edge(grid.edges[axis], n + 1)) /
                   2;
          }};
}

}  // namespace

HookRows::HookRows(const Model& model)
    : model_(model), whole_field_(Field::rows(model.mesh.shape(), 3)) {
  for (int axis = 0; axis < 3; ++axis) places_[axis] = places_along(model.mesh, axis);
}

CellRow HookRows::row(const Field& state, int j, int k, double time, Rows values) {
  const Span span{-1, model_.mesh.axis(0).cells + 1};
  ConstRows field = rows_of(state, j, k).from(model_.layout.field);
  if (const ConstRows background = model_.background(centred, j, k); background.first != nullptr) {
    for (int c = 0; c < 3; ++c) {
      for (int i = -lanes; i < span.end; i += lanes)
        store(whole_field_.row(c) + i, load(field[c] + i) + load(background[c] + i));
    }
    field = rows_of(whole_field_);
  }
  return {model_.mesh,       model_.layout, state,         j,     k,  span,  time,
          places_[0].data(), places_[1][j], places_[2][k], field, {}, values};
}

Gas HookRows::gas_in(const CellRow& row, int i) const {
  Gas gas = model_.layout.get(row.state, {i, row.j, row.k});
  if (model_.layout.magnetic) gas.B = {row.field[0][i], row.field[1][i], row.field[2][i]};
  if (!model_.layout.thermal) gas.prs = gas.rho * square(model_.hooks.sound_speed(row.place(i)));
  return gas;
}

void HookRows::require_valid(const CellRow& row, int count, const char* hook) {
  constexpr double largest = std::numeric_limits<double>::max();
  for (int n = 0; n < count; ++n) {
    const double* values = row.values[n];
    Mask is_bad(false);
    for (int i = row.span.begin; i < row.span.end; i += lanes) {
      const Pack value = load(values + i);
      is_bad = is_bad ||
               (!(value >= Pack(0.0) && value <= Pack(largest)) && lanes_below(i, row.span.end));
    }
    for (int i = row.span.begin; any(is_bad) && i < row.span.end; ++i) {
      if (values[i] >= 0 && values[i] <= largest) continue;
      throw Error(fmt::format("The `{}` hook gives {} in {}.", hook, values[i],
                              row.mesh.describe({i, row.j, row.k})));
    }
  }
}

}  // namespace halfmoon::fluid
