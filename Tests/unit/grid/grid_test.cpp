#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"
#include "Grid/transfer.hpp"

namespace halfmoon {
namespace {

GridConfig ball(Index cells) {
  GridConfig grid{.geometry = Geometry::spherical, .active = {true, true, true}};
  const Vector extent{2, std::numbers::pi, 2 * std::numbers::pi};
  for (int axis = 0; axis < 3; ++axis) {
    grid.edges[axis].clear();
    for (int n = 0; n <= cells[axis]; ++n) {
      grid.edges[axis].push_back(extent[axis] *
                                 std::pow(1.0 * n / cells[axis], axis == 0 ? 1.5 : 1));
    }
  }
  using Kind = BoundaryKind;
  grid.boundaries = {Kind::reflective, Kind::outflow,  Kind::polaraxis,
                     Kind::polaraxis,  Kind::periodic, Kind::periodic};
  return grid;
}

double label(Index cell) { return 1 + cell[0] + 100 * cell[1] + 10000 * cell[2]; }

Index in_domain(const Mesh& mesh, Index cell) {
  for (int axis = 0; axis < 3; ++axis) cell[axis] += mesh.axis(axis).offset;
  return cell;
}

Field labelled(const Mesh& mesh) {
  Field field(mesh.shape(), 1);
  for_each_cell(mesh.interior(),
                [&](Index cell) { field(0, cell) = label(in_domain(mesh, cell)); });
  return field;
}

double integral(const Mesh& mesh, const Field& field) {
  double sum = 0;
  for_each_cell(mesh.interior(), [&](Index cell) { sum += field(0, cell) * mesh.volume(cell); });
  return parallel::sum(sum);
}

TEST(Decomposition, CoversPrimeGridsWithPrimeRankCountsOrSaysWhyNot) {
  const GridConfig grid = ball({23, 13, 8});
  for (const int ranks : {1, 2, 7, 11, 30}) {
    const Decomposition split(grid, ranks);
    std::int64_t cells = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      cells += split.block(rank).size();
      for (int other = 0; other < rank; ++other)
        EXPECT_EQ(overlap(split.block(rank), split.block(other)).size(), 0);
    }
    EXPECT_EQ(cells, 23 * 13 * 8);
    EXPECT_EQ(split.ranks()[2], 1);
  }
  EXPECT_THROW(Decomposition(grid, 13), Error);
}

TEST(ParallelGrid, CellsFillTheBall) {
  const Mesh mesh(ball({11, 7, 4}));
  Field ones(mesh.shape(), 1);
  ones.fill(1);
  EXPECT_NEAR(integral(mesh, ones), 32 * std::numbers::pi / 3, 1e-12);
}

TEST(ParallelGrid, EveryGhostCellHoldsItsImage) {
  const Mesh mesh(ball({11, 7, 4}));
  Field field = labelled(mesh);
  Boundaries(mesh, {centred}, [](int variable, Side, BoundaryKind) {
    return Image{variable, -1};
  }).fill(field);
  for_each_cell(mesh.shape().with_ghosts(), [&](Index cell) {
    Index source = in_domain(mesh, cell);
    const bool across_origin = source[0] < 0;
    const bool across_pole = source[1] < 0 || source[1] >= 7;
    source[0] = across_origin ? -1 - source[0] : std::min(source[0], 10);
    if (across_pole) source[1] = (source[1] < 0 ? -1 : 13) - source[1];
    source[2] = (source[2] + (across_pole ? 6 : 4)) % 4;
    EXPECT_EQ(field(0, cell), (across_origin != across_pole ? -1 : 1) * label(source));
  });
}

TEST(ParallelGrid, CoarseningAndRefiningKeepTheIntegral) {
  const Mesh fine(ball({13, 8, 6}));
  const Mesh coarse(coarsened(fine.config(), 3).value());
  EXPECT_EQ(coarse.domain().end, (Index{7, 4, 6}));
  const Field original = labelled(fine);
  Field merged(coarse.shape(), 1);
  Field refined(fine.shape(), 1);
  restrict_field(fine, original, coarse, merged);
  prolong_field(coarse, merged, fine, refined);
  EXPECT_NEAR(integral(coarse, merged) / integral(fine, original), 1, 1e-13);
  EXPECT_NEAR(integral(fine, refined) / integral(fine, original), 1, 1e-13);
  for_each_cell(fine.interior(),
                [&](Index cell) { EXPECT_NEAR(refined(0, cell), original(0, cell), 101); });
}

}  // namespace
}  // namespace halfmoon
