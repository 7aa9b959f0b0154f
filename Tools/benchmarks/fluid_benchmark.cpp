// The fluid's kernels on one row that stays in cache, and whole steps on grids that do not.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>

#include "Fluid/Riemann/riemann_rows.hpp"
#include "Fluid/fluid.hpp"
#include "Fluid/model.hpp"
#include "Grid/reconstruction_rows.hpp"
#include "periodic_box.hpp"

namespace halfmoon::fluid {
namespace {

constexpr int row_cells = 64;

Gas vortices(Position x) {
  constexpr double k = 2 * std::numbers::pi;
  const Vector v{0.3 * std::sin(k * x.x2), 0.3 * std::sin(k * x.x3), 0.3 * std::sin(k * x.x1)};
  return {1 + v[2], v, 0.6, {0.3, v[2], 0.1}, {v[1] / k, v[2] / k, v[0] / k}};
}

/// A row of smooth gas, and room for two sets of results.
struct Row {
  explicit Row(const FluidConfig& config)
      : mesh(periodic_box(1, row_cells)),
        layout(config, mesh.config().active),
        cells(mesh.shape(), layout.count),
        results(mesh.shape(), 2 * layout.count) {
    for_each_cell(mesh.shape().with_ghosts(),
                  [&](Index cell) { layout.set(cells, cell, vortices(mesh.centre(cell))); });
  }

  Mesh mesh;
  Layout layout;
  Field cells;
  Field results;
};

/// Items are faces.
void riemann_solver(benchmark::State& state, bool magnetic, RiemannSolver solver) {
  const FluidConfig config{.magnetic = magnetic};
  Row row(config);
  const Rows spare = rows_of(row.results).from(row.layout.count);
  const RiemannRow faces{.span = {0, row_cells},
                         .gamma = 5.0 / 3.0,
                         .left = {row.cells.row(0) - 1, row.cells.pitch()},
                         .right = rows_of(row.cells),
                         .normal_field = magnetic ? row.cells.row(row.layout.field) : nullptr,
                         .slowest = spare[0],
                         .fastest = spare[1]};
  const SpeedKernel speeds = speed_kernel(config);
  const FluxKernel fluxes = flux_kernel(config, solver);
  for ([[maybe_unused]] auto round : state) {
    speeds(faces, spare[2]);
    fluxes(faces, rows_of(row.results));
  }
  state.SetItemsProcessed(state.iterations() * row_cells);
}
BENCHMARK_CAPTURE(riemann_solver, hd_hll, false, RiemannSolver::hll);
BENCHMARK_CAPTURE(riemann_solver, hd_hllc, false, RiemannSolver::hllc);
BENCHMARK_CAPTURE(riemann_solver, hd_roe, false, RiemannSolver::roe);
BENCHMARK_CAPTURE(riemann_solver, mhd_hll, true, RiemannSolver::hll);
BENCHMARK_CAPTURE(riemann_solver, mhd_hlld, true, RiemannSolver::hlld);
BENCHMARK_CAPTURE(riemann_solver, mhd_roe, true, RiemannSolver::roe);

/// Items are values of one variable.
void fluid_reconstruction(benchmark::State& state, Reconstruction method, bool even) {
  Row row({});
  const Stencils stencils(row.mesh);
  const Rows faces = rows_of(row.results);
  const ReconstructionRow wanted{.span = {0, row_cells},
                                 .cells = rows_of(row.cells),
                                 .stride = 1,
                                 .weights = stencils.row(0, 0, 0),
                                 .lower = faces,
                                 .upper = faces.from(row.layout.count)};
  const ReconstructionKernel kernel = reconstruction_kernel(method, Limiter::van_leer, even);
  for ([[maybe_unused]] auto round : state) kernel(wanted, 0, row.layout.count);
  state.SetItemsProcessed(state.iterations() * row_cells * row.layout.count);
}
BENCHMARK_CAPTURE(fluid_reconstruction, van_leer_even, Reconstruction::linear, true);
BENCHMARK_CAPTURE(fluid_reconstruction, van_leer, Reconstruction::linear, false);
BENCHMARK_CAPTURE(fluid_reconstruction, weno3, Reconstruction::weno3, false);
BENCHMARK_CAPTURE(fluid_reconstruction, parabolic, Reconstruction::parabolic, false);

/// Items are zone-steps of RK2 with van Leer's limiter. The arguments are dimensions and cells.
void fluid_step(benchmark::State& state, RiemannSolver solver, EmfAverage average) {
  const bool magnetic = solver == RiemannSolver::hlld;
  const Mesh mesh(periodic_box(static_cast<int>(state.range(0)), static_cast<int>(state.range(1))));
  const FluidHooks hooks;
  const FluidConfig config{.magnetic = magnetic,
                           .solver = solver,
                           .constrained_transport = magnetic,
                           .emf_average = average,
                           .vector_potential = magnetic};
  Matter matter(config, mesh, hooks);
  Fluid fluid(config, {.limiter = Limiter::van_leer, .cfl = 0.3}, mesh, hooks, matter);
  fluid.initialise(vortices);
  double dt = fluid.advance(0, 1e-6);
  for ([[maybe_unused]] auto round : state) dt = fluid.advance(0, dt);
  state.SetItemsProcessed(state.iterations() * mesh.interior().size());
}
BENCHMARK_CAPTURE(fluid_step, hd, RiemannSolver::hllc, {})->Args({2, 256})->Args({3, 64});
BENCHMARK_CAPTURE(fluid_step, mhd_contact, RiemannSolver::hlld, EmfAverage::contact)
    ->Args({2, 256})
    ->Args({3, 64});
BENCHMARK_CAPTURE(fluid_step, mhd_uct_hll, RiemannSolver::hlld, EmfAverage::uct_hll)->Args({3, 64});

}  // namespace
}  // namespace halfmoon::fluid
