#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Core/expression.hpp"
#include "Core/text.hpp"
#include "Driver/closures.hpp"
#include "core/typist.hpp"

namespace halfmoon {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

const std::string definitions = R"(#define PHYSICS HD
#define DIMENSIONS 2
#define GEOMETRY SPHERICAL
#define EOS IDEAL
#define RADIATION YES
#define USER_DEF_PARAMETERS 2
#define MASS 0
#define ASPECT 1
)";

const std::string ini = R"([Grid]
X1-grid 1 0.5 16 l+ 2.5
X2-grid 1 1.25 8 u 1.75
[Time]
CFL 0.4
tstop 2.5e3
first_dt 1.5e-3
[Solver]
Solver hllc
[Boundary]
X1-beg outflow
X1-end reflective
X2-beg periodic
X2-end periodic
[Static Grid Output]
dbl 1.5e1 -1 multiple_files
[Radiation]
reduced_c 2.5e-4
group_edges 1.5e12 3.5e13
[Parameters]
MASS 1.5e0
ASPECT 0.05
)";

Setup understand(const std::string& its_ini, const std::string& its_definitions = definitions) {
  return read_setup({.definitions = its_definitions, .ini = its_ini}, closures());
}

std::string refusal(const std::string& its_ini, const std::string& its_definitions = definitions) {
  return error_of([&] { understand(its_ini, its_definitions); });
}

void expect_the_example(const Config& config) {
  EXPECT_EQ(config.grid.cells(0), 16);
  EXPECT_EQ(config.grid.edges[0].front(), 0.5);
  EXPECT_NEAR(config.grid.edges[0][8], std::sqrt(0.5 * 2.5), 1e-15);
  EXPECT_EQ(config.grid.edges[1][4], 1.5);
  EXPECT_EQ(config.grid.boundary(Side::x1_end), BoundaryKind::reflective);
  EXPECT_EQ(config.grid.boundary(Side::x2_beg), BoundaryKind::periodic);
  EXPECT_EQ(config.scheme.cfl, 0.4);
  EXPECT_EQ(config.time.stop, 2500);
  EXPECT_EQ(config.time.first_dt, 1.5e-3);
  EXPECT_EQ(config.fluid.solver, RiemannSolver::hllc);
  EXPECT_EQ(config.output.folder, ".");
  EXPECT_EQ(config.output[Format::dbl].schedule.time, 15);
  EXPECT_TRUE(config.output[Format::dbl].multiple_files);
  EXPECT_EQ(config.radiation.reduced_c, 2.5e-4);
  EXPECT_THAT(config.radiation.group_edges, ElementsAre(1.5e12, 3.5e13));
  EXPECT_EQ(config.parameter("MASS"), 1.5);
  EXPECT_EQ(config.parameter("ASPECT"), 0.05);
}

TEST(Ini, TheCleanFileIsUnderstoodWithoutWarnings) {
  const auto setup = understand(ini);
  expect_the_example(setup.config);
  EXPECT_THAT(setup.warnings, IsEmpty());
  EXPECT_THAT(setup.config.parameter_labels, ElementsAre("MASS", "ASPECT"));
}

TEST(Ini, EveryWayOfWritingItMeansTheSame) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Typist typist(seed);
    std::vector<std::string> sections{
        "",
        "[Grid]\n",
        "[time]\n",
        "[ Static Grid Output ] # here\n",
        "[Chombo HDF5 output]\nOutput_dir /amr\nPlot_interval 1.0 0\n",
        "[My plots]\ncfl 7\nDBL x\n",
        "[Parameters]\n"};
    bool is_parameter = false;
    for (const std::string& line : decode_lines(ini)) {
      is_parameter = is_parameter || line == "[Parameters]";
      if (line.starts_with('[')) continue;
      std::string& section = sections[is_parameter ? 6 : typist.below(4)];
      const std::size_t place = typist.chance(0.5) ? section.size() : section.find('\n') + 1;
      section.insert(place, typist.line(split_words(line)));
    }
    const auto setup = understand(typist.save(joined(sections, "")));
    expect_the_example(setup.config);
  }
}

