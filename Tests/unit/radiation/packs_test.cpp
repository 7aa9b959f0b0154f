// What the kernels ask of xsimd, whose code differs between its versions and between CPUs.
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numeric>

#include "Core/simd.hpp"
#include "Radiation/Opacity/table_cursor.hpp"

namespace halfmoon::radiation {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Pack one_lane(int lane, double value, double elsewhere) {
  LaneValues values;
  values.fill(elsewhere);
  values[lane] = value;
  return load(values.data());
}

TEST(Packs, MasksSeeEveryLane) {
  EXPECT_FALSE(any(Pack(0.0) > Pack(0.0)));
  EXPECT_TRUE(has_no_bits(Pack(0.0)));
  for (int lane = 0; lane < lanes; ++lane) {
    EXPECT_TRUE(any(one_lane(lane, 1, 0) > Pack(0.0)));
    EXPECT_FALSE(has_no_bits(one_lane(lane, -0.0, 0)));
    EXPECT_FALSE(has_no_bits(one_lane(lane, std::numeric_limits<double>::denorm_min(), 0)));
    EXPECT_EQ(lanes_of(select(lanes_below(5, 5 + lane + 1), Pack(1.0), Pack(0.0)))[lane], 1);
    EXPECT_EQ(lanes_of(select(lanes_below(5, 5 + lane), Pack(1.0), Pack(0.0)))[lane], 0);
  }
}

// Kernels must not use != where a NaN may come: with AVX-512, xsimd 8 makes that false too.
TEST(Packs, NanFailsEveryComparison) {
  const Pack one(1.0);
  for (int lane = 0; lane < lanes; ++lane) {
    const Pack x = one_lane(lane, not_a_number, 1);
    EXPECT_FALSE(any(x < one) || any(x > one));
    EXPECT_TRUE(any(!(x <= one)));
    EXPECT_TRUE(any(!(x >= one)));
    EXPECT_TRUE(any(!(x == one)));
  }
}

TEST(Packs, CopysignTakesTheSignOfZero) {
  EXPECT_EQ(lanes_of(copysign(Pack(2.0), Pack(-0.0)))[0], -2);
  EXPECT_EQ(lanes_of(copysign(Pack(-2.0), Pack(0.0)))[0], 2);
}

TEST(Packs, EachLaneReadsItsOwnSegment) {
  std::array<double, 64> column{};
  std::iota(column.begin(), column.end(), 0);
  for (double& value : column) value *= value;
  Nodes nodes{};
  for (int lane = 0; lane < lanes; ++lane) nodes[lane] = (37 * lane + 11) % 63;
  const Segment segment = segment_at(column.data(), nodes);
  for (int lane = 0; lane < lanes; ++lane) {
    EXPECT_EQ(lanes_of(segment.start)[lane], nodes[lane] * nodes[lane]);
    EXPECT_EQ(lanes_of(segment.rise)[lane], 2 * nodes[lane] + 1);
  }
}

TEST(Packs, ExponentialsHoldAtAnyOpticalDepth) {
  for (int step = -3000; step <= 3000; ++step) {
    const double depth = std::pow(10.0, 0.1 * step);
    const double passed = std::exp(-depth);
    const double absorbed = -std::expm1(-depth);
    ASSERT_NEAR(lanes_of(xsimd::exp(Pack(-depth)))[0], passed, 1e-15 * passed + tiny) << depth;
    ASSERT_NEAR(-lanes_of(xsimd::expm1(Pack(-depth)))[0], absorbed, 1e-15 * absorbed) << depth;
    ASSERT_NEAR(lanes_of(xsimd::log(Pack(depth)))[0], std::log(depth),
                1e-15 * std::abs(std::log(depth)));
  }
}

}  // namespace
}  // namespace halfmoon::radiation
