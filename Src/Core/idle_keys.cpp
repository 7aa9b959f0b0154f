#include "Core/idle_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "Core/config.hpp"
#include "Core/input.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

/// `patterns` holds keys between spaces. One that ends in * stands for all that begin so.
bool matches(const std::string& key, std::string_view patterns) {
  return std::ranges::any_of(split_words(patterns), [&](const std::string& pattern) {
    if (!pattern.ends_with('*')) return same_word(key, pattern);
    const std::size_t length = pattern.size() - 1;
    return same_word(key.substr(0, length), pattern.substr(0, length));
  });
}

/// Reports lines of one file, each at most once. Parameters are the user's, whatever their names.
class IdleKeys {
 public:
  IdleKeys(Settings& file, const Input& input, const Config& config)
      : file_(file), input_(input), config_(config) {}

  void note(std::string_view patterns, std::string_view reason) {
    note_lines([&](const Setting& line) { return matches(line.key, patterns); }, reason);
  }

  void note_lines(const std::function<bool(const Setting&)>& is_idle, std::string_view reason) {
    std::vector<std::string> keys;
    for (const Setting& line : file_.settings()) {
      if (is_idle(line) && take(line)) keys.push_back(line.key);
    }
    if (keys.empty()) return;
    const std::string name = file_.name().substr(file_.name().rfind('/') + 1);
    input_.note(
        fmt::format("{}: the solver ignores {}, since {}", name, joined(keys, ", "), reason));
  }

  /// For keys that change PLUTO's results unless they are off or have the `harmless` value.
  void warn(std::string_view patterns, const std::string& text, const std::string& harmless = "0") {
    for (const Setting& line : file_.settings()) {
      if (!matches(line.key, patterns)) continue;
      const Entry entry(file_, line);
      const bool same = entry.is_off() || entry.is(harmless) || parse_number(entry[0].text()) == 0;
      if (!same && take(line)) entry.warn(text);
    }
  }

 private:
  bool take(const Setting& line) {
    if (config_.parameters.contains(line.key)) return false;
    file_.tolerate(line.key);
    return reported_.insert(line.key).second;
  }

  Settings& file_;
  const Input& input_;
  const Config& config_;
  std::set<std::string> reported_;
};

void warn_of_other_results(IdleKeys& definitions, IdleKeys& ini, const Config& config) {
  if (config.scheme.reconstruction == Reconstruction::parabolic) {
    definitions.warn("PPM_ORDER", "ignored; PARABOLIC always takes its faces from four cells", "4");
  }
  if (config.fluid.tracers > 0) {
    definitions.warn("USE_CMA", "ignored; the tracers' fluxes are not scaled to add up to 1");
  }
  definitions.warn("SCALAR_ADVECTION", "ignored; the full equations of the gas are solved");
  definitions.warn("CHOMBO FINITE_DIFFERENCE HIGH_ORDER",
                   "this module is not implemented and is off, though your code sees the macro");
  definitions.warn(
      "ARTIFICIAL_VISCOSITY INCLUDE_BODY_FORCE INCLUDE_COOLING INCLUDE_PARTICLES "
      "CT_ENERGY_CORRECTION SAVE_VEC_POT",
      "this key of an older PLUTO is ignored, as it is by PLUTO 4.4");
  ini.warn("tstart", "ignored, as by PLUTO 4.4; a fresh run starts at t = 0");
}