TEST(Ini, DamagedFilesAreRefusedOrSound) {
  int refused = 0;
  for (unsigned seed = 0; seed < 2000; ++seed) {
    Typist typist(seed);
    const bool in_ini = seed % 4 != 0;
    const std::string message = error_of([&] {
      const Config config = understand(in_ini ? typist.damage(ini) : ini,
                                       in_ini ? definitions : typist.damage(definitions))
                                .config;
      for (const auto& edges : config.grid.edges)
        EXPECT_TRUE(std::ranges::is_sorted(edges)) << seed;
      EXPECT_GT(config.time.first_dt, 0) << seed;
    });
    if (message == "no error") continue;
    ++refused;
    EXPECT_THAT(message, testing::AnyOf(HasSubstr("pluto.ini:"), HasSubstr("definitions.h:")))
        << seed;
  }
  EXPECT_GT(refused, 1000);
  EXPECT_LT(refused, 2000);
}

TEST(Ini, RefusalsNameFileLineKeyTextAndCause) {
  const std::vector<std::array<std::string, 4>> cases{
      {"CFL 0.4", "CFL 0,4", "pluto.ini:5: CFL '0,4'", "decimal point"},
      {"CFL 0.4", "CFL 1/3", "pluto.ini:5: CFL '1/3'", "arithmetic"},
      {"CFL 0.4", "CFL 1 / 3", "pluto.ini:5: CFL '1 / 3'", "one value"},
      {"CFL 0.4", "CFL 0.4 0.8", "pluto.ini:5: CFL '0.4 0.8'", "one value"},
      {"CFL 0.4", "CFL", "pluto.ini:5: CFL ''", "missing"},
      {"CFL 0.4", "", "pluto.ini: CFL", "missing"},
      {"CFL 0.4", "CFL 0.4\ncfl 0.3", "pluto.ini:6: cfl '0.3'", "line 5"},
      {"MASS 1.5e0", "MASS 1.5e0\nCFL 0.3", "pluto.ini:22: CFL '0.3'", "line 5"},
      {"2.5e3", "2.5 e3", "pluto.ini:6: tstop", "one value"},
      {"2.5e3", "inf", "pluto.ini:6: tstop 'inf'", "finite"},
      {"0.5 16 l+ 2.5", "2.5 16 l+ 0.5", "pluto.ini:2: X1-grid", "edges must rise"},
      {"0.5 16 l+", "0 16 l+", "pluto.ini:2: X1-grid", "cannot start at 0"},
      {"0.5 16 l+", "-0.5 16 u", "pluto.ini:2: X1-grid", "radius"},
      {"16 l+", "16.5 l+", "pluto.ini:2: X1-grid", "whole number"},
      {"16 l+", "16 s", "pluto.ini:2: X1-grid", "to start from"},
      {"16 l+", "1e12 l+", "pluto.ini:2: X1-grid", "at most"},
      {"1 0.5 16", "2 0.5 16", "pluto.ini:2: X1-grid", "number of patches"},
      {"u 1.75", "u 90", "pluto.ini:3: X2-grid", "radians"},
      {"X2-end periodic", "X2-end outflow", "pluto.ini:13: X2-beg 'periodic'", "opposite side"},
      {"X1-beg outflow", "X1-beg outflwo", "pluto.ini:11: X1-beg 'outflwo'", "outflow, periodic"},
      {"X1-beg outflow", "X1-beg polaraxis", "pluto.ini:11: X1-beg", "POLAR"},
      {"hllc", "hllc roe", "pluto.ini:9: Solver", "one value"},
      {"multiple_files", "many_files", "pluto.ini:16: dbl", "single_file"},
      {"1.5e1 -1", "1.5e1 1.75h", "pluto.ini:16: dbl", "below 60"},
      {"[Radiation]", "output_dir my runs", "pluto.ini:17: output_dir", "quotes"},
      {"[Radiation]", "output_dir ~/runs", "pluto.ini:17: output_dir", "expanded"},
      {"2.5e-4", "2.5", "pluto.ini:18: reduced_c '2.5'", "speed of light"},
      {"1.5e12 3.5e13", "3.5e13 1.5e12", "pluto.ini:19: group_edges", "order"},
      {"ASPECT 0.05", "ASPECT 1/20", "pluto.ini:22: ASPECT '1/20'", "arithmetic"},
      {"ASPECT 0.05", "ASPECT 0.05\nASPECT 0.1", "pluto.ini:23: ASPECT '0.1'", "another value"},
      {"ASPECT 0.05", "ASPCET 0.05", "definitions.h:8: ASPECT", "no line of this name"}};
  for (const auto& [good, bad, place, cause] : cases) {
    EXPECT_THAT(refusal(with(ini, good, bad)),
                AllOf(HasSubstr("1 problem:"), HasSubstr(place), HasSubstr(cause)));
  }
}

