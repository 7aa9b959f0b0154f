#include "Core/simd.hpp"

#include <gtest/gtest.h>

#include <limits>
#include <random>

namespace halfmoon {
namespace {

/// The largest relative error of `function` over the range of doubles, in units of 2⁻⁵².
template <class Function, class Exact>
double worst_error(Function function, Exact exact) {
  std::mt19937_64 random(1);  // NOLINT(*-msc*): the same samples in every run
  std::uniform_real_distribution<double> exponent(-290, 290);
  long double worst = 0;
  for (int n = 0; n < 100000; ++n) {
    const double x = std::pow(10.0, exponent(random));
    worst = std::max(worst, std::abs(lanes_of(function(Pack(x)))[0] / exact(x) - 1));
  }
  return static_cast<double>(worst) / std::numeric_limits<double>::epsilon();
}

TEST(Simd, RefinedEstimatesHaveFullPrecision) {
  EXPECT_LT(worst_error([](Pack x) { return inverse(x); }, [](long double x) { return 1 / x; }), 2);
  EXPECT_LT(worst_error([](Pack x) { return inverse_sqrt(x); },
                        [](long double x) { return 1 / std::sqrt(x); }),
            2);
  EXPECT_LT(worst_error([](Pack x) { return positive_sqrt(x); },
                        [](long double x) { return std::sqrt(x); }),
            2);
}

TEST(Simd, MinAndMaxReturnTheirSecondArgumentIfEitherIsNan) {
  // Hidden from the compiler, which would otherwise work out the results itself.
  const volatile double hidden_nan = std::numeric_limits<double>::quiet_NaN();
  const double nan = hidden_nan;
  for (const double result : {lanes_of(min(Pack(nan), Pack(1.0)))[0], min(nan, 1.0),
                              lanes_of(max(Pack(nan), Pack(1.0)))[0], max(nan, 1.0)}) {
    EXPECT_EQ(result, 1);
  }
  for (const double result : {lanes_of(min(Pack(1.0), Pack(nan)))[0], min(1.0, nan),
                              lanes_of(max(Pack(1.0), Pack(nan)))[0], max(1.0, nan)}) {
    EXPECT_TRUE(std::isnan(result));
  }
}

TEST(Simd, PositiveRootOfZeroOrLessIsNegligible) {
  for (const double x : {0.0, -1e-17, -1.0})
    EXPECT_NEAR(lanes_of(positive_sqrt(Pack(x)))[0], 0, 1e-149);
}

}  // namespace
}  // namespace halfmoon
