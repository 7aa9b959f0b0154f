// No key of PLUTO's is ignored without a word.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Driver/closures.hpp"

namespace halfmoon {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// `changes` holds KEY=VALUE between spaces, with commas for the spaces in a value.
InputFiles files_with(const std::string& changes) {
  std::map<std::string, std::string> lines;
  for (std::string change : split_words(
           "PHYSICS=HD DIMENSIONS=2 GEOMETRY=POLAR X1-grid=1,0,8,u,1 X2-grid=1,0,8,u,6.2831853 "
           "X1-beg=reflective X1-end=outflow X2-beg=periodic X2-end=periodic CFL=0.3 tstop=1 "
           "first_dt=1e-3 Solver=hll dbl=1,-1 " +
           changes)) {
    std::ranges::replace(change, ',', ' ');
    lines[change.substr(0, change.find('='))] = change.substr(change.find('=') + 1);
  }
  InputFiles files{.ini_name = "my.ini", .definitions_name = "my.h"};
  for (const auto& [key, value] : lines) {
    const bool is_macro = (key != "CFL" && key == upper_case(key)) || key == "He_MASS_FRAC";
    (is_macro ? files.definitions : files.ini) +=
        fmt::format("{}{} {}\n", is_macro ? "#define " : "", key, value);
  }
  return files;
}

std::string key_of(const std::string& change) { return change.substr(0, change.find('=')); }

/// Whether a note calls the key ignored.
bool is_noted(const halfmoon::Setup& setup, const std::string& key) {
  return std::ranges::any_of(setup.notes, [&](const std::string& note) {
    return note.starts_with("my.") &&
           note.substr(0, note.find(" since")).find(" " + key + ",") != std::string::npos;
  });
}

TEST(IdleKeys, ThoseOfMissingModulesAndFixedChoicesAreNoted) {
  for (const std::string& key : split_words(
           "CFL_par rmax_par tfreeze Levels Ref_ratio Regrid_interval Refine_thresh "
           "Tag_buffer_size Block_factor Max_grid_size Fill_ratio fixed_hierarchy "
           "Checkpoint_interval Plot_interval Nparticles particles_dbl particles_flt particles_vtk "
           "particles_tab particles_analysis particles_tstart "
           "CHECK_DIVB_CONDITION CHECK_EIGENVECTORS CHECK_ROE_MATRIX CHOMBO_CONS_AM CHOMBO_LOGR "
           "CHOMBO_REF_VAR CHTR_REF_STATE COMPONENTS CONS_ENG_CORRECTION COUNT_FAILURES DEBUG "
           "DIMENSIONAL_SPLITTING DIVE_CONTROL DUST_FLUID_SOLVER ENABLE_HLLEM EPS_PSHOCK_ENTROPY "
           "FAILSAFE FARGO_AVERAGE_VELOCITY FARGO_NSTEP_AVERAGE FARGO_ORDER FARGO_OUTPUT_VTOT "
           "FD_ROE_AVERAGE FORCED_TURB_ENERGY FUNCTION_CLOCK_PROFILE GFORCE_OMEGA GLM_ALPHA "
           "GLM_COMPUTE_DIVB GLM_EXTENDED GPLUTO_LOG H_MASS_FRAC He_MASS_FRAC HLLD_MAX_ITER "
           "HLLEM_NWAVES HO_LAP_LIMITER HO_ORDER_REDUCTION HO_STARTUP_NGAUSS ID_NZ_MAX MP5_ALPHA "
           "PARTICLES_CR_C PARTICLES_DUST_FEEDBACK PARTICLES_SHAPE PPM_ORDER PRIMITIVE_HANCOCK "
           "PRINT_TO_FILE PRNG PV_TEMPERATURE_TABLE PV_TEMPERATURE_TABLE_NX RADIATION_NEQS "
           "RECONSTRUCT_4VEL RING_AVERAGE RING_AVERAGE_REC RKL_ORDER RMHD_REDUCED_ENERGY SB_OMEGA "
           "SB_Q SB_SYMMETRIZE_EY SB_SYMMETRIZE_EZ SB_SYMMETRIZE_HYDRO SHOW_TIME_STEPS SHOW_TIMING "
           "STS_NU T_CUT_RHOE TC_SATURATED_FLUX TIME_STEP_CONTROL TV_ENERGY_TABLE "
           "UNIFORM_CARTESIAN_GRID USE_CMA USER_DEF_CONSTANTS VTK_FORMAT WARNING_MESSAGES")) {
    const auto setup = read_setup(files_with(key + "=1"), closures());
    EXPECT_TRUE(is_noted(setup, key)) << key;
    EXPECT_THAT(setup.warnings, IsEmpty());
  }
}

TEST(IdleKeys, ThoseThatChangePlutosResultDrawAWarningUnlessOff) {
  const std::vector<std::array<std::string, 3>> cases{
      {"RING_AVERAGE=8", "RING_AVERAGE=NO", "X1-beg=polaraxis"},
      {"PPM_ORDER=5", "PPM_ORDER=4", "RECONSTRUCTION=PARABOLIC"},
      {"USE_CMA=YES", "USE_CMA=NO", "NTRACER=2"},
      {"SCALAR_ADVECTION=YES", "SCALAR_ADVECTION=NO", ""},
      {"FARGO=", "FARGO=NO", ""},
      {"HIGH_ORDER=", "HIGH_ORDER=NO", ""},
      {"ARTIFICIAL_VISCOSITY=YES", "ARTIFICIAL_VISCOSITY=NO", ""},
      {"INCLUDE_COOLING=POWER_LAW", "INCLUDE_COOLING=NO", ""},
      {"tstart=2.5", "tstart=0.0", ""}};
  for (const auto& [on, off, run] : cases) {
    const auto warned = read_setup(files_with(fmt::format("{} {}", on, run)), closures());
    EXPECT_THAT(warned.warnings, ElementsAre(testing::ContainsRegex(":[0-9]+: " + key_of(on))));
    EXPECT_FALSE(is_noted(warned, key_of(on))) << on;
    const auto quiet = read_setup(files_with(fmt::format("{} {}", off, run)), closures());
    EXPECT_THAT(quiet.warnings, IsEmpty());
    EXPECT_TRUE(is_noted(quiet, key_of(off))) << off;
  }
}

TEST(IdleKeys, ThoseThatAreReadAreNotedOnlyWhereTheyHaveNoEffect) {
  const std::string light = "RADIATION=YES ";
  const std::string halves = light + "RADIATION_CLOSURE=HALF_MOMENT";
  // The line, a run in which it is idle, and one in which it counts.
  std::vector<std::array<std::string, 3>> cases{
      {"DIVB_CONTROL=CONSTRAINED_TRANSPORT", "", "PHYSICS=MHD"},
      {"MHD_FORMULATION=NO", "PHYSICS=MHD DIVB_CONTROL=NO", "PHYSICS=MHD"},
      {"CT_EMF_AVERAGE=UCT0", "PHYSICS=MHD DIVB_CONTROL=DIV_CLEANING", "PHYSICS=MHD"},
      {"CT_EN_CORRECTION=YES", "PHYSICS=MHD EOS=ISOTHERMAL", "PHYSICS=MHD"},
      {"ASSIGN_VECTOR_POTENTIAL=YES", "PHYSICS=MHD DIMENSIONS=1", "PHYSICS=MHD"},
      {"INTERPOLATION=FLAT", "RECONSTRUCTION=LINEAR", ""},
      {"LIMITER=MC_LIM", "RECONSTRUCTION=WENO3", ""},
      {"CHAR_LIMITING=YES", "RECONSTRUCTION=FLAT", ""},
      {"EPS_PSHOCK_FLATTEN=3", "SHOCK_FLATTENING=ONED", "SHOCK_FLATTENING=MULTID"},
      {"INTERNAL_BOUNDARY_CFL=NO", "", "INTERNAL_BOUNDARY=YES"},
      {"VTK_TIME_INFO=YES", "vtk=-1,-1", "vtk=1,-1"},
      {"VTK_VECTOR_DUMP=YES", "", "vtk=1,-1"},
      {"X2-beg=periodic", "DIMENSIONS=1", ""},
      {"IRRADIATION_UPDATE=YES", light, light + "IRRADIATION=YES"},
      {"RADIATION_SPLIT_DIR=JDIR", light, halves},
      {"RADIATION_SPLIT_DIR2=KDIR", halves, light + "RADIATION_CLOSURE=QUADRANT"},
      {"RADIATION_SPLIT_DIR=KDIR", light + "RADIATION_CLOSURE=OCTANT", halves},
      {"equilibrium_tolerance=1e-3", light, light + "mode=equilibrium_first"},
      {"group_range=1e11,1e14", light + "group_edges=1e12", light + "groups=3"},
      {"CFL=0.3", light + "mode=equilibrium", light + "mode=equilibrium_first"},
      {"VISCOSITY=EXPLICIT", light + "freeze_gas=yes", light}};
  for (const std::string& line : split_words(
           "RADIATION_IMPL=RADIATION_NEWTON_RAD RADIATION_MAXITER=9 RADIATION_VAR_OPACITIES=YES "
           "RADIATION_DIFF_LIMITING=NO RADIATION_IMEX_SSP2=YES RADIATION_INITIAL_DT=1e-7 "
           "RADIATION_CFL_VAR_MAX=1.2 IRRADIATION=YES RadSolver=hllc absorption=1 reduced_c=0.1")) {
    cases.push_back({line, "", light});
  }
  for (const auto& [line, idle, counts] : cases) {
    EXPECT_TRUE(is_noted(read_setup(files_with(fmt::format("{} {}", line, idle)), closures()),
                         key_of(line)))
        << line;
    EXPECT_FALSE(is_noted(read_setup(files_with(fmt::format("{} {}", line, counts)), closures()),
                          key_of(line)))
        << line;
  }
}

TEST(IdleKeys, TheExplicitSearchOfAnInitCHeedsItsKeys) {
  InputFiles files =
      files_with("RADIATION=YES RADIATION_CLOSURE=QUADRANT mode=equilibrium RadSolver=hll");
  EXPECT_TRUE(is_noted(read_setup(files, closures()), "RadSolver"));
  files.has_init_c = true;
  EXPECT_FALSE(is_noted(read_setup(files, closures()), "RadSolver"));
}

TEST(IdleKeys, ThoseThatRunOtherwiseSaySoOnTheirLine) {
  for (const std::string& line : split_words(
           "RADIATION_ERROR=1e-5 RADIATION_FULL_CONVERGENCE=YES RADIATION_MIN_ERAD=1e-9 "
           "CHAR_LIMITING=YES SHOCK_FLATTENING=MULTID MULTIPLE_LOG_FILES=YES TIME_STEPPING=HANCOCK "
           "LIMITER=FOURTH_ORDER_LIM")) {
    EXPECT_THAT(read_setup(files_with("RADIATION=YES " + line), closures()).notes,
                Contains(HasSubstr(key_of(line) + " '")));
  }
}

TEST(IdleKeys, MissingPhysicsIsRefusedAllAtOnce) {
  const std::vector<std::string> keys = split_words(
      "HALL_MHD UPDATE_VECTOR_POTENTIAL INTERNAL_BOUNDARY_REFLECT ARTIFICIAL_VISC PARTICLES "
      "INCLUDE_LES FORCED_TURB SHEARINGBOX");
  for (const std::string& key : keys) {
    EXPECT_THAT([&] { read_setup(files_with(joined(keys, "=YES ") + "=YES"), closures()); },
                testing::ThrowsMessage<Error>(HasSubstr(" " + key + " 'YES'")));
  }
}

TEST(IdleKeys, ShareALineAndLeaveOutTheUsersOwnNames) {
  InputFiles files = files_with("MODE=2 USER_DEF_PARAMETERS=1 SB_WIDTH=0 output_dir=here");
  files.ini +=
      "[Chombo Refinement]\nLevels 4\nRef_ratio 2 2\n[Chombo HDF5 output]\nOutput_dir amr\n"
      "[Parameters]\nSB_WIDTH 1\ntstart 3\n";
  const auto setup = read_setup(files, closures());
  EXPECT_THAT(setup.notes, ElementsAre("my.ini: the solver ignores Levels, Ref_ratio, Output_dir, "
                                       "since there is no mesh refinement"));
  EXPECT_THAT(setup.warnings, IsEmpty());
}

}  // namespace
}  // namespace halfmoon
