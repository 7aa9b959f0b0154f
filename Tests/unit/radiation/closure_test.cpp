// The closures against their limits, their own Jacobians and exact maximum-entropy moments.
#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <numbers>
#include <random>

#include "Radiation/m1.hpp"
#include "RadiationHM/half_moment.hpp"
#include "RadiationHM/octant.hpp"
#include "RadiationHM/quadrant.hpp"

namespace halfmoon::radiation {
namespace {

using Four = std::array<double, 4>;
using Matrix = std::array<Four, 4>;

template <class C>
Tensor<double> tensor_of(const Vector& f, const Sector& sector) {
  return eddington_tensor<C>(reduced_flux(Moments<double>{1, f}), sector);
}

template <class C>
Speeds<double> speeds_of(const Vector& f, const Sector& sector, bool widened = false) {
  return C::speeds(C::shape(reduced_flux(Moments<double>{1, f}), sector), sector,
                   {.widened_speeds = widened});
}

Vector times(double factor, const Vector& v) { return scaled(v, factor); }

Vector random_direction(std::mt19937& random, const Sector& sector) {
  std::normal_distribution<double> normal;
  Vector n{normal(random), normal(random), normal(random)};
  for (int a = 0; a < 3; ++a) n[a] = sector.sign[a] == 0 ? n[a] : sector.sign[a] * std::abs(n[a]);
  return times(1 / std::sqrt(dot(n, n)), n);
}

/// ∂(F₀, P₀₀, P₀₁, P₀₂)/∂(E, F) by central differences.
template <class C>
Matrix jacobian_of(const Vector& f, const Sector& sector) {
  const auto flux = [&](int which, double by) {
    Four u{1, f[0], f[1], f[2]};
    u[which] += by;
    const Tensor<double> d = tensor_of<C>(times(1 / u[0], {u[1], u[2], u[3]}), sector);
    return Four{u[1], u[0] * d(0, 0), u[0] * d(0, 1), u[0] * d(0, 2)};
  };
  constexpr double h = 1e-6;
  Matrix jacobian{};
  for (int column = 0; column < 4; ++column) {
    for (int row = 0; row < 4; ++row)
      jacobian[row][column] = (flux(column, h)[row] - flux(column, -h)[row]) / (2 * h);
  }
  return jacobian;
}

/// By Faddeev-LeVerrier, then Durand-Kerner.
std::array<std::complex<double>, 4> eigenvalues(const Matrix& a) {
  std::array<double, 5> polynomial{1};
  Matrix m{};
  for (int k = 1; k <= 4; ++k) {
    Matrix product{};
    for (int n = 0; n < 4; ++n) m[n][n] += polynomial[k - 1];
    for (int n = 0; n < 64; ++n)
      product[n / 16][n / 4 % 4] += a[n / 16][n % 4] * m[n % 4][n / 4 % 4];
    m = product;
    polynomial[k] = -(m[0][0] + m[1][1] + m[2][2] + m[3][3]) / k;
  }
  std::array<std::complex<double>, 4> roots{{{1, 0.1}, {0.4, 0.9}, {-0.65, 0.72}, {-0.9, -0.3}}};
  for (int n = 0; n < 400; ++n) {
    std::complex<double> step = 0;
    for (const double coefficient : polynomial) step = step * roots[n % 4] + coefficient;
    for (int other = 1; other < 4; ++other) step /= roots[n % 4] - roots[(n + other) % 4] + 1e-300;
    roots[n % 4] -= step;
  }
  return roots;
}

/// The extreme real parts of the eigenvalues.
Speeds<double> eigenvalue_range(const Matrix& a) {
  const auto roots = eigenvalues(a);
  const auto [least, greatest] =
      std::minmax({roots[0].real(), roots[1].real(), roots[2].real(), roots[3].real()});
  return {least, greatest};
}

template <class C>
void expect_limits(const Sector& sector) {
  const Tensor<double> isotropic = tensor_of<C>(times(0.5, sector.sign), sector);
  std::mt19937 random(1);
  const Vector n = random_direction(random, sector);
  const Tensor<double> beam = tensor_of<C>(n, sector);
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b) {
      const double mixed = sector.sign[a] * sector.sign[b] * 2 / (3 * std::numbers::pi);
      EXPECT_NEAR(isotropic(a, b), a == b ? 1.0 / 3 : mixed, 1e-15);
      EXPECT_NEAR(beam(a, b), n[a] * n[b], 1e-14);
    }
  }
  for (const double f : {0.0, 0.1, 0.4, 0.7}) {
    Moments<double> u{1, times(f, n)};
    if (C::split_axes == 3) C::make_physical(u, sector, {});
    const Tensor<double> d = tensor_of<C>(u.flux, sector);
    const bool has_direction = f > 0 || C::split_axes != 1;
    EXPECT_NEAR(d(0, 0) + d(1, 1) + d(2, 2), has_direction ? 1 : 1.5, 1e-10);
  }
}

