// The quadratures and the integrator of pluto.h.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <valarray>
#include <vector>

#include "Core/error.hpp"
#include "Pluto/c_interface.hpp"

namespace {

struct Node {
  double x;  ///< between -1 and 1
  double weight;
};

/// The zeros of Legendre's polynomial, by Newton's method.
std::vector<Node> gauss_nodes(int count) {
  std::vector<Node> nodes;
  for (int n = count; n > 0; --n) {
    double x = std::cos(std::numbers::pi * (n - 0.25) / (count + 0.5));
    const auto slope = [&] {
      return count * (std::legendre(count - 1, x) - x * std::legendre(count, x)) / (1 - x * x);
    };
    for (int step = 0; step < 6; ++step) x -= std::legendre(count, x) / slope();
    nodes.push_back({x, 2 / ((1 - x * x) * std::pow(slope(), 2))});
  }
  return nodes;
}

template <class Function>
double integral(const std::vector<Node>& nodes, double a, double b, Function f) {
  double sum = 0;
  for (const Node& node : nodes) sum += node.weight * f(std::lerp(a, b, (1 + node.x) / 2));
  return sum * (b - a) / 2;
}

using Values = std::valarray<double>;
using Slopes = void (*)(double, double*, double*);

Values runge_kutta(Slopes f, double x, const Values& y, double step, int order) {
  const auto slope = [&](double share, Values at) {
    Values slopes(y.size());
    f(x + share * step, &at[0], &slopes[0]);
    return slopes;
  };
  const Values first = slope(0, y);
  const Values second = slope(0.5, y + step / 2 * first);
  if (order == 2) return y + step * second;
  const Values third = slope(0.5, y + step / 2 * second);
  return y + step / 6 * (first + 2.0 * (second + third) + slope(1, y + step * third));
}

}  // namespace

/// `method` is the order. The adaptive one compares a step with its two halves.
HALFMOON_REPLACEABLE void ODE_Solve(double* y, int n, double x0, double x1, double dx,
                                    void (*f)(double, double*, double*), int method) {
  constexpr int adaptive = 5;
  constexpr double tolerance = 1e-9;
  Values state(y, n);
  double step = std::copysign(dx, x1 - x0);
  for (double x = x0; x != x1;) {
    if (x + step == x || !std::isfinite(step))
      throw halfmoon::Error("ODE_Solve(): the step has collapsed");
    const double next = std::abs(step) < std::abs(x1 - x) ? x + step : x1;
    Values result = runge_kutta(f, x, state, next - x, method);
    if (method == adaptive) {
      const double half = (next - x) / 2;
      const Values finer =
          runge_kutta(f, x + half, runge_kutta(f, x, state, half, method), half, method);
      const Values scale = std::abs(state) + std::abs(finer - state) + 1e-300;
      const double error = Values(std::abs(finer - result) / scale).max() / (15 * tolerance);
      step =
          2 * half * (std::isnan(error) ? 0.1 : std::clamp(0.9 * std::pow(error, -0.2), 0.1, 5.0));
      if (!(error <= 1)) continue;
      result = finer;
    }
    state = result;
    x = next;
  }
  std::ranges::copy(state, y);
}

HALFMOON_REPLACEABLE double GaussQuadrature(double (*f)(double, void*), void* data, double a,
                                            double b, int panels, int points) {
  const std::vector<Node> nodes = gauss_nodes(points);
  const double width = (b - a) / panels;
  double sum = 0;
  for (int n = 0; n < panels; ++n)
    sum +=
        integral(nodes, a + n * width, a + (n + 1) * width, [&](double x) { return f(x, data); });
  return sum;
}

HALFMOON_REPLACEABLE double GaussQuadrature2D(double (*f)(double, double), double x0, double x1,
                                              double y0, double y1, int points) {
  const std::vector<Node> nodes = gauss_nodes(points);
  return integral(nodes, x0, x1, [&](double x) {
    return integral(nodes, y0, y1, [&](double y) { return f(x, y); });
  });
}

HALFMOON_REPLACEABLE void GaussianWeights(double* x, double* w, int n) {
  for (const Node& node : gauss_nodes(n)) {
    *x++ = node.x;
    *w++ = node.weight;
  }
}
