// The root finders of pluto.h. They find what PLUTO's do, by methods of their own.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <tuple>
#include <vector>

#include "Pluto/Library/matrices.hpp"
#include "Pluto/c_interface.hpp"

namespace {

/// Ridders's (1979) method, which keeps the root between two points. A negative tolerance is
/// unused.
int find_bracketed(double (*f)(double, void*), void* data, double a, double b, double absolute,
                   double relative, double* root) {
  constexpr int most_steps = 2200;  // each at least halves the bracket
  double at_a = f(a, data);
  double at_b = f(b, data);
  if (at_a * at_b > 0 || std::isnan(at_a + at_b)) return 1;
  for (int step = 0; step < most_steps; ++step) {
    *root = std::abs(at_a) < std::abs(at_b) ? a : b;
    const double middle = std::midpoint(a, b);
    if (at_a == 0 || at_b == 0 || middle == a || middle == b ||
        std::abs(b - a) <= std::max(absolute, relative * std::abs(*root)))
      return 0;
    const auto narrow = [&](double x, double value) {
      if (!(x > std::min(a, b) && x < std::max(a, b))) return;
      ((value > 0) == (at_a > 0) ? std::tie(a, at_a) : std::tie(b, at_b)) = std::pair(x, value);
    };
    const double at_middle = f(middle, data);
    const double guess = middle + (middle - a) * std::copysign(1.0, at_a) * at_middle /
                                      std::sqrt(at_middle * at_middle - at_a * at_b);
    narrow(middle, at_middle);
    if (std::isfinite(guess)) narrow(guess, f(guess, data));
  }
  return 2;
}

/// Of x^n + c[0] x^(n-1) + ..., in rising order, by the method of Weierstrass. Returns 1 unless all
/// are real.
int find_real_roots(const std::vector<double>& coefficients, double* x) {
  using Complex = std::complex<double>;
  const auto degree = static_cast<int>(coefficients.size());
  double size = 0;
  for (int n = 0; n < degree; ++n)
    size = std::max(size, std::pow(std::abs(coefficients[n]), 1.0 / (n + 1)));
  std::vector<Complex> roots(degree);
  for (int n = 0; n < degree; ++n) roots[n] = size * std::pow(Complex(0.4, 0.9), n + 1);
  for (int round = 0; round < 500 && size > 0; ++round) {
    double largest = 0;
    for (Complex& root : roots) {
      Complex step = 1;
      for (const double coefficient : coefficients) step = step * root + coefficient;
      for (const Complex& other : roots) step /= other == root ? 1 : root - other;
      root -= step;
      largest = std::max(largest, std::abs(step) / (std::abs(root) + 1e-16 * size));
    }
    if (largest < 1e-15) break;
  }
  std::ranges::transform(roots, x, [](Complex root) { return root.real(); });
  std::sort(x, x + degree);
  // A double root keeps half the digits, and a fourfold one a quarter.
  return std::ranges::all_of(roots,
                             [&](Complex root) {
                               return std::abs(root.imag()) <= 3e-4 * std::abs(root) + 1e-14 * size;
                             })
             ? 0
             : 1;
}

}  // namespace

HALFMOON_REPLACEABLE int Brent(double (*f)(double, void*), void* data, double a, double b,
                               double absolute, double relative, double* root) {
  return find_bracketed(f, data, a, b, absolute, relative, root);
}

HALFMOON_REPLACEABLE int Ridder(double (*f)(double, void*), void* data, double a, double b,
                                double absolute, double relative, double* root) {
  return find_bracketed(f, data, a, b, absolute, relative, root);
}

/// Newton's method with differences for the Jacobian. A step is halved until it lowers the
/// residual.
HALFMOON_REPLACEABLE void Broyden(double* x, int n, int* failed, void (*f)(int, double*, double*)) {
  using Values = std::vector<double>;
  const auto residual = [&](Values at) {
    Values values(n);
    f(n, at.data(), values.data());
    return values;
  };
  const auto size = [](const Values& v) {
    return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
  };
  Values now(x, x + n);
  std::vector<Values> jacobian(n, Values(n));
  std::vector<double*> rows(n);
  std::ranges::transform(jacobian, rows.begin(), [](Values& row) { return row.data(); });
  *failed = 1;
  for (int round = 0; round < 200 && *failed != 0; ++round) {
    const Values here = residual(now);
    for (int column = 0; column < n; ++column) {
      Values beside = now;
      beside[column] += now[column] == 0 ? 1e-7 : 1e-7 * std::abs(now[column]);
      const Values there = residual(beside);
      for (int row = 0; row < n; ++row)
        jacobian[row][column] = (there[row] - here[row]) / (beside[column] - now[column]);
    }
    Values step = here;
    if (!halfmoon::pluto::solve_linear(rows.data(), n, step.data())) return;
    if (size(step) <= 1e-11 * size(now) || size(here) < 1e-300) *failed = 0;
    for (int halvings = 0; halvings < 30; ++halvings) {
      for (int k = 0; k < n; ++k) x[k] = now[k] - std::ldexp(step[k], -halvings);
      if (size(residual({x, x + n})) <= size(here)) break;
    }
    now.assign(x, x + n);
  }
}

HALFMOON_REPLACEABLE int QuadraticSolve(double a, double b, double c, double* x) {
  const double discriminant = b * b - 4 * a * c;
  if (discriminant < 0) return 1;
  const double larger = -(b + std::copysign(std::sqrt(discriminant), b)) / 2;
  x[0] = larger == 0 ? 0 : c / larger;
  x[1] = a == 0 ? x[0] : larger / a;
  std::sort(x, x + 2);
  return 0;
}

HALFMOON_REPLACEABLE int CubicSolve(double b, double c, double d, double* x) {
  return find_real_roots({b, c, d}, x);
}
HALFMOON_REPLACEABLE int QuarticSolve(double b, double c, double d, double e, double* x) {
  return find_real_roots({b, c, d, e}, x);
}