TEST(Closures, AreExactForIsotropicLightAndForBeams) {
  expect_limits<M1>({});
  for (const Vector sign : {Vector{1, 0, 0}, {0, -1, 0}, {0, 0, 1}})
    expect_limits<HalfMoment>({sign});
  for (const Vector sign : {Vector{1, 1, 0}, {-1, 1, 0}, {0, -1, -1}})
    expect_limits<Quadrant>({sign});
  for (const Vector sign : {Vector{1, 1, 1}, {-1, 1, 1}, {1, -1, -1}})
    expect_limits<Octant>({sign});
}

TEST(Closures, OctantsAreExactForBeamsAlongTheAxes) {
  for (const Vector f : {Vector{0.5, -0.3, 0.2}, {0.75, 0, 0.25}, {0, -1, 0}}) {
    const Tensor<double> d = tensor_of<Octant>(f, {{1, -1, 1}});
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) EXPECT_NEAR(d(a, b), a == b ? std::abs(f[a]) : 0, 1e-15);
    }
  }
}

TEST(Closures, OctantsRestoreTheLeastSumOfCosines) {
  const auto expect = [](Vector flux, Vector expected) {
    Moments<double> u{2, times(2, flux)};
    Octant::make_physical(u, {{1, -1, 1}}, {});
    EXPECT_EQ(u.energy, 2);
    for (int a = 0; a < 3; ++a) EXPECT_NEAR(u.flux[a] / 2, expected[a], 1e-15);
  };
  expect({0.5, -0.4, 0.2}, {0.5, -0.4, 0.2});
  expect({0.4, -0.2, 0.1}, {0.5, -0.3, 0.2});
  expect({0.7, 0.2, 0}, {0.8, -0.1, 0.1});
  expect({3, -4, -1}, {0.6, -0.8, 0});
}

TEST(Closures, HalfMomentFactorIsThatOfDubrocaAndKlar) {
  for (const double f : {2.0 / 7, 0.4, 0.6, 0.9}) {
    EXPECT_NEAR(tensor_of<HalfMoment>({f, 0, 0}, {{1, 0, 0}})(0, 0),
                8 * f * f / (1 + 6 * f + std::sqrt(1 + 12 * f * (1 - f))), 1e-15);
  }
  EXPECT_EQ(tensor_of<HalfMoment>({0.3, 0.2, 0.1}, {{1, 0, 0}})(0, 1), 0);
  EXPECT_LT(tensor_of<HalfMoment>({0.3, 0.2, 0.1}, {{1, 0, 0}})(1, 2), 0);
}

TEST(Closures, FluxFixesRestoreTheMinimumFlux) {
  const auto fixed = [](Vector flux, FluxFix fix) {
    Moments<double> u{2, times(2, flux)};
    HalfMoment::make_physical(u, {{0, -1, 0}}, {.flux_fix = fix});
    return times(0.5, u.flux);
  };
  const Vector stretched = fixed({0.3, -0.1, 0}, FluxFix::v1);
  EXPECT_NEAR(square(stretched[0]) + square(3.5 * stretched[1]), 1, 1e-14);
  EXPECT_NEAR(stretched[0] / stretched[1], -3, 1e-14);
  EXPECT_EQ(fixed({0.3, -0.1, 0}, FluxFix::v2), (Vector{0.3, -0.5, 0}));
  EXPECT_EQ(fixed({0.3, -0.4, 0}, FluxFix::v2), (Vector{0.3, -0.4, 0}));
  EXPECT_EQ(fixed({0.3, 0.1, 0}, FluxFix::none), (Vector{0.3, 0.1, 0}));
  EXPECT_EQ(fixed({0.3, 0.4, 0}, FluxFix::v2), (Vector{0.3, -0.5, 0}));
}

