#include "Core/fluid_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/input.hpp"

namespace halfmoon {
namespace {

constexpr int vector_force = 4;
constexpr int potential_force = 8;

void refuse_missing_physics(Settings& definitions) {
  const auto do_without = [&](const char* key, const char* what) {
    const Entry entry = definitions.find(key);
    if (!entry.is_off())
      entry.doubt(std::string(what) + " is not implemented", "the run goes without");
  };
  do_without("UPDATE_VECTOR_POTENTIAL", "writing the vector potential");
  do_without("ARTIFICIAL_VISC", "artificial viscosity");
  const std::pair<const char*, const char*> missing[] = {
      {"HALL_MHD", "the Hall effect"},
      {"INTERNAL_BOUNDARY_REFLECT", "a reflecting internal boundary"},
      {"INCLUDE_LES", "large-eddy simulation"},
      {"FORCED_TURB", "forced turbulence"},
      {"SHEARINGBOX", "the shearing box"}};
  for (const auto& [key, what] : missing) {
    const Entry entry = definitions.find(key);
    if (!entry.is_off()) entry.refuse(std::string(what) + " is not implemented");
  }
  const Entry particles = definitions.find("PARTICLES");
  if (!particles.is_off()) particles.refuse("particles are not implemented");
  const Entry physics = definitions.find("PHYSICS");
  if (physics.is("RHD") || physics.is("RMHD") || physics.is("ResRMHD"))
    physics.refuse("relativity is not implemented");
  const Entry eos = definitions.find("EOS");
  if (eos.is("PVTE_LAW")) eos.refuse("a general equation of state is not implemented");
}

void read_equations(Settings& definitions, FluidConfig& fluid) {
  fluid.magnetic = definitions.require("PHYSICS").choice({{"HD", false}, {"MHD", true}}, false);
  fluid.isothermal =
      definitions.find("EOS").choice({{"IDEAL", false}, {"ISOTHERMAL", true}}, false);
  fluid.tracers = definitions.find("NTRACER").integer(0, 0, max_tracers);
}

RiemannSolver read_solver(const Entry& entry, const FluidConfig& fluid) {
  using enum RiemannSolver;
  if ((entry.is("two_shock") || entry.is("ausm+") || entry.is("hllem") || entry.is("gforce")) &&
      entry.doubt("this solver is not implemented, only tvdlf, hll, hllc, hlld and roe",
                  fluid.magnetic ? "it runs as hlld" : "it runs as hllc")) {
    return fluid.magnetic ? hlld : hllc;
  }
  const RiemannSolver solver = entry.choice(
      {{"tvdlf", tvdlf}, {"hll", hll}, {"hlle", hll}, {"hllc", hllc}, {"hlld", hlld}, {"roe", roe}},
      hll);
  if (solver == hlld && !fluid.magnetic) entry.refuse("hlld needs PHYSICS MHD; use hllc in HD");
  if (solver == hllc && fluid.magnetic && fluid.isothermal) {
    entry.refuse("isothermal MHD has no contact wave for hllc to resolve; use hlld");
  }
  return solver;
}

void read_limiting(Settings& definitions, FluidConfig& fluid) {
  using enum ShockFlattening;
  fluid.characteristic_limiting = definitions.find("CHAR_LIMITING").yes_no();
  const Entry flattening = definitions.find("SHOCK_FLATTENING");
  if (flattening.is("MULTID")) {
    fluid.flattening = multid;
  } else if (flattening.is("ONED") || flattening.is("YES")) {
    fluid.flattening = oned;
  } else if (!flattening.is_off()) {
    flattening.doubt("this is not one of NO, YES, ONED, MULTID", "as in PLUTO, it counts as NO");
  }
  fluid.shock_threshold = definitions.find("EPS_PSHOCK_FLATTEN").positive(fluid.shock_threshold);
}

void read_induction(Settings& definitions, int dimensions, FluidConfig& fluid) {
  const Entry old_control = definitions.find("MHD_FORMULATION");  // PLUTO 4.0's name
  const Entry new_control = definitions.find("DIVB_CONTROL");
  const Entry control = new_control || !old_control ? new_control : old_control;
  const Entry average = definitions.find("CT_EMF_AVERAGE");
  const Entry correction = definitions.find("CT_EN_CORRECTION");
  const Entry potential = definitions.find("ASSIGN_VECTOR_POTENTIAL");
  if (!fluid.magnetic) return;

  const bool asked =
      control.index_in({"CONSTRAINED_TRANSPORT", "NO", "EIGHT_WAVES", "DIV_CLEANING", "NONE"})
          .value_or(0) == 0;
  fluid.constrained_transport = asked || dimensions > 1;
  fluid.vector_potential = potential.yes_no();
  if (asked) {
    using enum EmfAverage;
    fluid.emf_average = average.choice({{"ARITHMETIC", arithmetic},
                                        {"CT_CONTACT", contact},
                                        {"UCT_CONTACT", contact},
                                        {"UCT0", uct0},
                                        {"CT_FLUX", flux},
                                        {"UCT_HLL", uct_hll},
                                        {"UCT_HLLD", uct_hlld},
                                        {"UCT_GFORCE", uct_gforce}},
                                       uct_hll);
    const Entry weight = definitions.find("GFORCE_OMEGA");
    if (weight && fluid.emf_average == uct_gforce)
      weight.doubt("the weight is always 1/(1 + CFL)", "the run takes that");
    fluid.energy_correction = correction.yes_no();
  } else if (dimensions > 1) {
    fluid.replaced_divergence_control = control.word();
    fluid.emf_average = EmfAverage::contact;
    control.note("runs as CONSTRAINED_TRANSPORT with CT_CONTACT, from a solenoidal initial field");
  } else if (!control.is_off() && !control.is("NONE")) {
    control.note("runs as NO, since a one-dimensional field stays solenoidal by itself");
  }
}

void read_forces(Settings& definitions, FluidConfig& fluid) {
  const Entry force = definitions.find("BODY_FORCE");
  const int forces = force.is_off() ? 0 : force.integer();
  if ((forces & ~(vector_force | potential_force)) != 0) {
    force.refuse("expected NO, VECTOR, POTENTIAL or (VECTOR+POTENTIAL)");
  }
  fluid.acceleration = (forces & vector_force) != 0;
  fluid.potential = (forces & potential_force) != 0;
  fluid.rotating_frame = definitions.find("ROTATING_FRAME").yes_no();
}

void read_entropy_switch(Settings& definitions, FluidConfig& fluid) {
  using enum EntropySwitch;
  const Entry entry = definitions.find("ENTROPY_SWITCH");
  fluid.entropy_threshold =
      definitions.find("EPS_PSHOCK_ENTROPY").positive(fluid.entropy_threshold);
  if (entry.is_off()) return;
  if (fluid.isothermal) return entry.note("not used, since the gas is isothermal");
  if (entry.is("CHOMBO_REGRID")) return entry.note("not used, since there is no mesh refinement");
  fluid.entropy_switch =
      entry.choice({{"SELECTIVE", selective}, {"YES", selective}, {"ALWAYS", always}}, none);
}

void read_background(Settings& definitions, const GridConfig& grid, FluidConfig& fluid) {
  const Entry entry = definitions.find("BACKGROUND_FIELD");
  if (!entry.yes_no()) return;
  if (!fluid.magnetic) return entry.note("not used, since PHYSICS is HD");
  fluid.background_field = true;
  if (fluid.orbit.enabled && grid.active[fluid.orbit.axis])
    entry.refuse("orbital advection cannot wind up a background field; give the whole field");
}

void read_ring_average(Settings& definitions, const GridConfig& grid, FluidConfig& fluid) {
  const Entry entry = definitions.find("RING_AVERAGE");
  const Entry slopes = definitions.find("RING_AVERAGE_REC");
  const int phi = azimuthal_axis(grid.geometry);
  if (entry.is_off() || std::ranges::count(grid.boundaries, BoundaryKind::polaraxis) == 0 ||
      phi < 0 || !grid.active[phi])
    return;
  const int asked = entry.integer(1);
  const std::vector<double>& edges = grid.edges[phi];
  const auto is_uneven = [&](double left, double right) {
    return std::abs((right - left) / (edges[1] - edges[0]) - 1) > 1e-8;
  };
  const bool is_even = std::ranges::adjacent_find(edges, is_uneven) == edges.end();
  int& chunk = fluid.ring_chunk;
  const int most = is_even ? std::min(asked, grid.cells(phi) / 4) : 1;
  while (2 * chunk <= most && grid.cells(phi) % (2 * chunk) == 0) chunk *= 2;
  if (chunk < asked) {
    entry.warn(
        fmt::format("runs as {}, since it must be a power of two that divides the cells along φ "
                    "into four or more equal chunks",
                    chunk));
  }
  fluid.ring_order = slopes.choice({{"1", 1}, {"2", 2}, {"5", 5}}, 5);
}

void read_balance(Input& input, FluidConfig& fluid) {
  const Entry balanced = input.definitions.find("WELL_BALANCED");
  fluid.well_balanced = balanced.yes_no();
  if (!fluid.well_balanced) return;
  if (!fluid.potential) balanced.refuse("it needs the gravity as BODY_FORCE POTENTIAL");
  if (fluid.characteristic_limiting)
    balanced.refuse("it limits the departure from balance, and so excludes CHAR_LIMITING");
  if (fluid.flattening != ShockFlattening::none)
    balanced.refuse("it excludes SHOCK_FLATTENING, which takes a steep atmosphere for a shock");
  if (fluid.solver == RiemannSolver::tvdlf || fluid.solver == RiemannSolver::hll) {
    input.ini.find("Solver").warn(
        "it smears shear and contacts even in gas at rest, which spoils WELL_BALANCED; take hllc, "
        "hlld or roe");
  }
}

void read_safeguards(const Input& input, FluidConfig& fluid) {
  // Failed stages are always retried, whatever FAILSAFE says.
  input.definitions.find("FAILSAFE").yes_no();
  fluid.stop_at_floor = input.definitions.find("QUIT_ON_FIX").yes_no();
  fluid.density_floor = input.ini.find("density_floor").non_negative();
  const Entry pressure_floor = input.ini.find("pressure_floor");
  fluid.pressure_floor = pressure_floor.non_negative();
  if (fluid.isothermal && fluid.pressure_floor > 0) {
    pressure_floor.refuse("isothermal gas has no pressure of its own; use density_floor");
  }
}

int ghosts_needed(const FluidConfig& fluid, const GridConfig& grid, const SchemeConfig& scheme) {
  int ghosts = scheme.reconstruction == Reconstruction::parabolic ? 3 : 2;
  if (fluid.flattening == ShockFlattening::multid) ghosts = 3;
  if (fluid.flattening == ShockFlattening::oned) ghosts = 4;
  // Scripts that read wFargo.NNNN.dbl expect as many as PLUTO has.
  if (fluid.orbit.hooks_see_residual && fluid.orbit.is_parabolic) ghosts = std::max(ghosts, 3);
  // A boundary hook written for a centred field leaves the outermost faces to be guessed.
  const bool guesses_faces = !fluid.replaced_divergence_control.empty() &&
                             std::ranges::count(grid.boundaries, BoundaryKind::userdef) > 0;
  return guesses_faces ? ghosts + 1 : ghosts;
}

}  // namespace

FluidConfig read_fluid_config(Input& input, const GridConfig& grid, const SchemeConfig& scheme) {
  Settings& definitions = input.definitions;
  FluidConfig fluid;
  refuse_missing_physics(definitions);
  read_equations(definitions, fluid);
  fluid.solver = read_solver(input.ini.require("Solver"), fluid);
  read_limiting(definitions, fluid);
  const auto dimensions = static_cast<int>(std::ranges::count(grid.active, true));
  read_induction(definitions, dimensions, fluid);
  read_forces(definitions, fluid);
  read_entropy_switch(definitions, fluid);
  read_diffusion_config(input, dimensions, fluid);
  fluid.cooling = read_cooling_config(input, fluid.isothermal);
  read_balance(input, fluid);
  fluid.orbit = read_orbit_config(input, grid);
  read_background(definitions, grid, fluid);
  read_ring_average(definitions, grid, fluid);
  fluid.internal_boundary = definitions.find("INTERNAL_BOUNDARY").yes_no();
  fluid.internal_boundary_limits_step = definitions.find("INTERNAL_BOUNDARY_CFL").yes_no(true);
  fluid.initial_smoothing = definitions.find("INITIAL_SMOOTHING").yes_no();
  read_safeguards(input, fluid);
  fluid.ghosts = ghosts_needed(fluid, grid, scheme);
  return fluid;
}

}  // namespace halfmoon