void note_missing_modules(IdleKeys& definitions, IdleKeys& ini) {
  constexpr const char* no_refinement = "there is no mesh refinement";
  ini.note_lines(
      [](const Setting& line) {
        return (line.key == "Output_dir" && line.section.starts_with("chombo")) ||
               matches(line.key,
                       "Levels Ref_ratio Regrid_interval Refine_thresh Tag_buffer_size "
                       "Block_factor Max_grid_size Fill_ratio fixed_hierarchy Checkpoint_interval "
                       "Plot_interval");
      },
      no_refinement);
  definitions.note("CHOMBO CHOMBO_*", no_refinement);

  constexpr const char* no_particles = "there are no particles";
  ini.note("Nparticles particles_* tfreeze", no_particles);
  definitions.note("PARTICLES_*", no_particles);

  definitions.note("STS_NU", "super steps are those of RK_LEGENDRE");
  definitions.note("DUST_FLUID_* NDUST_FLUID", "the section [Dust] describes any dust");
  definitions.note("GLM_*", "there is no divergence cleaning");
  definitions.note(
      "SB_* FORCED_TURB_* LES_* NIONS PV_TEMPERATURE_TABLE* TV_ENERGY_TABLE* T_CUT_RHOE RMHD_* "
      "NEW_RMHD_FLUXES RECONSTRUCT_4VEL DIVE_CONTROL HLLD_MAX_ITER HLLC_KB_MAX_ITER "
      "COUNT_FAILURES SCALAR_ADVECTION",
      "the run has no such physics");
  definitions.note(
      "HIGH_ORDER HO_* FINITE_DIFFERENCE FD_ROE_AVERAGE MP5_ALPHA CHTR_REF_STATE "
      "PRIMITIVE_HANCOCK ENABLE_HLLEM HLLEM_* GFORCE_OMEGA PPM_ORDER USE_CMA RADIATION_NEQS",
      "the run uses other methods");
}

void note_fixed_choices(IdleKeys& definitions, IdleKeys& ini) {
  definitions.note(
      "CHECK_DIVB_CONDITION CHECK_EIGENVECTORS CHECK_ROE_MATRIX SHOW_TIME_STEPS SHOW_TIMING "
      "WARNING_MESSAGES PRINT_TO_FILE GPLUTO_LOG FUNCTION_CLOCK_* DEBUG",
      "the log and its checks are always the same");
  constexpr const char* unused = "PLUTO 4.4 does so too";
  definitions.note(
      "USER_DEF_CONSTANTS ARTIFICIAL_VISCOSITY INCLUDE_BODY_FORCE INCLUDE_COOLING "
      "INCLUDE_PARTICLES CT_ENERGY_CORRECTION SAVE_VEC_POT TIME_STEP_CONTROL CONS_ENG_CORRECTION "
      "GET_CURRENT_AT_EDGES",
      unused);
  ini.note("tstart", unused);
  definitions.note("COMPONENTS", "vectors always have three components");
  definitions.note("DIMENSIONAL_SPLITTING", "the directions are never split");
  definitions.note("FAILSAFE", "a failed stage is always retried");
  definitions.note("UNIFORM_CARTESIAN_GRID", "reconstruction always follows the cells' shapes");
  definitions.note("VTK_FORMAT", "the geometry picks the kind of VTK grid");
  definitions.note("PRNG", "there is one generator of random numbers");
  definitions.note("ID_NZ_MAX", "input data are read whole");
}

void note_grid_and_gas(IdleKeys& definitions, IdleKeys& ini, Input& input, const Config& config) {
  const auto& active = config.grid.active;
  ini.note(fmt::format("{} {}", active[1] ? "" : "X2-beg X2-end", active[2] ? "" : "X3-beg X3-end"),
           "the direction is not active");
  if (input.definitions.find("RECONSTRUCTION")) {
    definitions.note("INTERPOLATION", "RECONSTRUCTION takes its place");
  }
  if (config.scheme.reconstruction != Reconstruction::linear) {
    definitions.note("LIMITER", "RECONSTRUCTION is not LINEAR");
  }
  if (config.scheme.reconstruction == Reconstruction::flat) {
    definitions.note("CHAR_LIMITING", "RECONSTRUCTION is FLAT");
  }
  const FluidConfig& fluid = config.fluid;
  if (fluid.flattening != ShockFlattening::multid) {
    definitions.note("EPS_PSHOCK_FLATTEN", "SHOCK_FLATTENING is not MULTID");
  }
  if (!fluid.internal_boundary) {
    definitions.note("INTERNAL_BOUNDARY_CFL", "INTERNAL_BOUNDARY is NO");
  }
  if (!config.output[Format::vtk].schedule.enabled()) {
    definitions.note("VTK_TIME_INFO VTK_VECTOR_DUMP", "no vtk files are written");
  }
}