TEST(SignalSpeeds, OfM1AreItsOuterEigenvalues) {
  std::mt19937 random(2);
  for (int n = 0; n < 200; ++n) {
    const Vector f = times(0.0049 * n, random_direction(random, {}));
    const Speeds<double> exact = eigenvalue_range(jacobian_of<M1>(f, {}));
    EXPECT_NEAR(speeds_of<M1>(f, {}).least, exact.least, 1e-6);
    EXPECT_NEAR(speeds_of<M1>(f, {}).greatest, exact.greatest, 1e-6);
  }
}

TEST(SignalSpeeds, OfHalfMomentsAreExactAlongAndAcrossTheFlux) {
  for (const double f : {0.51, 0.7, 0.95}) {
    for (const Vector sign : {Vector{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}}) {
      const Speeds<double> exact =
          eigenvalue_range(jacobian_of<HalfMoment>(times(f, sign), {sign}));
      // Along the flux one of them is a double root, which differences resolve less well.
      EXPECT_NEAR(speeds_of<HalfMoment>(times(f, sign), {sign}).least, exact.least, 1e-4);
      EXPECT_NEAR(speeds_of<HalfMoment>(times(f, sign), {sign}).greatest, exact.greatest, 1e-4);
    }
  }
}

TEST(SignalSpeeds, OfObliqueHalfMomentsAreBoundedOnceWidened) {
  const Sector half{{1, 0, 0}};
  std::mt19937 random(3);
  double printed_miss = 0;
  for (int n = 0; n < 500; ++n) {
    const Vector f = times(0.501 + 0.00098 * n, random_direction(random, half));
    const Speeds<double> exact = eigenvalue_range(jacobian_of<HalfMoment>(f, half));
    EXPECT_GE(speeds_of<HalfMoment>(f, half).greatest, exact.greatest - 1e-4);
    EXPECT_LE(speeds_of<HalfMoment>(f, half, true).least, exact.least + 1e-4);
    printed_miss = std::max(printed_miss, speeds_of<HalfMoment>(f, half).least - exact.least);
  }
  EXPECT_GT(printed_miss, 0.2);
}

TEST(SignalSpeeds, OfQuadrantsBoundTheirEigenvalues) {
  std::mt19937 random(4);
  for (const Vector sign : {Vector{1, 1, 0}, {-1, 0, 1}, {0, 1, -1}}) {
    for (int n = 0; n < 300; ++n) {
      const Vector f = times(0.1 + 0.00298 * n, random_direction(random, {sign}));
      const Speeds<double> exact = eigenvalue_range(jacobian_of<Quadrant>(f, {sign}));
      const Speeds<double> bound = speeds_of<Quadrant>(f, {sign});
      EXPECT_LE(bound.least, exact.least + 1e-4);
      EXPECT_GE(bound.greatest, exact.greatest - 1e-4);
      EXPECT_LE(bound.greatest - bound.least, 1.6 * (exact.greatest - exact.least) + 0.02);
    }
  }
}

TEST(SignalSpeeds, OfOctantsAreRealAndBoundedAndFollowTheSector) {
  std::mt19937 random(5);
  for (const Vector sign : {Vector{1, 1, 1}, {-1, 1, -1}}) {
    for (int n = 0; n < 1000; ++n) {
      const Vector direction = random_direction(random, {sign});
      const double length = std::lerp(1 / dot(direction, sign), 1, 0.01 + 0.00098 * n);
      const Vector f = times(length, direction);
      const Speeds<double> bound = speeds_of<Octant>(f, {sign});
      const double limit = sign[0] > 0 ? bound.greatest : -bound.least;
      EXPECT_EQ(sign[0] > 0 ? bound.least : bound.greatest, 0);
      double fastest = 0;
      for (const std::complex<double> speed : eigenvalues(jacobian_of<Octant>(f, {sign}))) {
        EXPECT_NEAR(speed.imag(), 0, 1e-3);
        EXPECT_GE(sign[0] * speed.real(), -1e-4);
        fastest = std::max(fastest, sign[0] * speed.real());
      }
      // Close to a beam along the axis, a wave may outrun the light by a little.
      EXPECT_LE(fastest, limit < 1 ? limit + 1e-4 : 1.01);
      EXPECT_LE(limit, fastest + 0.35);
    }
  }
}

struct MeanMoments {
  Vector f{};
  std::array<Vector, 3> d{};
};

