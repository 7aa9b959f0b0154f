#include <gtest/gtest.h>

#include "Radiation/Implicit/cell_balance.hpp"

namespace halfmoon::radiation {
namespace {

/// Far in the Wien tail, a cell's light passes through numbers whose inverse overflows.
TEST(Sweep, ADarkCellAffordsNoneOfEvenTheFaintestOutflow) {
  for (const double wanted : {1.0, 1e-200, 1e-310, 5e-324}) {
    CellTerms cell{};
    cell.isotropic = {Pack(wanted), Pack(0.0), Pack(0.0)};
    EXPECT_EQ(lanes_of(detail::affordable_share<2>(cell, Pack(0.0)))[0], 0) << wanted;
  }
}

}  // namespace
}  // namespace halfmoon::radiation