TEST(Ini, AllProblemsAreListedAtOnce) {
  const std::string bad = with(with(with(ini, "0.4", "0,4"), "tstop", "tsotp"), "outflow", "open");
  EXPECT_THAT(
      refusal(bad, definitions + "#define PARTICLES PARTICLES_CR\n"),
      AllOf(HasSubstr("4 problems"), HasSubstr("CFL"), HasSubstr("X1-beg"), HasSubstr("PARTICLES"),
            HasSubstr("tstop: this key is required"), HasSubstr("nearest known one is tstop")));
}

TEST(Ini, MessagesUseTheNamesOfTheFiles) {
  InputFiles files{
      .definitions = definitions, .ini = ini, .ini_name = "b.ini", .definitions_name = "a.h"};
  const Config config = read_setup(files, closures()).config;
  EXPECT_THAT(error_of([&] { config.parameter("X"); }), HasSubstr("of b.ini has no line X"));
  EXPECT_THAT(error_of([&] { config.definition("X"); }), HasSubstr("a.h gives no number to X"));
  files.definitions += "#define COOLING SNEq\n#define RESISTIVITY EXPLICIT\n";
  files.ini = with(ini, "hllc", "two_shock");
  EXPECT_THAT(error_of([&] { read_setup(files, closures()); }),
              AllOf(HasSubstr("a.h:9: COOLING"), HasSubstr("a.h:10: RESISTIVITY"),
                    HasSubstr("b.ini:9: Solver")));
}

TEST(Ini, NumbersInOtherUnitsDrawAWarning) {
  const auto warnings = [](const std::string& line) {
    return understand(with(ini, "group_edges 1.5e12 3.5e13", line)).warnings;
  };
  EXPECT_THAT(warnings("group_edges 10 100"), ElementsAre(HasSubstr("not wavelengths")));
  EXPECT_THAT(warnings("groups 3\ngroup_range 0.1 2000"),
              ElementsAre(HasSubstr("not wavelengths")));
  EXPECT_THAT(warnings("molecular_weight 3.9e-24"), ElementsAre(HasSubstr("not in grams")));
}

