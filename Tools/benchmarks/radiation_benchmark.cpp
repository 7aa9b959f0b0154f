// The radiation's kernels on one row that stays in cache, and whole substeps on a grid.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>

#include "Driver/closures.hpp"
#include "Radiation/Explicit/stepper.hpp"
#include "Step/absorber.hpp"
#include "periodic_box.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int cells = 200;

/// Units in which c = 1, and gas of density 1 at 100 K has the pressure aT⁴ = 1.
Model model_of(const char* closure, int groups) {
  Parameters given{{.enabled = true},
                   {.limiter = Limiter::van_leer},
                   {},
                   2,
                   *closure_named(closure).kernels,
                   {}};
  for (int edge = 1; edge < groups; ++edge)
    given.config.group_edges.push_back(2e13 * edge / groups);
  given.hooks.light_speed = 1;
  given.hooks.radiation_constant = 1e-8;
  given.hooks.gas_constant = 100;
  given.hooks.constant_opacity = Opacity{10, 0};
  return {given, {}};
}

/// Gas at rest, in ripples of light.
struct Ripples {
  Ripples(const char* closure, int groups, int dimensions)
      : model(model_of(closure, groups)),
        mesh(periodic_box(dimensions, cells)),
        grid(model, mesh),
        stepper(grid) {
    for_each_cell(mesh.shape().with_ghosts(), [&](Index cell) {
      const Position x = mesh.centre(cell);
      const double wave = 0.1 * std::sin(2 * std::numbers::pi * (x.x1 + x.x2));
      grid.absorber()(absorber::density, cell) = grid.absorber()(absorber::internal_energy, cell) =
          1;
      grid.field().set(cell, moments(1 + wave, {wave, 0.1 - wave, 0}));
    });
    stepper.gas_changed();
  }

  RowContext context() {
    return {&model.layout, model.closure_options(), cells, grid.radiation().pitch()};
  }

  Model model;
  Mesh mesh;
  GridState grid;
  Stepper stepper;
};

/// Items are faces of one sector.
void radiation_riemann_solver(benchmark::State& state, const char* closure) {
  Ripples row(closure, 1, 1);
  const RowContext context = row.context();
  const double* states = row.grid.radiation().row(0);
  Field results = Field::rows(row.mesh.shape(), row.model.layout.per_group() + 1);
  const FluxRow faces{1, states, states, results.row(1), results.row(0), {states, states, states}};
  const auto kernel = row.model.kernels.flux[static_cast<int>(RadiationSolver::hll)];
  for ([[maybe_unused]] auto round : state) kernel(context, faces);
  state.SetItemsProcessed(state.iterations() * cells * row.model.layout.sectors());
}
BENCHMARK_CAPTURE(radiation_riemann_solver, m1, "M1");
BENCHMARK_CAPTURE(radiation_riemann_solver, half_moment, "HALF_MOMENT");
BENCHMARK_CAPTURE(radiation_riemann_solver, quadrant, "QUADRANT");
BENCHMARK_CAPTURE(radiation_riemann_solver, octant, "OCTANT");

/// Items are cells of one sector.
void radiation_reconstruction(benchmark::State& state, const char* closure) {
  Ripples row(closure, 1, 1);
  const RowContext context = row.context();
  const Layout& layout = row.model.layout;
  const Stencils stencils(row.mesh);
  Field results = Field::rows(row.mesh.shape(), 2 * layout.per_group());
  const FaceRow wanted{.axis = 0,
                       .state = row.grid.radiation().row(0),
                       .stride = 1,
                       .stencil = stencils.row(0, 0, 0),
                       .length = row.mesh.axis(0).width.data(),
                       .length_factor = 1,
                       .flat_below = 0,
                       .lower = results.row(0),
                       .upper = results.row(layout.per_group())};
  const FaceKernel kernel = face_kernel(row.model.scheme, layout.sectors());
  for ([[maybe_unused]] auto round : state) kernel(context, wanted);
  state.SetItemsProcessed(state.iterations() * cells * layout.sectors());
}
BENCHMARK_CAPTURE(radiation_reconstruction, m1, "M1");
BENCHMARK_CAPTURE(radiation_reconstruction, half_moment, "HALF_MOMENT");

/// Items are zone-steps of RK2 in 2D. The argument is the number of groups.
void radiation_substep(benchmark::State& state, const char* closure) {
  Ripples box(closure, static_cast<int>(state.range(0)), 2);
  constexpr double dt = 0.4 / cells;
  box.stepper.advance(0, dt);
  for ([[maybe_unused]] auto round : state) box.stepper.advance(0, dt);
  state.SetItemsProcessed(state.iterations() * box.mesh.interior().size());
}
BENCHMARK_CAPTURE(radiation_substep, m1, "M1")->Arg(1);
BENCHMARK_CAPTURE(radiation_substep, half_moment, "HALF_MOMENT")->Arg(3);
BENCHMARK_CAPTURE(radiation_substep, quadrant, "QUADRANT")->Arg(3);

}  // namespace
}  // namespace halfmoon::radiation
