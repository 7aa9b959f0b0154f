// Sides that miss the axis, the equator or the full circle, and the keyword of a free-slip wall.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "Core/config.hpp"
#include "Driver/closures.hpp"
#include "core/typist.hpp"

namespace halfmoon {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// One direction: its range, and the boundaries of its two sides.
struct Direction {
  const char* begin;
  const char* end;
  const char* lower = "outflow";
  const char* upper = "outflow";
};

constexpr Direction shell{"1", "2"};
constexpr Direction wedge{"1.2", "1.9"};
constexpr Direction circle{"0", "6.283185307179586", "periodic", "periodic"};

/// Direction n has its grid in line 3n - 2, and its sides in the next two.
Setup understand(const std::vector<Direction>& directions, const char* geometry = "SPHERICAL") {
  std::string ini;
  int n = 0;
  for (const Direction& d : directions) {
    ini += fmt::format("X{0}-grid 1 {1} 8 u {2}\nX{0}-beg {3}\nX{0}-end {4}\n", ++n, d.begin, d.end,
                       d.lower, d.upper);
  }
  return read_setup(
      {.definitions = fmt::format(
           "#define PHYSICS HD\n#define DIMENSIONS {}\n#define GEOMETRY {}\n", n, geometry),
       .ini = ini + "CFL 0.3\ntstop 1\nfirst_dt 1e-3\nSolver hll\ndbl 1 -1 single_file\n"},
      closures());
}

std::vector<std::string> warnings(const std::vector<Direction>& directions,
                                  const char* geometry = "SPHERICAL") {
  return understand(directions, geometry).warnings;
}

auto one_warning(const char* place, const char* cause) {
  return ElementsAre(AllOf(HasSubstr(place), HasSubstr(cause)));
}

TEST(GridPlacement, WarnsOfAnAngleWithTooFewDigits) {
  for (const char* side : {"eqtsymmetric", "reflective", "outflow"}) {
    EXPECT_THAT(warnings({shell, {"1.2", "1.57", "outflow", side}}),
                one_warning("pluto.ini:4: X2-grid", "make it 1.5707963267948966"));
  }
  EXPECT_THAT(warnings({shell, {"1.58", "2"}}), one_warning("pluto.ini:4", "begins at 1.58"));
  EXPECT_THAT(warnings({shell, {"0", "3.14"}}), one_warning("pluto.ini:4", "the pole"));
  EXPECT_THAT(warnings({shell, wedge, {"0", "6.28", "periodic", "periodic"}}),
              one_warning("pluto.ini:7", "the full circle"));
  EXPECT_THAT(warnings({shell, {"-3.142", "3.142"}}, "POLAR"),
              one_warning("pluto.ini:4", "the full circle"));
  EXPECT_THAT(warnings({shell, {"0", "1.57", "periodic", "periodic"}}, "POLAR"),
              one_warning("pluto.ini:4", "a quarter"));
}

TEST(GridPlacement, WarnsOfASymmetryThatItsSideDoesNotHave) {
  EXPECT_THAT(warnings({shell, {"1.2", "1.5", "outflow", "eqtsymmetric"}}),
              one_warning("pluto.ini:6: X2-end", "off the equator"));
  EXPECT_THAT(warnings({shell, {"0.1", "1", "axisymmetric"}}),
              one_warning("pluto.ini:5: X2-beg", "off the axis"));
  EXPECT_THAT(warnings({{"0.1", "1", "axisymmetric"}}, "CYLINDRICAL"),
              one_warning("pluto.ini:2: X1-beg", "off the axis"));
  EXPECT_THAT(warnings({shell, {"1", "1.9", "periodic", "periodic"}}),
              one_warning("pluto.ini:5: X2-beg", "differ in area"));
  EXPECT_THAT(warnings({{"1", "2", "periodic", "periodic"}}),
              one_warning("pluto.ini:2: X1-beg", "differ in area"));
  EXPECT_THAT(warnings({{"0", "1", "polaraxis"}, {"0", "6.2832"}}, "POLAR"),
              one_warning("pluto.ini:2: X1-beg", "not periodic"));
}

TEST(GridPlacement, IsSilentOnUsualGrids) {
  for (const Direction& theta : {Direction{"0", "1.5708", "axisymmetric", "eqtsymmetric"},
                                 {"0", "3.14159", "axisymmetric", "axisymmetric"},
                                 {"0", "3.1416", "polaraxis", "polaraxis"},
                                 {"0.005", "3.1366", "reflective", "reflective"},
                                 {"1.565", "1.5766", "periodic", "periodic"},
                                 {"1.2", "1.5"}}) {
    EXPECT_THAT(warnings({{"0", "1", "axisymmetric"}, theta, circle}), IsEmpty()) << theta.end;
  }
  for (const char* end : {"6.283", "6.2832", "3.14159", "1.5708", "1", "0.1"}) {
    EXPECT_THAT(warnings({shell, {"0", end, "periodic", "periodic"}}, "POLAR"), IsEmpty()) << end;
  }
  EXPECT_THAT(warnings({{"1", "6.28", "axisymmetric"}, {"0", "1.57", "eqtsymmetric"}}, "CARTESIAN"),
              IsEmpty());
}

TEST(GridPlacement, RefusesWhatCannotBe) {
  const auto refusal = [](const Direction& theta, const Direction& phi) {
    return error_of([&] { understand({shell, theta, phi}); });
  };
  EXPECT_THAT(refusal({"0", "3.15"}, circle), HasSubstr("pluto.ini:4"));
  EXPECT_THAT(refusal(wedge, {"0", "6.3"}), HasSubstr("pluto.ini:7"));
  EXPECT_THAT(refusal({"0", "3.14", "polaraxis", "polaraxis"}, circle),
              AllOf(HasSubstr("pluto.ini:6"), HasSubstr("x2 = 3.14")));
  EXPECT_THAT(refusal({"0", "1", "polaraxis"}, {"0", "6.28", "periodic", "periodic"}),
              AllOf(HasSubstr("pluto.ini:5"), HasSubstr("span 2π")));
}

TEST(FreeSlip, IsAReflectiveSideWithAFlag) {
  const GridConfig grid = understand({{"1", "2", "reflective", "FreeSlip"}}).config.grid;
  EXPECT_EQ(grid.boundary(Side::x1_end), BoundaryKind::reflective);
  EXPECT_TRUE(grid.is_free_slip(Side::x1_end));
  EXPECT_FALSE(grid.is_free_slip(Side::x1_beg));
}

}  // namespace
}  // namespace halfmoon