TEST(Ini, WhatHasNoEffectDrawsAWarning) {
  const auto warnings = [](const std::string& line) {
    return understand(with(ini, "[Time]", "[Time]\n" + line)).warnings;
  };
  EXPECT_THAT(warnings("CFL_max_vra 1.2"), ElementsAre(AllOf(HasSubstr("pluto.ini:5: CFL_max_vra"),
                                                             HasSubstr("is CFL_max_var"))));
  EXPECT_THAT(warnings("png 1.0 -1"), ElementsAre(HasSubstr("halfmoon plot")));
  EXPECT_THAT(warnings("log 10 steps"), ElementsAre(HasSubstr("remark")));
  EXPECT_THAT(warnings("output_dir run#2"), ElementsAre(HasSubstr("comment")));
  EXPECT_THAT(warnings("CFL 4.0d-1\npng -1.0 -1\ntstart 0.0\nlog = 10"), IsEmpty());
  EXPECT_THAT(
      understand(ini, definitions + "#define LIMTER MC_LIM\n#define MY_SWITCH YES\n").warnings,
      ElementsAre(HasSubstr("is LIMITER")));
}

TEST(Ini, AParameterInCapitalsMayShareTheNameOfAKey) {
  const auto setup = understand(ini + "ABSORPTION 2\nScattering 3\n");
  EXPECT_EQ(setup.config.parameter("ABSORPTION"), 2);
  EXPECT_THAT(setup.notes, Contains(HasSubstr("not read as absorption")));
  EXPECT_THAT(setup.warnings, ElementsAre(HasSubstr("not read as scattering")));
}

TEST(Ini, PathsKeepTheirCaseAndMayBeQuoted) {
  EXPECT_EQ(understand("output_dir \"My runs/#2\"\n" + ini).config.output.folder, "My runs/#2");
}

TEST(Ini, WallClockPeriodsCountMinutesAndSeconds) {
  EXPECT_EQ(parse_duration("0.29h"), 29 * 60);
  EXPECT_EQ(parse_duration("7.55h"), 7 * 3600 + 55 * 60);
  EXPECT_EQ(parse_duration("1.3h"), 5400);
  EXPECT_EQ(parse_duration("2.15m"), 135);
  EXPECT_EQ(parse_duration("90m"), 5400);
  EXPECT_EQ(parse_duration("0.5s"), 0.5);
  EXPECT_EQ(parse_duration("48:01:02"), 48 * 3600 + 62);
  for (const char* bad : {"", "h", "1.60h", "12:30", "90", "1,5h", "1:2:3:4"}) {
    EXPECT_THROW(parse_duration(bad), Error) << bad;
  }
}

std::vector<double> x1_edges(const std::string& patches) {
  return understand(with(ini, "1 0.5 16 l+ 2.5", patches),
                    with(definitions, "SPHERICAL", "CARTESIAN"))
      .config.grid.edges[0];
}

TEST(GridPatches, HaveTheirDefinedWidths) {
  const auto near = [](const std::vector<double>& edges) {
    return Pointwise(DoubleNear(1e-13), edges);
  };
  EXPECT_THAT(x1_edges("1 1 3 l+ 8"), near({1, 2, 4, 8}));
  EXPECT_THAT(x1_edges("1 1 3 l- 8"), near({1, 5, 7, 8}));
  EXPECT_THAT(x1_edges("1 -1 3 l+ 6"), near({-1, 0, 2, 6}));
  EXPECT_THAT(x1_edges("3 -6 2 s 0 2 u 2 3 s 41"), near({-6, -2, 0, 1, 2, 5, 14, 41}));
  EXPECT_THAT(x1_edges("2 0 1 u 1 2 s 3"), near({0, 1, 2, 3}));
  EXPECT_THAT(x1_edges("2 0 1 u 4 2 s 7"), near({0, 4, 6, 7}));
}

TEST(GridPatches, MayComeFromAFile) {
  const std::string path = testing::TempDir() + fmt::format("edges_{}.txt", getpid());
  std::ofstream(path) << "# edges\n0.5 0.75\n2d0\n";
  EXPECT_THAT(x1_edges("file " + path), ElementsAre(0.5, 0.75, 2));
  std::ofstream(path) << "0.5\n0.75\n0.6\n";
  EXPECT_THAT(error_of([&] { x1_edges("file " + path); }), HasSubstr(".txt:3: edges must rise"));
  std::remove(path.c_str());
  EXPECT_THAT(error_of([&] { x1_edges("file " + path); }), HasSubstr("no such file"));
}

