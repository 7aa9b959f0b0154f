#include "Pluto/row_hooks.hpp"

#include "Grid/table.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/point_hooks.hpp"
#include "Pluto/session.hpp"
#include "Step/cell_row.hpp"

namespace halfmoon::pluto {
namespace {

/// Calls `visit(v, x1, i)` for the cells of a row and one ghost at each end. `inside` is the place
/// of the first cell, and `x1_of(i)` gives the others. Any `field` is shown in place of the gas's
/// own.
template <class Place, class Visit>
void for_each_point(const Field& gas, int j, int k, ConstRows field, Position inside, Place x1_of,
                    Visit visit) {
  const Mesh& mesh = session.grid->mesh();
  const Variables& variables = session.code->variables;
  const GasLayout& layout = session.fields->layout();
  session.grid->locate(inside);
  std::array<const double*, point_slots> rows;
  for (int n = 0; n < variables.count; ++n) rows[n] = &session.fields->data().Vc[n][g_k][g_j][g_i];
  const auto take = [&](int first, int count, ConstRows source) {
    for (int n = 0; first >= 0 && n < count; ++n) rows[first + n] = source[n];
  };
  const ConstRows own = rows_of(gas, j, k);
  take(0, 4, own);
  take(variables.field, 3, field.first != nullptr ? field : own.from(layout.field));
  take(variables.pressure, 1, own.from(GasLayout::pressure));
  take(variables.tracers, variables.count - variables.tracers, own.from(layout.tracers));

  const int cells = mesh.axis(0).cells;
  const int count = variables.count;
  const int first_index = g_i;
  const double* midpoints = mesh.axis(0).centre.data();
  PointValues v;
  const auto visit_ghost = [&](int i) {
    for (int n = 0; n < count; ++n) v[n] = rows[n][i];
    const double x1 = x1_of(i);
    g_i = first_index + (x1 == midpoints[i] ? i : std::clamp(i, 0, cells - 1));
    visit(v.data(), x1, i);
  };
  visit_ghost(-1);
  // A pack at a time, so that the loads stream and the hook does not wait for them.
  std::array<PointValues, lanes> points;
  for (int first = 0; first < cells; first += lanes) {
    for (int n = 0; n < count; ++n) {
      const double* values = rows[n] + first;
      prefetch(values + gas.stride(1));
      unrolled<lanes>([&](auto lane) HALFMOON_LAMBDA { points[lane][n] = values[lane]; });
    }
    for (int i = first; i < std::min(first + lanes, cells); ++i) {
      g_i = first_index + i;
      visit(points[i - first].data(), midpoints[i], i);
    }
  }
  visit_ghost(cells);
}

template <class Visit>
void for_each_point(const CellRow& row, ConstRows field, Visit visit) {
  session.set_clock(row.time);
  for_each_point(
      row.state, row.j, row.k, field, row.place(0), [&](int i) { return row.x1[i]; }, visit);
}

void viscosities(const Field& gas, int j, int k, double time, double* shear, double* bulk) {
  session.set_clock(time);
  const Mesh& mesh = session.grid->mesh();
  const auto place = [&](int i) {
    return mirrored_into_domain(mesh.config(), mesh.centre({i, j, k}));
  };
  const Position inside = place(0);
  for_each_point(
      gas, j, k, {}, inside, [&](int i) { return place(i).x1; },
      [=, hook = session.code->viscosity](double* v, double x1, int i) {
        shear[i] = bulk[i] = 0;
        hook(v, x1, inside.x2, inside.x3, shear + i, bulk + i);
      });
}

void resistivities(const CellRow& row) {
  for_each_point(row, {}, [row, hook = session.code->resistivity](double* v, double x1, int i) {
    Vector current{row.current[0][i], row.current[1][i], row.current[2][i]};
    Vector eta{};
    hook(v, x1, row.x2, row.x3, current.data(), eta.data());
    for (int c = 0; c < 3; ++c) row.values[c][i] = eta[c];
  });
}

void ambipolar_diffusivities(const CellRow& row) {
  for_each_point(row, row.field,
                 [row, hook = session.code->ambipolar](double* v, double x1, int i) {
                   row.values[0][i] = hook(v, x1, row.x2, row.x3);
                 });
}

void conductivities(const CellRow& row) {
  for_each_point(
      row, row.field, [row, hook = session.code->conductivity](double* v, double x1, int i) {
        for (int n = 0; n < 3; ++n) row.values[n][i] = 0;
        hook(v, x1, row.x2, row.x3, row.values[0] + i, row.values[1] + i, row.values[2] + i);
      });
}

}  // namespace

void connect_row_hooks(Problem& problem) {
  const Config& config = problem.config;
  const DiffusionConfig& terms = config.fluid.diffusion;
  const DiffusivityConfig& keys = config.disk.diffusivities;
  const HalfmoonUses& uses = session.code->uses;
  auto& hooks = problem.fluid_fields;
  if (config.fluid.viscosity && (uses.viscosity != 0 || config.disk.alpha == 0))
    hooks.viscosities = viscosities;
  if (terms.ohmic() && (uses.resistivity != 0 || !(keys.ohmic || keys.table))) {
    hooks.ohmic_diffusivities = resistivities;
    hooks.ohmic_needs_current = uses.current_in_resistivity != 0;
  }
  if (terms.ambipolar() && (uses.ambipolar != 0 || !(keys.elsasser || keys.table)))
    hooks.ambipolar_diffusivities = ambipolar_diffusivities;
  if (terms.conduction()) hooks.conductivities = conductivities;
}

}  // namespace halfmoon::pluto