void note_further_physics(IdleKeys& definitions, IdleKeys& ini, const FluidConfig& fluid) {
  if (!fluid.diffusion.split.any()) {
    constexpr const char* no_split_diffusion = "there is no super-time-stepping";
    ini.note("CFL_par rmax_par", no_split_diffusion);
    definitions.note("RKL_ORDER", no_split_diffusion);
  }
  if (!fluid.diffusion.conduction())
    definitions.note("TC_SATURATED_FLUX", "there is no conduction");
  if (fluid.entropy_switch != EntropySwitch::selective)
    definitions.note("EPS_PSHOCK_ENTROPY", "ENTROPY_SWITCH is not SELECTIVE");
  if (fluid.ring_chunk == 1)
    definitions.note("RING_AVERAGE RING_AVERAGE_REC", "no rings are averaged at a `polaraxis`");
  if (fluid.cooling.law != CoolingConfig::Law::tabulated) {
    definitions.note("H_MASS_FRAC He_MASS_FRAC",
                     "only your own calls of MeanMolecularWeight() need a composition");
  }
}

void note_disk(IdleKeys& definitions, IdleKeys& ini, const Config& config) {
  const OrbitConfig& orbit = config.fluid.orbit;
  if (!orbit.enabled) {
    definitions.warn("FARGO", "only an init.c has PLUTO's FARGO; write ORBITAL_ADVECTION YES");
    definitions.note("FARGO FARGO_*", "there is no orbital advection");
  }
  if (orbit.form == FargoForm::none) {
    definitions.note("FARGO FARGO_NSTEP_AVERAGE FARGO_AVERAGE_VELOCITY FARGO_OUTPUT_VTOT",
                     "the folder was not written for PLUTO's FARGO");
  }
  if (orbit.hooks_see_residual) definitions.note("FARGO_AVERAGE_VELOCITY", "PLUTO 4.4 does so too");

  const std::optional<ReadyDisk>& disk = config.disk.ready;
  if (!disk || config.radiation.enabled || disk->cools_at_surface()) return;
  constexpr const char* unlit = "the disk is not irradiated";
  ini.note("absorption scattering table_scattering inner_rim star_sphere", unlit);
  if (config.dust.species.empty()) ini.note("opacity_table", unlit);
  if (disk->profile.given_aspect_ratio)
    ini.note("star star_spectrum", "`aspect_ratio` sets the temperature");
}

void note_field(IdleKeys& definitions, Input& input, const Config& config) {
  const FluidConfig& fluid = config.fluid;
  if (!fluid.magnetic) {
    definitions.note(
        "DIVB_CONTROL MHD_FORMULATION CT_EMF_AVERAGE CT_EN_CORRECTION ASSIGN_VECTOR_POTENTIAL",
        "PHYSICS is HD");
  }
  if (input.definitions.find("DIVB_CONTROL")) {
    definitions.note("MHD_FORMULATION", "DIVB_CONTROL takes its place");
  }
  if (!fluid.constrained_transport || !fluid.replaced_divergence_control.empty()) {
    definitions.note("CT_EMF_AVERAGE CT_EN_CORRECTION",
                     "DIVB_CONTROL is not CONSTRAINED_TRANSPORT");
  }
  if (fluid.isothermal) definitions.note("CT_EN_CORRECTION", "the gas is isothermal");
  if (std::ranges::count(config.grid.active, true) == 1) {
    definitions.note("ASSIGN_VECTOR_POTENTIAL", "the grid has one direction");
  }
}

void note_integrator(IdleKeys& definitions, IdleKeys& ini, const RadiationConfig& radiation) {
  const bool in_time = radiation.mode != RadiationMode::equilibrium;
  if (!radiation.is_implicit || !in_time)
    ini.note("implicit_tolerance implicit_max_iterations", "no implicit steps are taken in time");
  if (!radiation.has_lines()) ini.note("rays", "nothing is traced along straight lines");
  if (!radiation.rays.corrects || !in_time) ini.note("ray_interval", "no rays are traced in time");
  if (!radiation.has_implicit_transport()) return;
  ini.note("reduced_c", "implicit transport has the true speed of light");
  constexpr const char* swept = "the transport is implicit";
  ini.note("RadSolver flux_fix widened_speeds flat_below", swept);
  definitions.note(
      "RADIATION_IMPL RADIATION_MAXITER RADIATION_IMEX_SSP2 RADIATION_DIFF_LIMITING "
      "RADIATION_INITIAL_DT RADIATION_CFL_VAR_MAX",
      swept);
}