TEST(GridPatches, ScaleWithXres) {
  const GridConfig grid =
      read_setup({.definitions = definitions, .ini = ini, .x1_cells = 39}, closures()).config.grid;
  EXPECT_EQ(grid.cells(0), 39);
  EXPECT_EQ(grid.cells(1), 19);
}

TEST(Definitions, AreReadAsThePreprocessorWould) {
  const Config config = understand(ini, definitions + R"(
/* #define UNIT_LENGTH 1
   #define UNIT_LENGTH 2 */
#define SUM 1.0 + 1.0  // no parentheses
#define UNIT_LENGTH  (SUM * \
                      CONST_au)
#if GEOMETRY == POLAR || defined(NOTHING)
  #define LIMITER MC_LIM
#elif RADIATION && !NOTHING && PHYSICS != MHD
  #ifndef MASS
    #error unreachable
  #endif
  #define MINE (MINMOD_LIM)
  #define LIMITER MINE
#else
  #define LIMITER UMIST_LIM
#endif
#define SQUARE(x) ((x) * (x))
#define UNIT_VELOCITY sqrt(6 * g_inputParam[MASS]) * pow(10, 2)
#define UNIT_DENSITY (g_gamma * 1.e-3)
)")
                            .config;
  EXPECT_EQ(config.units.length, 1 + cgs::au);
  EXPECT_DOUBLE_EQ(config.units.velocity, 300);
  EXPECT_TRUE(std::isnan(config.units.density));
  EXPECT_EQ(config.scheme.limiter, Limiter::minmod);
  EXPECT_EQ(config.definition("SUM"), 2);
  EXPECT_THAT(error_of([&] { config.definition("SUMM"); }), HasSubstr("nearest is SUM"));
}

TEST(Definitions, FaultsAreRefusedWithTheirLine) {
  const std::vector<std::array<std::string, 2>> cases{{"#define UNIT_LENGTH 1/3", "round"},
                                                      {"#define UNIT_LENGTH 1,5", "comma"},
                                                      {"#define UNIT_LENGTH CONST_AU", "CONST_AU"},
                                                      {"#define UNIT_LENGTH UNIT_LENGTH", "itself"},
                                                      {"#define UNIT_LENGTH (1", "')'"},
                                                      {"#define UNIT_LENGTH -1", "positive"},
                                                      {"#define DIMENSIONS 3", "line 2"},
                                                      {"#define RECONSTRUCTION MP5", "LINEAR"},
                                                      {"#include \"more.h\"", "not read"},
                                                      {"#if 1", "#endif"},
                                                      {"#define NGHOST_USR 1", "needs 2"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(refusal(ini, definitions + line),
                AllOf(HasSubstr("definitions.h:9:"), HasSubstr(cause)));
  }
}

TEST(Definitions, TheClosureMayBeInAnyLetterCase) {
  const RadiationConfig radiation =
      understand(with(ini, "reduced_c", "flux_fix v1\nreduced_c"),
                 definitions + "#define RADIATION_CLOSURE half_moment\n")
          .config.radiation;
  EXPECT_EQ(radiation.flux_fix, FluxFix::v1);
}

TEST(Definitions, OneStepSchemesRunAsRk2AtAStableCfl) {
  const auto setup =
      understand(with(ini, "CFL 0.4", "CFL 0.9"), definitions + "#define TIME_STEPPING HANCOCK");
  EXPECT_EQ(setup.config.scheme.time_stepping, TimeStepping::rk2);
  EXPECT_EQ(setup.config.scheme.cfl, 0.4);
  EXPECT_THAT(setup.notes,
              AllOf(Contains(HasSubstr("RK2")), Contains(HasSubstr("lowered to 0.4"))));
}

}  // namespace
}  // namespace halfmoon
