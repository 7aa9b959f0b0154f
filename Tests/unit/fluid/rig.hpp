// A fluid on a small grid, set up in a few lines.
#pragma once

#include <cmath>
#include <memory>
#include <numbers>

#include "Fluid/fluid.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::testing {

inline constexpr double pi = std::numbers::pi;

struct Rig {
  using Quantity = std::function<double(Position, const Gas&)>;

  explicit Rig(Geometry geometry = Geometry::cartesian) {
    grid.geometry = geometry;
    grid.ghosts = 4;
    config.solver = RiemannSolver::hllc;
    scheme.cfl = 0.3;
  }

  /// Each cell is `stretch` times as wide as the one before.
  void axis(int d, int cells, double begin, double end, BoundaryKind lower, BoundaryKind upper,
            double stretch = 1) {
    grid.active[d] = true;
    grid.edges[d].clear();
    for (int n = 0; n <= cells; ++n) {
      const double share = stretch == 1
                               ? 1.0 * n / cells
                               : (std::pow(stretch, n) - 1) / (std::pow(stretch, cells) - 1);
      grid.edges[d].push_back(begin + share * (end - begin));
    }
    grid.boundaries[static_cast<int>(side_of(d, false))] = lower;
    grid.boundaries[static_cast<int>(side_of(d, true))] = upper;
  }
  void periodic(int d, int cells, double length = 1) {
    axis(d, cells, 0, length, BoundaryKind::periodic, BoundaryKind::periodic);
  }
  void walled(int d, int cells, double begin, double end, double stretch = 1) {
    axis(d, cells, begin, end, BoundaryKind::reflective, BoundaryKind::reflective, stretch);
  }
  void magnetise(EmfAverage average = EmfAverage::contact) {
    config.magnetic = config.constrained_transport = true;
    config.solver = RiemannSolver::hlld;
    config.emf_average = average;
  }
  void make_isothermal(double sound_speed) {
    config.isothermal = true;
    hooks.sound_speed = [=](Position) { return sound_speed; };
  }

  void start(const std::function<Gas(Position)>& initial) {
    mesh = std::make_unique<Mesh>(grid);
    matter = std::make_unique<Matter>(config, *mesh, hooks);
    fluid = std::make_unique<Fluid>(config, scheme, *mesh, hooks, *matter);
    fluid->initialise(initial);
    time = 0;
    dt = 1e-9;
  }
  void step(double longest = 1e300) {
    const double length = std::min(dt, longest);
    dt = fluid->advance(time, length);
    time += length;
  }
  void steps(int count) {
    for (int n = 0; n < count; ++n) step();
  }
  void run_to(double end) {
    while (time < end * (1 - 1e-14)) step(end - time);
  }

  double integral(const Quantity& quantity) const {
    double sum = 0;
    for_each_cell(mesh->interior(), [&](Index cell) {
      sum += quantity(mesh->centre(cell), matter->gas_at(cell)) * mesh->volume(cell);
    });
    return parallel::sum(sum);
  }
  double mean(const Quantity& quantity) const {
    return integral(quantity) / integral([](Position, const Gas&) { return 1.0; });
  }
  double largest(const Quantity& quantity) const {
    double most = -1e300;
    for_each_cell(mesh->interior(), [&](Index cell) {
      const double value = quantity(mesh->centre(cell), matter->gas_at(cell));
      most = std::isnan(value) ? 1e300 : std::max(most, value);
    });
    return parallel::max(most);
  }

  GridConfig grid;
  FluidConfig config;
  SchemeConfig scheme;
  FluidHooks hooks;
  std::unique_ptr<Mesh> mesh;
  std::unique_ptr<Matter> matter;
  std::unique_ptr<Fluid> fluid;
  double time = 0;
  double dt = 0;
};

inline double norm(const Vector& v) { return std::hypot(v[0], v[1], v[2]); }
inline double distance(const Vector& a, const Vector& b) {
  return norm({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}
inline double density_of(Position /*x*/, const Gas& gas) { return gas.rho; }

/// The Cartesian position, and the grid's unit vectors there.
struct Frame {
  Frame(Geometry geometry, Position x) : position{x.x1, x.x2, x.x3} {
    const double phi = geometry == Geometry::polar ? x.x2 : x.x3;
    const Vector outward{std::cos(phi), std::sin(phi), 0};
    const Vector round{-std::sin(phi), std::cos(phi), 0};
    const auto meridional = [&](double radial, double vertical) {
      return Vector{radial * outward[0], radial * outward[1], vertical};
    };
    if (geometry == Geometry::cylindrical) {
      position = meridional(x.x1, x.x2);
      unit = {outward, Vector{0, 0, 1}, round};
    } else if (geometry == Geometry::polar) {
      position = meridional(x.x1, x.x3);
      unit = {outward, round, Vector{0, 0, 1}};
    } else if (geometry == Geometry::spherical) {
      position = meridional(x.x1 * std::sin(x.x2), x.x1 * std::cos(x.x2));
      unit = {meridional(std::sin(x.x2), std::cos(x.x2)),
              meridional(std::cos(x.x2), -std::sin(x.x2)), round};
    }
  }

  /// The grid's components of a Cartesian vector.
  Vector components(const Vector& v) const {
    Vector result{};
    for (int d = 0; d < 3; ++d)
      result[d] = unit[d][0] * v[0] + unit[d][1] * v[1] + unit[d][2] * v[2];
    return result;
  }
  double cylindrical_radius() const { return std::hypot(position[0], position[1]); }

  Vector position;
  std::array<Vector, 3> unit{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
};

}  // namespace halfmoon::testing