void note_radiation(IdleKeys& definitions, IdleKeys& ini, Input& input, const Config& config) {
  const RadiationConfig& radiation = config.radiation;
  if (radiation.closure.split_axes == 0) {
    const std::string one_sector = radiation.closure.name + " has one sector";
    definitions.note("RADIATION_SPLIT_DIR RADIATION_SPLIT_DIR2", one_sector);
    ini.note("sector_exchange widened_speeds", one_sector);
  } else if (radiation.closure.split_axes == 1) {
    definitions.note("RADIATION_SPLIT_DIR2", "half moments are split once");
  } else if (radiation.closure.split_axes == 3) {
    definitions.note("RADIATION_SPLIT_DIR RADIATION_SPLIT_DIR2", "octants split every axis");
  }
  if (!radiation.is_irradiated() && !radiation.needs_irradiation_hook) {
    definitions.note("IRRADIATION_UPDATE", "nothing irradiates the gas");
  }
  note_integrator(definitions, ini, radiation);
  if (!radiation.table_scattering) ini.note("scattering_anisotropy", "table_scattering is off");
  if (radiation.auto_groups > 0 || !input.ini.find("groups")) {
    ini.note("group_range", "the groups are not log-spaced");
  }
  if (radiation.mode == RadiationMode::real_time) {
    ini.note("equilibrium_tolerance equilibrium_max_steps equilibrium_mirrored",
             "no equilibrium is sought");
  }
  if (radiation.mode != RadiationMode::hydrostatic_first) {
    ini.note("hydrostatic_tolerance hydrostatic_max_iterations", "mode is not hydrostatic_first");
  }

  if (radiation.mode == RadiationMode::equilibrium) {
    constexpr const char* timeless = "equilibrium is sought with steps of its own";
    ini.note("tstop first_dt CFL CFL_max_var Solver", timeless);
    definitions.note("TIME_STEPPING RADIATION_IMEX_SSP2 RADIATION_INITIAL_DT RADIATION_CFL_VAR_MAX",
                     timeless);
  }
  if (radiation.freeze_gas) {
    constexpr const char* frozen = "the gas does not move";
    ini.note("Solver", frozen);
    definitions.note(
        "CHAR_LIMITING SHOCK_FLATTENING VISCOSITY RESISTIVITY AMBIPOLAR_DIFFUSION ENTROPY_SWITCH",
        frozen);
    for (const char* key : {"THERMAL_CONDUCTION", "COOLING"}) {
      const Entry entry = input.definitions.find(key);
      if (!entry.is_off()) entry.refuse("it needs gas that moves, and this run freezes it");
    }
    return;
  }
  for (const char* key : {"CHAR_LIMITING", "SHOCK_FLATTENING"}) {
    const Entry entry = input.definitions.find(key);
    if (!entry.is_off()) entry.note("acts on the gas alone, and in PLUTO on the radiation too");
  }
}

}  // namespace

void report_idle_keys(Input& input, const Config& config) {
  IdleKeys definitions(input.definitions, input, config);
  IdleKeys ini(input.ini, input, config);
  warn_of_other_results(definitions, ini, config);
  note_missing_modules(definitions, ini);
  note_fixed_choices(definitions, ini);
  note_grid_and_gas(definitions, ini, input, config);
  note_further_physics(definitions, ini, config.fluid);
  note_field(definitions, input, config);
  note_disk(definitions, ini, config);
  if (config.radiation.enabled) {
    note_radiation(definitions, ini, input, config);
  } else {
    definitions.note(joined(input.radiation_macros), "RADIATION is NO");
    std::vector<std::string> keys = input.radiation_keys;
    if (config.disk.cools || config.disk.diffusivities.table) std::erase(keys, "molecular_weight");
    ini.note(joined(keys), "RADIATION is NO");
  }
}

}  // namespace halfmoon
