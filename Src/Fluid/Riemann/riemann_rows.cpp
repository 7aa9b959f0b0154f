#include "Fluid/Riemann/riemann_rows.hpp"

#include "Core/error.hpp"
#include "Fluid/Riemann/face_frame.hpp"
#include "Fluid/Riemann/hlld.hpp"
#include "Fluid/Riemann/roe.hpp"

namespace halfmoon::fluid {
namespace {

// Speeds and fluxes are two loops because one would be a dependency chain too long for the
// processor to overlap with the next pack. Both copy the row, which stores could otherwise alias.

template <class Eq>
void speeds_of_row(const RiemannRow& problems, double* signal) {
  const RiemannRow row = problems;
  const Eq eq(row.gamma);
  const FaceFrame frame(row.axis, Eq::thermal, row.left.pitch);
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    RiemannProblem face = frame.read<Eq>(row, i);
    eq.bound_speeds(face);
    store(row.slowest + i, face.slowest);
    store(row.fastest + i, face.fastest);
    store(signal + i, max(-face.slowest, face.fastest));
  }
}

template <class Eq, class Solver>
[[gnu::flatten]] void fluxes_of_row(const RiemannRow& problems, Rows flux) {
  const RiemannRow row = problems;
  const Eq eq(row.gamma);
  const FaceFrame frame(row.axis, Eq::thermal, row.left.pitch);
  const double* upcoming = row.upcoming;
  for (int i = row.span.begin; i < row.span.end; i += lanes) {
    for (int n = 0; n < row.upcoming_per_pack; n += line_doubles) prefetch(upcoming + n);
    upcoming += row.upcoming_per_pack;
    RiemannProblem face = frame.read<Eq>(row, i);
    face.slowest = load(row.slowest + i);
    face.fastest = load(row.fastest + i);
    frame.write<Eq>(flux[0] + i, Solver::flux(eq, face));
  }
}

}  // namespace

SpeedKernel speed_kernel(const FluidConfig& config) {
  return visit_equations(
      config, []<class Eq>(std::type_identity<Eq>) -> SpeedKernel { return speeds_of_row<Eq>; });
}

FluxKernel flux_kernel(const FluidConfig& config, RiemannSolver solver) {
  return visit_equations(config, [&]<class Eq>(std::type_identity<Eq>) -> FluxKernel {
    if (solver == RiemannSolver::tvdlf) return fluxes_of_row<Eq, Tvdlf>;
    if (solver == RiemannSolver::hll) return fluxes_of_row<Eq, Hll>;
    if (solver == RiemannSolver::roe) return fluxes_of_row<Eq, Roe>;
    if constexpr (Eq::magnetic) {
      if (solver == RiemannSolver::hlld) return fluxes_of_row<Eq, Hlld>;
    }
    if constexpr (Eq::thermal || !Eq::magnetic) {
      if (solver == RiemannSolver::hllc) return fluxes_of_row<Eq, Hllc>;
    }
    throw Error("The Riemann solver does not fit the equations.");
  });
}

}  // namespace halfmoon::fluid
