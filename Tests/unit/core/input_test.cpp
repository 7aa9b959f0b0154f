#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Core/expression.hpp"
#include "Core/opacity_table.hpp"
#include "Core/text.hpp"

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

std::string with(std::string text, const std::string& old_part, const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

Setup understand(const std::string& its_ini, const std::string& its_definitions = definitions) {
  return read_setup({.definitions = its_definitions, .ini = its_ini});
}

template <class Call>
std::string error_of(Call call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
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

/// Writes lines of words as different people and editors would.
class Typist {
 public:
  explicit Typist(unsigned seed) : random_(seed) {}

  bool chance(double probability) { return std::bernoulli_distribution(probability)(random_); }
  std::string pick(const std::vector<std::string>& options) {
    return options[below(options.size())];
  }
  std::size_t below(std::size_t end) { return random_() % end; }

  std::string line(const std::vector<std::string>& words) {
    std::string text = pick({"", "", "", "\n", "# X1-grid 1 0 9 u 1\n", "; 1,5 1/3\n", " \t\n"});
    for (std::string word : words) {
      if (const std::size_t e = word.find('e'); parse_number(word) && e != std::string::npos) {
        word.replace(e, 1, pick({"e", "E", "d", "D"}));
      } else if (chance(0.3)) {
        std::ranges::transform(word, word.begin(), chance(0.5) ? ::toupper : ::tolower);
      }
      text += pick({" ", "\t", "   ", " \t"}) + word;
    }
    return text + pick({"", "", "  ", " # caf\xE9 7", "\t; 0,5", "# 1"}) + "\n";
  }

  /// `text` is in Latin-1.
  std::string save(std::string text) {
    if (chance(0.3)) text.pop_back();
    const std::string line_end = pick({"\n", "\r\n", "\r"});
    const std::string encoding = pick({"latin-1", "utf-8", "utf-16-le", "utf-16-be"});
    std::string bytes;
    const auto put = [&](unsigned code) {
      const auto byte = [](unsigned value) { return static_cast<char>(value); };
      if (encoding == "utf-16-le") {
        bytes += {byte(code), byte(code >> 8)};
      } else if (encoding == "utf-16-be") {
        bytes += {byte(code >> 8), byte(code)};
      } else if (encoding == "latin-1" || code < 0x80) {
        bytes += byte(code);
      } else {
        bytes += code == 0xFEFF ? "\xEF\xBB\xBF" : "\xC3\xA9";
      }
    };
    if (encoding != "latin-1" && chance(0.5)) put(0xFEFF);
    for (const char c : text) {
      for (const char part : c == '\n' ? line_end : std::string{c})
        put(static_cast<unsigned char>(part));
    }
    return bytes;
  }

  std::string damage(std::string text) {
    for (std::size_t edits = 1 + below(4); edits > 0; --edits) {
      text.replace(below(text.size()), below(4),
                   pick({"", "-", "0", "1e999", ",", "\n", " ", "[", "#", "\"", "(", "\xFF", "/*",
                         "\\\n", "nan", std::string(1, 0), "MASS", "s"}));
    }
    return text;
  }

 private:
  std::mt19937 random_;
};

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
      read_setup({.definitions = definitions, .ini = ini, .x1_cells = 39}).config.grid;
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

TEST(Definitions, OneStepSchemesRunAsRk2AtAStableCfl) {
  const auto setup =
      understand(with(ini, "CFL 0.4", "CFL 0.9"), definitions + "#define TIME_STEPPING HANCOCK");
  EXPECT_EQ(setup.config.scheme.time_stepping, TimeStepping::rk2);
  EXPECT_EQ(setup.config.scheme.cfl, 0.4);
  EXPECT_THAT(setup.notes,
              AllOf(Contains(HasSubstr("RK2")), Contains(HasSubstr("lowered to 0.4"))));
}

/// A random table in one of the layouts: 0 plain columns, 1 to 3 dustkappa, 4 dustkapscatmat, 5 and
/// 6 optool's file with matrices for some wavelengths and its screen output.
std::string table_text(const OpacityTable& table, int layout, Typist& typist) {
  const std::size_t rows = table.frequency.size();
  std::string text;
  const auto add = [&](const std::vector<double>& values) {
    std::vector<std::string> words(values.size());
    std::ranges::transform(values, words.begin(),
                           [](double x) { return fmt::format("{:.17e}", x); });
    text += typist.line(words);
  };
  const bool has_matrix = layout == 4 || layout == 5;
  if (layout >= 1 && layout <= 5)
    text += fmt::format(" {}\n{}\n", has_matrix ? layout - 3 : layout, rows);
  if (has_matrix) text += "2\n";
  const bool reversed = typist.chance(0.5);
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t n = reversed ? rows - 1 - row : row;
    std::vector<double> values{2.99792458e14 / table.frequency[n], table.absorption[n],
                               table.scattering[n], table.asymmetry[n]};
    if (layout == 1 || layout == 2) values.resize(layout + 1);
    if (layout == 5) values.push_back(row == 0 ? 1 : 0);
    if (layout == 6) values.insert(values.begin() + 3, values[1] + values[2]);
    add(values);
  }
  if (has_matrix) text += "\n0.0\n180.0\n\n";
  for (std::size_t n = 0; has_matrix && n < (layout == 5 ? 2 : 2 * rows); ++n)
    add({1, -1, 1, 1, 0, 1});
  return text;
}

OpacityTable random_table(int layout, Typist& typist) {
  OpacityTable table;
  const auto uniform = [&] { return static_cast<double>(typist.below(1001)) / 1000; };
  double frequency = 1e10;
  for (std::size_t rows = 2 + typist.below(12); rows > 0; --rows) {
    table.frequency.push_back(frequency *= 1.01 + 2 * uniform());
    table.absorption.push_back(typist.chance(0.1) ? 0 : std::pow(10, 12 * uniform() - 6));
    table.scattering.push_back(layout == 1 ? 0 : 100 * uniform());
    table.asymmetry.push_back(layout == 1 || layout == 2 ? 0 : 2 * uniform() - 1);
  }
  return table;
}

TEST(OpacityTables, EveryLayoutOrderAndEncodingGivesTheTable) {
  for (unsigned seed = 0; seed < 700; ++seed) {
    SCOPED_TRACE(seed);
    Typist typist(seed);
    const int layout = static_cast<int>(seed % 7);
    const OpacityTable table = random_table(layout, typist);
    const OpacityTable read =
        parse_opacity_table(typist.save(table_text(table, layout, typist)), "t");
    EXPECT_THAT(read.frequency, Pointwise(testing::DoubleEq(), table.frequency));
    EXPECT_EQ(read.absorption, table.absorption);
    EXPECT_EQ(read.scattering, table.scattering);
    EXPECT_EQ(read.asymmetry, table.asymmetry);
  }
}

TEST(OpacityTables, DamagedFilesAreRefusedOrSound) {
  int refused = 0;
  for (unsigned seed = 0; seed < 2100; ++seed) {
    Typist typist(seed);
    const int layout = static_cast<int>(seed % 7);
    const std::string text =
        typist.damage(table_text(random_table(layout, typist), layout, typist));
    const std::string message = error_of([&] {
      const OpacityTable table = parse_opacity_table(text, "dust.inp");
      EXPECT_TRUE(std::ranges::is_sorted(table.frequency)) << seed;
      EXPECT_GE(std::ranges::min(table.absorption), 0) << seed;
    });
    refused += message.starts_with("dust.inp:") ? 1 : 0;
    EXPECT_TRUE(message == "no error" || message.starts_with("dust.inp:")) << message;
  }
  EXPECT_GT(refused, 1000);
}

TEST(OpacityTables, RefusalsNameLineAndCause) {
  const std::vector<std::array<std::string, 2>> cases{
      {"", "t:1: the file holds no table"},
      {"1\n3\n1.0 5.0\n2.0 4.0\n", "t:2: the header promises 3 rows, but the table has 2"},
      {"1\n2\n1.0 5.0\n2.0 4.0\n3.0 1.0\n", "t:2: the header promises 2 rows, but the table has 3"},
      {"2\n2\n1.0 5.0\n2.0 4.0 1.0\n", "t:3: expected 3 columns, not 2"},
      {"4\n2\n1.0 5.0\n2.0 4.0\n", "t:1: format 4"},
      {"1.0 5.0\n\n2.0 -4.0\n", "t:3: the opacity -4 is negative"},
      {"1.0 5.0 -1\n2.0 4.0 1\n", "t:1: the opacity -1 is negative"},
      {"1.0 5.0 1 1.5\n2.0 4.0 1 0\n", "t:1: the asymmetry"},
      {"-1.0 5.0\n2.0 4.0\n", "t:1: the wavelength -1"},
      {"1e12 5.0\n2e12 4.0\n", "is it a frequency"},
      {"1.0 5.0\n3.0 4.0\n2.0 4.0\n4.0 1.0\n", "t:3: the wavelength 2 repeats or is out of order"},
      {"1,0 5,0\n2,0 4,0\n", "t:1: '1,0' has a comma"},
      {"1.0 5,0\n2.0 4,0\n", "t:1: '5,0' has a comma"},
      {"1.0 nan\n2.0 4.0\n", "t:1: 'nan'"},
      {"lambda k_sca k_abs\n1.0 5.0 1\n2.0 4.0 1\n", "t:1: 'lambda k_sca k_abs'"},
      {"lambda[nm] kappa\n100 5.0\n200 4.0\n", "micron"},
      {"1\n2\n2\n1 1 1 0\n2 1 1 0\n0\n180\n1 0 1 1 0 1\n", "t:3: 2 angles"}};
  for (const auto& fault : cases) {
    EXPECT_THAT(error_of([&] { parse_opacity_table(fault[0], "t"); }), HasSubstr(fault[1]));
  }
}

TEST(OpacityTables, SpreadsheetAndOldFormsAreUnderstood) {
  for (const char* text :
       {"wavelength,kappa\n1.0,5.0\n2,4\n", "1.0, 5.0\n2.0, 4.0\n", "1.0;5.0\n2.0;4.0\n",
        "1   Format number\n2   Wavelengths\n1.0 5.0 ! first\n2.0 0.4+001\n"}) {
    EXPECT_THAT(parse_opacity_table(text, "t").absorption, ElementsAre(4, 5)) << text;
  }
}

}  // namespace
}  // namespace halfmoon
