#include <gtest/gtest.h>

#include <numbers>

#include "Grid/communicator.hpp"
#include "Radiation/radiation.hpp"
#include "Step/absorber.hpp"
#include "radiation/dust.hpp"

namespace halfmoon::radiation {
namespace {

class ParallelStarlight : public testing::Test {
 protected:
  static GridConfig shell() {
    GridConfig grid{.geometry = Geometry::spherical, .active = {true, true, false}};
    grid.edges[0].clear();
    for (int n = 0; n <= 37; ++n) grid.edges[0].push_back(std::pow(1.1, n));
    grid.edges[1] = {1.0, 1.1, 1.2, 1.3};
    return grid;
  }

  static Field gas(const Mesh& mesh, double density) {
    Field field(mesh.shape(), absorber::variables);
    for_each_cell(mesh.interior(), [&](Index cell) {
      field(absorber::density, cell) = field(absorber::internal_energy, cell) =
          density * std::pow(1e-6, cell[1]) / mesh.centre(cell).x1;
    });
    return field;
  }

  static Parameters star() {
    Parameters given = in_cgs("HALF_MOMENT");
    given.config.star = StarConfig{.temperature = 4000, .radius = 0.1};
    given.config.group_edges = {1e14};
    given.hooks.inner_column = [](Position) { return 2e-3; };
    return given;
  }

  Mesh mesh_{shell()};
};

TEST_F(ParallelStarlight, WhatEntersIsAbsorbedOrScatteredOrEscapes) {
  Parameters given = star();
  given.config.dust = {power_law(1, 0.7)};
  given.config.table_scattering = true;
  Field absorber = gas(mesh_, 1e-2);
  Radiation radiation(given, mesh_, absorber);
  double absorbed = 0;
  for (const double density : {1e-2, 1e3}) {
    radiation.absorber() = gas(mesh_, density);
    radiation.irradiate(0);
    const LuminosityBudget& budget = radiation.luminosity();
    EXPECT_NEAR(parallel::sum(budget.absorbed + budget.scattered + budget.escaping) /
                    parallel::sum(budget.entering),
                1, 1e-14);
    EXPECT_NEAR(budget.scattered / budget.absorbed, 0.7 * 0.75, 1e-13);
    EXPECT_GT(parallel::sum(budget.absorbed), 1.5 * absorbed);
    absorbed = parallel::sum(budget.absorbed);
  }
}

TEST_F(ParallelStarlight, HeatsThinGrayGasAsTheInverseSquareLawSays) {
  for (const bool from_hook : {false, true}) {
    Parameters given = star();
    given.hooks.constant_opacity = Opacity{300, 0};
    if (from_hook) given.hooks.opacity = [](const OpacityQuery&) { return Opacity{300, 0}; };
    Field absorber = gas(mesh_, 1e-20);
    Radiation radiation(given, mesh_, absorber);
    radiation.irradiate(0);
    for_each_cell(mesh_.interior(), [&](Index cell) {
      const double mean_square = mesh_.axis(0).volume[cell[0]] / mesh_.axis(0).width[cell[0]];
      const double flux =
          cgs::stefan_boltzmann * std::pow(4000, 4) * 0.01 / mean_square * std::exp(-300 * 2e-3);
      EXPECT_NEAR(radiation.field().heating(cell) /
                      (300 * radiation.absorber()(absorber::density, cell) * flux),
                  1, 1e-13);
    });
  }
}

TEST_F(ParallelStarlight, TheHiddenDiskSendsOutHalfOfWhatItIntercepts) {
  Parameters given = star();
  given.hooks.constant_opacity = Opacity{300, 0};
  const auto entering = [&] {
    Field absorber = gas(mesh_, 1e-20);
    Radiation radiation(given, mesh_, absorber);
    radiation.irradiate(0);
    return parallel::sum(radiation.luminosity().entering);
  };
  const double star_alone = entering();
  given.config.star.value().inner_rim = 0.5;
  const double intercepted = -std::expm1(-0.6) * (std::cos(1.0) - std::cos(1.3)) / 2;
  EXPECT_NEAR(entering() / star_alone, 1 + intercepted / 2, 1e-13);
}

TEST_F(ParallelStarlight, AMirrorAtTheEquatorDoublesTheHiddenDiskAlsoAtFiveDigits) {
  GridConfig grid = shell();
  grid.edges[1] = {1.0, 1.2, 1.4, 1.5708};
  grid.boundaries[static_cast<int>(Side::x2_end)] = BoundaryKind::eqtsymmetric;
  const Mesh mesh(grid);
  Parameters given = star();
  given.hooks.constant_opacity = Opacity{300, 0};
  const auto entering = [&] {
    Field absorber = gas(mesh, 1e-20);
    Radiation radiation(given, mesh, absorber);
    radiation.irradiate(0);
    return parallel::sum(radiation.luminosity().entering);
  };
  const double star_alone = entering();
  given.config.star.value().inner_rim = 0.5;
  EXPECT_NEAR(entering() / star_alone, 1 - std::expm1(-0.6) * std::cos(1.0) / 2, 1e-5);
}

}  // namespace
}  // namespace halfmoon::radiation
