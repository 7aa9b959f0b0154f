// What must hold in every geometry, dimension, splitting direction and closure.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "transport/experiment.hpp"

namespace halfmoon::testing {
namespace {

using std::numbers::pi;

constexpr double round_off = 1e-13;

const Lines murky{{"absorption", "1"}, {"scattering", "2"}};
const Lines exchanging{{"sector_exchange", "yes"}};
const Lines moving_gas{{"freeze_gas", "no"}};

Lines grid_of(const std::string& geometry, const std::vector<Lines>& directions) {
  Lines lines{{"GEOMETRY", geometry}};
  for (const Lines& one : directions) lines = lines + one;
  return lines;
}

/// Appends the grids of the first one, two and three directions.
void add_grids(std::vector<Lines>& grids, const std::string& geometry,
               const std::vector<Lines>& directions) {
  for (auto end = directions.begin(); end != directions.end();) {
    grids.push_back(grid_of(geometry, {directions.begin(), ++end}));
  }
}

Lines whole_turn(int axis) { return direction(axis, fmt::format("0 4 u {}", 2 * pi), "periodic"); }
Lines pole_to_pole(int cells, const std::string& axis) {
  return direction(1, fmt::format("0 {} u {}", cells, pi), axis);
}

/// Uneven cells in every geometry and dimension, with one kind of boundary all round.
std::vector<Lines> walled_grids(const std::string& wall) {
  const std::vector<Lines> sides{direction(0, "1 9 l+ 2", wall), direction(1, "0.6 4 l+ 1.4", wall),
                                 direction(2, "0.5 3 l- 1.5", wall)};
  std::vector<Lines> grids;
  for (const char* geometry : {"CARTESIAN", "POLAR", "SPHERICAL"})
    add_grids(grids, geometry, sides);
  add_grids(grids, "CYLINDRICAL", {sides[0], sides[1]});
  grids.push_back(grid_of("POLAR", sides) + Lines{{"INCLUDE_JDIR", "NO"}});
  return grids;
}

/// Grids that let nothing out: walls, periodic sides, the equator, the axis and the origin.
std::vector<Lines> closed_grids() {
  std::vector<Lines> grids = walled_grids("reflective");
  const auto radius = [](const char* axis) { return direction(0, "0 9 u 2", axis, "reflective"); };
  const auto height = [](int axis) { return direction(axis, "0 4 u 1", "eqtsymmetric"); };
  add_grids(grids, "CARTESIAN",
            {direction(0, "1 9 l+ 2", "periodic"), direction(1, "1 4 l+ 2", "periodic"),
             direction(2, "1 3 l- 2", "periodic")});
  add_grids(grids, "CYLINDRICAL", {radius("axisymmetric"), height(1)});
  add_grids(grids, "POLAR", {radius("polaraxis"), whole_turn(1), height(2)});
  add_grids(grids, "SPHERICAL",
            {radius("reflective"), pole_to_pole(6, "polaraxis"), whole_turn(2)});
  const Lines north = direction(1, fmt::format("0 4 u {}", pi / 2), "axisymmetric", "eqtsymmetric");
  grids.push_back(grid_of("SPHERICAL", {direction(0, "1 9 l+ 2", "reflective"), north}));
  return grids;
}

/// No symmetry at all, and gas that is neither thin nor opaque everywhere.
State lumpy(Position x) {
  const double wave = std::sin(5 * x.x1 + 3 * x.x2 + 2 * x.x3);
  return {Experiment::gas(std::exp(1.5 * wave), 100 + 30 * std::cos(4 * x.x1 - x.x2)),
          lte(90 - 20 * wave) + beam(0.3 * (1 + wave), {wave, 0.5, -0.3}, 120)};
}

void expect_steady(const Lines& lines) {
  Experiment box(lines, [](Position) { return Experiment::gas(); });
  box.take_steps(5);
  const Values one(1.0, box["enr"].size());
  EXPECT_LT(largest_error(box["enr"], one), round_off) << lines;
  EXPECT_LT(largest_error(box["temp"], Experiment::warm * one), round_off) << lines;
  for (const char* flux : {"fr1", "fr2", "fr3"}) {
    EXPECT_LT(largest_error(box[flux] + one, one), round_off) << flux << ": " << lines;
  }
}

TEST(UniformField, StaysBehindEveryBoundary) {
  std::vector<Lines> grids = closed_grids();
  for (const Lines& open : walled_grids("outflow")) grids.push_back(open);
  for (const Lines& grid : grids) {
    for (const Lines& splitting : each_splitting()) {
      expect_steady(grid + splitting + exchanging);
      expect_steady(grid + splitting + exchanging + murky + moving_gas);
    }
  }
}

TEST(UniformField, StaysWithGroupsAndOpaqueCells) {
  const Lines opaque{{"absorption", "300"}, {"scattering", "100"}};
  for (const Lines& grid : closed_grids()) {
    for (const Lines& one : each_closure()) expect_steady(grid + one + opaque + three_groups());
  }
}

void expect_conserved(const Lines& lines) {
  Experiment box(lines + Lines{{"reduced_c", "0.5"}}, lumpy);
  const double before = box.total_energy();
  const double gas_before = box.gas_energy();
  box.take_steps(12);
  EXPECT_NEAR(box.total_energy() / before, 1, round_off) << lines;
  EXPECT_GT(std::abs(box.gas_energy() / gas_before - 1), 1e-6) << lines;
}

TEST(ClosedBox, ConservesEnergy) {
  for (const Lines& grid : closed_grids()) {
    for (const Lines& splitting : each_splitting()) {
      expect_conserved(grid + splitting + murky);
      expect_conserved(grid + splitting + murky + exchanging + moving_gas);
    }
  }
}

TEST(ClosedBox, ConservesEnergyWithEveryMethod) {
  const std::vector<Lines> methods{three_groups(),
                                   {{"RadSolver", "tvdlf"}},
                                   {{"RadSolver", "hllc"}},
                                   {{"RECONSTRUCTION", "WENO3"}},
                                   {{"RECONSTRUCTION", "LimO3"}},
                                   {{"RECONSTRUCTION", "PARABOLIC"}, {"TIME_STEPPING", "RK3"}},
                                   {{"TIME_STEPPING", "EULER"}},
                                   {{"RADIATION_IMEX_SSP2", "YES"}},
                                   {{"RADIATION_IMPL", "RADIATION_FIXEDPOINT_GAS"}},
                                   {{"flux_fix", "v2"}, {"flat_below", "0.47"}}};
  const Lines sphere = grid_of("SPHERICAL", {direction(0, "1 9 l+ 2", "reflective"),
                                             pole_to_pole(6, "polaraxis"), whole_turn(2)});
  for (const Lines& method : methods) {
    for (const Lines& one :
         {closure("M1"), closure("HALF_MOMENT", 1), closure("QUADRANT"), closure("OCTANT")}) {
      expect_conserved(sphere + one + murky + method);
      expect_conserved(sphere + one + murky + method + moving_gas);
    }
  }
}

TEST(ClosedBox, ConservesEnergyWhereBeamsMeetVacuumAndWalls) {
  const auto harsh = [](Position x) -> State {
    const bool wall = std::sin(9 * x.x1 + 5 * x.x2) > 0.5;
    const Light light = x.x1 < 1.3 ? beam(1e6, {1, 0.7, 0.2}, 100) : lte(0.5);
    return {Experiment::gas(wall ? 1e4 : 1e-8, 10), light};
  };
  for (const Lines& grid : closed_grids()) {
    for (const Lines& splitting : each_splitting()) {
      const Lines lines = grid + splitting + murky + exchanging;
      Experiment box(lines, harsh);
      const double before = box.total_energy();
      box.take_steps(30);
      EXPECT_NEAR(box.total_energy() / before, 1, round_off) << lines;
      EXPECT_GE(box["enr"].min(), 0) << lines;
      EXPECT_GT(box["temp"].min(), 0) << lines;
    }
  }
}

/// The values at `place(cell)` for each cell of `box`, from a domain of the shape `cells`.
Values rearranged(const Values& values, Index cells, Index box,
                  const std::function<Index(Index)>& place) {
  std::vector<double> picked;
  for_each_cell({{0, 0, 0}, box}, [&](Index cell) {
    const auto [i, j, k] = place(cell);
    picked.push_back(values[i + cells[0] * (j + cells[1] * k)]);
  });
  return {picked.data(), picked.size()};
}

/// `lines` has three cells along each direction but `axis`, whose middle is at π/2.
void expect_mirror_halves_the_domain(const Lines& lines, int axis, const std::string& mirror) {
  const auto symmetric = [axis](Position x) -> State {
    const double side = x[axis] - pi / 2;
    Vector towards{0.4, 0.5, -0.3};
    towards[axis] = -side;
    const double across = std::sin(3 * x[(axis + 1) % 3] + 2 * x[(axis + 2) % 3]);
    return {Experiment::gas(1 + side * side), lte() + beam(2 + across + side * side, towards)};
  };
  const auto patch = [&](int cells, double end) {
    Lines one = direction(axis, fmt::format("{} {} u {}", pi / 2 - 1, cells, end), "outflow",
                          cells == 4 ? mirror : "outflow");
    one.erase("DIMENSIONS");
    return lines + one;
  };
  Experiment whole(patch(8, pi / 2 + 1), symmetric);
  Experiment half(patch(4, pi / 2), symmetric);
  whole.run(0.2, 10);
  half.run(0.2, 10);
  for (const std::string& name : half.radiation_names()) {
    const Values same = rearranged(whole[name], whole.cells(), half.cells(), std::identity());
    EXPECT_LT(std::abs(half[name] - same).max(), 100 * round_off) << name << ": " << patch(4, 0);
  }
}

TEST(Mirror, EqualsTheOtherHalfOfASymmetricDomain) {
  const std::vector<Lines> sides{direction(0, "1 3 u 2", "outflow"),
                                 direction(1, "1 3 u 2", "outflow"),
                                 direction(2, "1 3 u 2", "outflow")};
  for (const Lines& splitting : each_splitting()) {
    const Lines physics = splitting + murky + exchanging;
    const auto expect = [&](const char* geometry, int dimensions, int axis, const char* mirror) {
      const Lines grid = grid_of(geometry, {sides.begin(), sides.begin() + dimensions});
      expect_mirror_halves_the_domain(grid + physics, axis, mirror);
    };
    for (int dimensions = 1; dimensions <= 3; ++dimensions) {
      for (int axis = 0; axis < dimensions; ++axis) {
        expect("CARTESIAN", dimensions, axis, "reflective");
        if (axis == 0) continue;
        expect("POLAR", dimensions, axis, axis == 2 ? "eqtsymmetric" : "reflective");
        expect("SPHERICAL", dimensions, axis, axis == 1 ? "eqtsymmetric" : "reflective");
      }
    }
    expect("CYLINDRICAL", 2, 1, "eqtsymmetric");
  }
}

TEST(Mirror, SwapsPlusAndMinus) {
  for (int axis = 0; axis < 3; ++axis) {
    Lines grid;
    for (int n = 0; n <= axis; ++n) {
      grid = grid + direction(n, n == axis ? "0 64 u 1" : "0 2 u 1", "reflective");
    }
    const auto pulse = [axis](Position x) -> State {
      Vector along{};
      along[axis] = 1;
      return {Experiment::gas(), beam(std::exp(-std::pow((x[axis] - 0.5) / 0.12, 2)), along)};
    };
    for (const std::string others : {"", "?"}) {
      const Lines lines =
          grid + closure(others.empty() ? "HALF_MOMENT" : "QUADRANT", axis, (axis + 1) % 3);
      const auto half = [&](const char* sign) { return axis < 2 ? sign + others : others + sign; };
      Experiment box(lines, pulse);
      const Values outgoing = box.sectors("enr", half("p"));
      box.run(1, 200);
      EXPECT_NEAR(box.sectors("enr", half("m")).sum() / outgoing.sum(), 1, 1e-4) << lines;
      EXPECT_LT(box.sectors("enr", half("p")).sum() / outgoing.sum(), 1e-4) << lines;
      EXPECT_LT(mean_error(box["enr"], outgoing), 0.1) << lines;
    }
  }
}

/// Eight pulses fly from the corners of a cube through its middle.
TEST(BeamsInDifferentOctants, CrossAsIfEachWereAlone) {
  Lines cube = closure("OCTANT");
  for (int axis = 0; axis < 3; ++axis) cube = cube + direction(axis, "-1 12 u 1", "periodic");
  const auto pulse = [](Position x, int corner) {
    Vector way{0.6, 0.64, 0.48};
    double distance_squared = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if ((corner >> axis & 1) != 0) way[axis] = -way[axis];
      distance_squared += std::pow(x[axis] + 0.5 * way[axis], 2);
    }
    return beam((1 + corner) * std::exp(-distance_squared / 0.08), way, Experiment::warm);
  };
  Experiment all(cube, [&](Position x) {
    Light light = pulse(x, 0);
    for (int corner = 1; corner < 8; ++corner) light = light + pulse(x, corner);
    return State(Experiment::gas(), light);
  });
  Experiment one(cube, [&](Position x) { return State(Experiment::gas(), pulse(x, 3)); });
  all.run(1, 30);
  one.run(1, 30);
  const Values energy = all["enr_1mmp"];
  EXPECT_LT(largest_error(energy, one["enr"]), 100 * round_off);
  const Vector end{-0.3, -0.32, 0.24};
  for (int axis = 0; axis < 3; ++axis) {
    const Values place = all.at_centres([=](Position x) { return x[axis]; });
    EXPECT_NEAR((energy * place).sum() / energy.sum(), end[axis], 0.04);  // a quarter of a cell
  }
}

/// Runs one problem with its axis n laid along the grid's axis `to[n]`, and gives its variables.
std::vector<Values> laid_along(Index to, int dimensions, const std::string& name, int split) {
  constexpr std::array patches{"1 9 l+ 2", "1 5 u 2", "1 4 l- 2"};
  constexpr std::array walls{"reflective", "periodic", "outflow"};
  Lines lines = murky + closure(name, to[split], to[(split + 1) % 3]);
  for (int n = 0; n < dimensions; ++n) lines = lines + direction(to[n], patches[n], walls[n]);
  lines["DIMENSIONS"] = std::to_string(dimensions);
  Experiment box(lines, [&](Position x) {
    State state = lumpy({x[to[0]], x[to[1]], x[to[2]]});
    Vector& flux = state.radiation.parts.back().flux;
    const Vector original = flux;
    for (int n = 0; n < 3; ++n) flux[to[n]] = original[n];
    return state;
  });
  box.take_steps(10);

  const Index cells = box.cells();
  const auto turned_back = [&](const std::string& variable) {
    return rearranged(box[variable], cells, {cells[to[0]], cells[to[1]], cells[to[2]]},
                      [&](Index cell) {
                        Index place;
                        for (int n = 0; n < 3; ++n) place[to[n]] = cell[n];
                        return place;
                      });
  };
  std::vector<Values> variables{turned_back("enr"), turned_back("temp")};
  for (const int axis : to) variables.push_back(turned_back(fmt::format("fr{}", axis + 1)));
  return variables;
}

TEST(CartesianAxes, CanBeSwapped) {
  for (int dimensions = 1; dimensions <= 3; ++dimensions) {
    for (const char* name : {"M1", "HALF_MOMENT", "QUADRANT", "OCTANT"}) {
      for (int split = 0; split < 3; ++split) {
        Index to{0, 1, 2};
        const std::vector<Values> plain = laid_along(to, dimensions, name, split);
        while (std::ranges::next_permutation(to).found) {
          if (*std::max_element(to.begin(), to.begin() + dimensions) >= dimensions) continue;
          const std::vector<Values> swapped = laid_along(to, dimensions, name, split);
          for (std::size_t v = 0; v < plain.size(); ++v) {
            EXPECT_LT(largest_error(swapped[v], plain[v]), 100 * round_off)
                << fmt::format("{}D {} split {} laid along {} {} {}, variable {}", dimensions, name,
                               split, to[0], to[1], to[2], v);
          }
        }
      }
    }
  }
}

/// Scattering alone is linear in every group; absorption is so where nothing moves.
TEST(GroupsOfOneOpacity, ReproduceTheGrayRun) {
  const Lines six{{"groups", "6"}, {"group_range", "1e12 1e14"}};
  const auto expect_gray = [&](const Lines& lines, const Experiment::Initial& initial,
                               double tolerance) {
    Experiment gray(lines, initial);
    Experiment groups(lines + six, initial);
    const Values start = gray["enr"];
    gray.run(0.4, 20);
    groups.run(0.4, 20);
    EXPECT_LT(largest_error(groups["enr"] - start, gray["enr"] - start), tolerance) << lines;
    EXPECT_LT(largest_error(groups["temp"], gray["temp"]), tolerance) << lines;
  };
  const auto hot_light = [](Position) { return State(Experiment::gas(1, 30), lte(200)); };
  const auto ripple = [](Position x) { return std::sin(6 * x.x1 + x.x2 + x.x3); };
  const auto pulse = [&](Position x) {
    return State(Experiment::gas(), moments(2 + ripple(x), {}, 100));
  };
  const auto warm_spot = [&](Position x) { return Experiment::gas(1, 100 + 0.01 * ripple(x)); };
  for (const Lines& splitting : each_splitting()) expect_gray(splitting + murky, hot_light, 1e-8);
  for (const Lines& grid : walled_grids("reflective")) {
    for (const Lines& one : each_closure()) {
      expect_gray(grid + one + Lines{{"scattering", "30"}}, pulse, 1e-11);
      expect_gray(grid + one + Lines{{"absorption", "30"}}, warm_spot, 1e-3);
    }
  }
}

/// A beam from a cool slab into a warm one, given and returned in cgs.
std::vector<Values> solved_in(const Units& units, const Lines& method) {
  constexpr double length = 1e9;
  const Lines lines{{"UNIT_DENSITY", fmt::format("{:e}", units.density)},
                    {"UNIT_LENGTH", fmt::format("{:e}", units.length)},
                    {"UNIT_VELOCITY", fmt::format("{:e}", units.velocity)},
                    {"absorption", "30"},
                    {"scattering", "10"},
                    {"reduced_c", "1e-3"},
                    {"molecular_weight", "2"}};
  const double size = length / units.length;
  const auto initial = [&](Position x) -> State {
    const double place = x.x1 / size - 1.5;
    const double rho = 1e-10 * std::exp(8 * place) / units.density;
    return {Gas{.rho = rho, .prs = rho * (150 + 100 * place) / (2 * units.kelvin())},
            lte(20) + beam((place < 0 ? 1e-3 : 0) / units.pressure(), {1, 0.3, 0.1}, 200)};
  };
  const Lines radius = direction(0, fmt::format("{} 12 u {}", size, 2 * size), "outflow");
  Experiment box(
      lines + grid_of("SPHERICAL", {radius, direction(1, "1 3 u 2", "outflow")}) + method, initial,
      [](Problem& problem) {
        problem.light_speed = problem.radiation_constant = problem.gas_constant = {};
      });
  box.run(20 / units.time(), 30);
  return {box["enr"] * units.pressure(), box["fr1"] * units.pressure(), box["temp"]};
}

/// Energies in code units span 120 decades, so an absolute floor would show.
TEST(UnitSystems, GiveOnePhysicalResult) {
  const std::vector<Lines> methods{{},
                                   moving_gas + three_groups(),
                                   {{"RadSolver", "hllc"}, {"flux_fix", "v1"}},
                                   {{"RECONSTRUCTION", "WENO3"}},
                                   {{"RECONSTRUCTION", "LimO3"}},
                                   {{"RECONSTRUCTION", "PARABOLIC"}},
                                   {{"LIMITER", "VANALBADA_LIM"}},
                                   {{"LIMITER", "OSPRE_LIM"}}};
  for (const Lines& method : methods) {
    for (const Lines& one : each_closure()) {
      const std::vector<Values> in_cgs = solved_in({1, 1, 1}, one + method);
      for (const Units& units :
           {Units{1e-12, 1.5e13, 1e5}, Units{1e40, 1e-5, 1e10}, Units{1e-50, 1e25, 1e-5}}) {
        const std::vector<Values> other = solved_in(units, one + method);
        for (std::size_t v = 0; v < other.size(); ++v) {
          EXPECT_LT(largest_error(other[v], in_cgs[v]), 1e-8)
              << "variable " << v << ", density unit " << units.density << ": " << one + method;
        }
      }
    }
  }
}

const Lines shell =
    grid_of("SPHERICAL", {direction(0, "1 12 l+ 2", "reflective"), pole_to_pole(9, "axisymmetric"),
                          direction(2, "0 9 u 1", "periodic")});

TEST(ParallelRadiation, KeepsAUniformFieldAndTheEnergy) {
  for (const char* axis : {"0", "1", "2"}) {
    for (const Lines& splitting : each_splitting()) {
      const Lines lines = shell + splitting + murky + Lines{{"split_among_ranks", axis}};
      expect_steady(lines + exchanging);
      expect_conserved(lines + moving_gas);
    }
  }
}

TEST(ParallelRadiation, GivesTheSameBitsHoweverTheGridIsDivided) {
  const std::vector<Lines> methods{
      three_groups(),
      {{"RADIATION_IMEX_SSP2", "YES"}, {"RECONSTRUCTION", "PARABOLIC"}},
      moving_gas};
  for (const Lines& one : each_closure()) {
    for (const Lines& method : methods) {
      const Lines lines = shell + one + murky + method;
      Experiment first(lines + Lines{{"split_among_ranks", "0"}}, lumpy);
      first.take_steps(5);
      for (const char* axis : {"1", "2"}) {
        Experiment other(lines + Lines{{"split_among_ranks", axis}}, lumpy);
        other.take_steps(5);
        for (const char* name : {"enr", "fr1", "fr2", "fr3", "temp"}) {
          EXPECT_EQ(largest_error(other[name], first[name]), 0) << name << ": " << lines;
        }
      }
    }
  }
}

}  // namespace
}  // namespace halfmoon::testing
