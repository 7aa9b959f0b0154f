// Fields that spread as Gaussians, from their time 1 on: flat sheets where the grid can hold them,
// a ring on an axisymmetric grid, and a column in 1D.
#include <numbers>

#include "halfmoon.hpp"

namespace {

using halfmoon::Gas;
using halfmoon::Geometry;
using halfmoon::Position;
using halfmoon::Vector;

constexpr double eta = 0.05;

double gaussian(double s, double t) { return std::exp(-s * s / (4 * eta * t)) / std::sqrt(t); }
double its_integral(double s, double t) {
  return std::sqrt(std::numbers::pi * eta) * std::erf(s / std::sqrt(4 * eta * t));
}

/// The Cartesian place, and the grid's unit vectors there.
std::pair<Vector, std::array<Vector, 3>> frame_at(Geometry geometry, Position x) {
  const auto [r, a, b] = x;
  if (geometry == Geometry::cartesian) return {{r, a, b}, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  if (geometry == Geometry::cylindrical) return {{r, 0, a}, {{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}}}};
  const double sine = std::sin(a);
  const double cosine = std::cos(a);
  if (geometry == Geometry::polar)
    return {{r * cosine, r * sine, b}, {{{cosine, sine, 0}, {-sine, cosine, 0}, {0, 0, 1}}}};
  const Vector out{sine * std::cos(b), sine * std::sin(b), cosine};
  return {
      {r * out[0], r * out[1], r * out[2]},
      {{out, {cosine * std::cos(b), cosine * std::sin(b), -sine}, {-std::sin(b), std::cos(b), 0}}}};
}

Gas sheets(Vector place, double t, bool is_3d, bool is_across) {
  const auto [x, y, z] = place;
  if (is_across) return {.B = {1, 0, gaussian(x, t)}, .A = {0, its_integral(x, t), y}};
  return {.B = {gaussian(y, t), is_3d ? gaussian(z, t) : 0, gaussian(x, t)},
          .A = {is_3d ? its_integral(z, t) : 0, its_integral(x, t), its_integral(y, t)}};
}

/// In the plane y = 0.
Gas ring(Vector place, double t, bool is_across) {
  const auto [x, y, z] = place;
  const double g = gaussian(std::hypot(x, z), t) / (t * t);
  return {.B = {x * z * g / (2 * eta * t), is_across ? 0 : x * g, (2 - x * x / (2 * eta * t)) * g},
          .A = {0, x * g, 0}};
}

Gas column(Vector place, double t, bool is_across) {
  const double g = gaussian(place[0], t) / std::sqrt(t);
  return {.B = {0, is_across ? 0 : place[0] * g / t, g}};
}

}  // namespace

void halfmoon::setup(Problem& problem) {
  const auto geometry = static_cast<Geometry>(problem.definition("GRID_KIND"));
  const int dimensions = static_cast<int>(problem.definition("DIMENSIONS"));
  const bool is_across = problem.parameter("AMBIPOLAR") != 0;
  const double density = problem.parameter("DENSITY");
  const auto exact = [=](Position x, double time) {
    const bool is_ring = dimensions == 2 && azimuthal_axis(geometry) == 2;
    const auto [place, units] =
        frame_at(geometry, {x.x1, dimensions > 1 ? x.x2 : 0, dimensions > 2 ? x.x3 : 0});
    Gas given = sheets(place, 1 + time, dimensions == 3, is_across);
    if (is_ring) given = ring(place, 1 + time, is_across);
    if (dimensions == 1) given = column(place, 1 + time, is_across);
    Gas gas{.rho = density, .prs = 1};
    for (int c = 0; c < 3; ++c) {
      for (int n = 0; n < 3; ++n) {
        gas.B[c] += units[c][n] * given.B[n];
        gas.A[c] += units[c][n] * given.A[n];
      }
    }
    return gas;
  };
  problem.initial = [=](Position x) { return exact(x, 0); };
  problem.boundary = [=](const Ghost& ghost, const Gas&) { return exact(ghost.x, ghost.time); };
  auto& diffusivity = is_across ? problem.ambipolar_diffusivity : problem.ohmic_diffusivity;
  diffusivity = [](Position, const Gas&, double) { return eta; };
}