/// The moments of an intensity ∝ (1 - b·n)⁻⁴, for b in the plane of axes 0 and 1, by the midpoint
/// rule over the sector.
std::vector<MeanMoments> maximum_entropy_moments(const Sector& sector) {
  constexpr int points = 48;
  constexpr double pi = std::numbers::pi;
  std::vector<Vector> directions;
  for (int n = 0; n < 2 * points * points; ++n) {
    const int ring = n / (2 * points);
    const double height = 2 * (ring + 0.5) / points - 1;
    const double angle = pi * (n % (2 * points) + 0.5) / points;
    const double across = std::sqrt(1 - height * height);
    const Vector direction{across * std::cos(angle), across * std::sin(angle), height};
    const auto inside = [&](int a) { return direction[a] * sector.sign[a] >= 0; };
    if (inside(0) && inside(1) && inside(2)) directions.push_back(direction);
  }

  std::vector<MeanMoments> all;
  for (int n = 0; n < 9 * 24; ++n) {
    const int ring = n / 24;
    const Vector b = times(0.1 * (1 + ring), {std::cos(pi * n / 12), std::sin(pi * n / 12), 0});
    const auto intensity = [&](const Vector& v) { return 1 / square(square(1 - dot(b, v))); };
    double energy = 0;
    for (const Vector& v : directions) energy += intensity(v);
    MeanMoments& mean = all.emplace_back();
    for (const Vector& v : directions) {
      const Vector flux = times(intensity(v) / energy, v);
      for (int a = 0; a < 3; ++a) {
        mean.f[a] += flux[a];
        for (int c = 0; c < 3; ++c) mean.d[a][c] += flux[a] * v[c];
      }
    }
  }
  return all;
}

/// The absolute errors of a closure's components for that light. Sorted.
template <class C>
std::vector<double> maximum_entropy_errors(const Sector& sector) {
  std::vector<std::array<int, 2>> components{{0, 0}, {0, 1}, {1, 1}, {2, 2}};
  if (sector.sign[2] != 0) components.insert(components.end(), {{0, 2}, {1, 2}});
  std::vector<double> errors;
  for (const MeanMoments& exact : maximum_entropy_moments(sector)) {
    const Tensor<double> d = tensor_of<C>(exact.f, sector);
    for (const auto& [a, b] : components) errors.push_back(std::abs(d(a, b) - exact.d[a][b]));
  }
  std::ranges::sort(errors);
  std::printf("median error %.4f, largest %.4f\n", errors[errors.size() / 2], errors.back());
  return errors;
}

TEST(MaximumEntropy, M1IsExact) { EXPECT_LT(maximum_entropy_errors<M1>({}).back(), 3e-3); }

TEST(MaximumEntropy, HalfMomentsAreClose) {
  const std::vector<double> errors = maximum_entropy_errors<HalfMoment>({{1, 0, 0}});
  EXPECT_LT(errors[errors.size() / 2], 0.1 / 3);  // the paper: typically within 10 %
  EXPECT_LT(errors.back(), 0.21);
}

TEST(MaximumEntropy, QuadrantsAreClose) {
  const std::vector<double> errors = maximum_entropy_errors<Quadrant>({{1, 1, 0}});
  EXPECT_LT(errors[errors.size() / 2], 0.016);
  EXPECT_LT(errors.back(), 0.1);
}

/// A cosine varies a quarter as much in a sector that is split along its axis.
TEST(MaximumEntropy, OctantsAreCloser) {
  const std::vector<double> errors = maximum_entropy_errors<Octant>({{1, 1, 1}});
  EXPECT_LT(errors[errors.size() / 2], 0.016 / 4);
  EXPECT_LT(errors.back(), 0.1 / 4);
}

TEST(MaximumEntropy, OctantsAgreeWithQuadrantsOnLightThatIsSymmetricAlongTheThirdAxis) {
  for (const MeanMoments& light : maximum_entropy_moments({{1, 1, 1}})) {
    const Tensor<double> octant = tensor_of<Octant>(light.f, {{1, 1, 1}});
    const Tensor<double> quadrant = tensor_of<Quadrant>({light.f[0], light.f[1], 0}, {{1, 1, 0}});
    for (const auto& [a, b] : {std::array{0, 0}, {0, 1}, {1, 1}})
      EXPECT_NEAR(octant(a, b), quadrant(a, b), 0.025);
  }
}

}  // namespace
}  // namespace halfmoon::radiation
