// The viscous stress at axes, at the origin and at walls, against exact flows and conservation.
#include <gtest/gtest.h>

#include "rig.hpp"

namespace halfmoon::testing {
namespace {

using enum BoundaryKind;
using enum Geometry;

/// A Cartesian velocity at a Cartesian position.
using Flow = std::function<Vector(const Vector&)>;
using LayOut = std::function<void(Rig&)>;

Rig viscous_rig(Geometry geometry, const LayOut& lay_out, double viscosity) {
  Rig rig(geometry);
  rig.grid.ghosts = 2;
  rig.config.viscosity = true;
  rig.hooks.kinematic_viscosity = [=](Position) { return viscosity; };
  lay_out(rig);
  return rig;
}

/// Lays out the grid, and frees its reflective sides of stress.
LayOut slipping(const LayOut& lay_out) {
  return [=](Rig& rig) {
    lay_out(rig);
    for (int n = 0; n < 6; ++n) rig.grid.free_slip[n] = rig.grid.boundaries[n] == reflective;
  };
}

/// Cells that widen and narrow again in each half of the circle.
void uneven_circle(Rig& rig, int axis, int cells) {
  rig.periodic(axis, cells, 2 * pi);
  for (double& edge : rig.grid.edges[axis]) edge += 0.2 * (1 - std::cos(2 * edge + 0.5));
}

/// Cells start with the values at their centroids, and a ghost has to match those beside it.
Position in_line_with_centroids(const Mesh& mesh, Position midpoint) {
  const auto along = [&](int d) {
    const Axis& x = mesh.axis(d);
    int n = -2;
    while (x.centre[n] < midpoint[d]) ++n;
    const bool is_outside = x.offset + n < 0 || x.offset + n >= mesh.config().cells(d);
    const bool is_given = is_outside && mesh.config().boundary(side_of(d, n > 0)) == userdef;
    return is_given ? midpoint[d] : x.centroid[n];
  };
  return {along(0), along(1), along(2)};
}

/// Starts with the flow, and holds it on the `userdef` sides.
void start(Rig& rig, const Flow& flow, double pressure = 1) {
  const auto gas = [flow, pressure, geometry = rig.grid.geometry](Position x) {
    const Frame frame(geometry, x);
    return Gas{1, frame.components(flow(frame.position)), pressure};
  };
  rig.hooks.boundary = [&rig, gas](const Ghost& ghost, const Gas&) {
    return gas(in_line_with_centroids(*rig.mesh, ghost.x));
  };
  rig.start(gas);
}

Vector along_axis(const Vector& r) { return {-0.5 * r[1], 0.5 * r[0], 0.3}; }
Vector spin(const Vector& r) { return {-0.5 * r[1], 0.5 * r[0], 0}; }
Vector tumble(const Vector& r) {
  return {0.2 * r[2] - 0.5 * r[1], 0.5 * r[0] - 0.4 * r[2], 0.4 * r[1] - 0.2 * r[0]};
}
/// Translation, rotation and uniform expansion, none of which has a shear stress.
Vector unsheared(const Vector& r) {
  const Vector turn = tumble(r);
  return {0.3 + turn[0] + 0.1 * r[0], -0.2 + turn[1] + 0.1 * r[1], 0.4 + turn[2] + 0.1 * r[2]};
}

struct Case {
  const char* name;
  Geometry geometry;
  LayOut lay_out;
  Flow flow = {};
};

struct Rates {
  double force = 0;
  double heat = 0;
};

/// The most that a unit viscosity does to any of this rank's cells, once `begin` has started a rig.
Rates viscous_rates(Geometry geometry, const LayOut& lay_out,
                    const std::function<void(Rig&)>& begin) {
  constexpr double dt = 1e-5;
  std::array rigs{viscous_rig(geometry, lay_out, 1), viscous_rig(geometry, lay_out, 0)};
  for (Rig& rig : rigs) {
    rig.scheme.time_stepping = TimeStepping::euler;
    begin(rig);
    rig.fluid->advance(0, dt);
  }
  Rates most;
  for_each_cell(rigs[0].mesh->interior(), [&](Index cell) {
    const Gas with = rigs[0].matter->gas_at(cell);
    const Gas without = rigs[1].matter->gas_at(cell);
    most.force = std::max(most.force, distance(with.v, without.v) / dt);
    most.heat = std::max(most.heat, 1.5 * std::abs(with.prs - without.prs) / dt);
  });
  return most;
}

void expect_no_stress(const Case& one) {
  const Rates rates =
      viscous_rates(one.geometry, one.lay_out, [&](Rig& rig) { start(rig, one.flow); });
  EXPECT_LT(rates.force, 1e-9) << one.name;  // round-off over the length of the step
  EXPECT_LT(rates.heat, 1e-9) << one.name;
}

TEST(ParallelViscosity, LeavesRigidMotionAloneAtAxesAndTheOrigin) {
  const auto open = [](Rig& r, int d, double begin) { r.axis(d, 9, begin, 2, userdef, userdef); };
  const auto from_zero = [](Rig& r, BoundaryKind kind) { r.axis(0, 9, 0, 1, kind, userdef, 1.1); };
  const auto poles = [](Rig& r, BoundaryKind kind) { r.axis(1, 9, 0, pi, kind, kind, 1.1); };
  const std::vector<Case> cases{
      {"R z", cylindrical, [&](Rig& r) { from_zero(r, axisymmetric), open(r, 1, -1); }, along_axis},
      {"R phi", polar, [&](Rig& r) { from_zero(r, polaraxis), uneven_circle(r, 1, 12); },
       [](const Vector& r) {
         return Vector{0.3 - r[1], r[0] - 0.2, 0.1};
       }},
      {"R phi z", polar,
       [&](Rig& r) { from_zero(r, polaraxis), r.periodic(1, 8, 2 * pi), open(r, 2, -1); },
       unsheared},
      {"R phi z, mirrored axis", polar,
       [&](Rig& r) { from_zero(r, axisymmetric), r.periodic(1, 8, 2 * pi), open(r, 2, -1); },
       unsheared},
      {"r theta", spherical, [&](Rig& r) { open(r, 0, 1), poles(r, axisymmetric); }, along_axis},
      {"r theta, origin", spherical,
       [&](Rig& r) { from_zero(r, reflective), poles(r, axisymmetric); }, along_axis},
      {"r theta phi", spherical,
       [&](Rig& r) { open(r, 0, 1), poles(r, polaraxis), uneven_circle(r, 2, 12); }, unsheared},
      {"r theta phi, mirrored axis", spherical,
       [&](Rig& r) { open(r, 0, 1), poles(r, axisymmetric), r.periodic(2, 8, 2 * pi); }, unsheared},
      {"r theta phi, nearly to the pole", spherical,
       [&](Rig& r) { open(r, 0, 1), open(r, 1, 0.01), r.periodic(2, 8, 2 * pi); }, unsheared},
      {"r theta phi, origin", spherical,
       [&](Rig& r) { from_zero(r, reflective), poles(r, polaraxis), r.periodic(2, 4, 2 * pi); },
       unsheared}};
  for (const Case& one : cases) expect_no_stress(one);
}

TEST(Viscosity, ConvergesAtThePoleWhereAHookGivesUniformFlowAtMidpoints) {
  const auto wind = [](Position x) {
    return Gas{1, Frame(spherical, x).components({1e-3, 0, 0}), 1e-6};
  };
  const auto rates = [&](int n) {
    const auto cap = [&](Rig& r) {
      r.axis(0, 4, 1, 1.2, userdef, userdef), r.axis(1, n, 0, pi / 2, polaraxis, reflective);
      r.periodic(2, n, 2 * pi);
    };
    return viscous_rates(spherical, cap, [&](Rig& rig) {
      rig.hooks.boundary = [&](const Ghost& ghost, const Gas&) { return wind(ghost.x); };
      rig.start(wind);
    });
  };
  // The ghosts are out of line by Δθ/6, which gives a force of first order and heat of second.
  const Rates coarse = rates(16);
  const Rates fine = rates(32);
  EXPECT_GT(std::log2(coarse.force / fine.force), 0.8);
  EXPECT_GT(std::log2(coarse.heat / fine.heat), 1.6);
}

TEST(Viscosity, ConvergesInEveryCellForAShearThatBlowsAcrossTheAxis) {
  // The stress is uniform, so the flow is steady. It is slow and cold, so viscosity alone counts.
  constexpr double speed = 1e-6;
  const Flow flow = [](const Vector& r) {
    return Vector{speed * (0.3 + 0.4 * r[1] + 0.2 * r[2]), 0, 0};
  };
  for (const Geometry geometry : {polar, spherical}) {
    const auto error = [&](int n) {
      const auto lay_out = [&](Rig& r) {
        r.axis(geometry == polar ? 0 : 1, n, 0, 1, polaraxis, userdef);
        r.axis(geometry == polar ? 2 : 0, n / 2, 1, 2, userdef, userdef);
        r.periodic(azimuthal_axis(geometry), 2 * n, 2 * pi);
      };
      Rig rig = viscous_rig(geometry, lay_out, 1);
      start(rig, flow, 1e-6);
      rig.run_to(0.03);
      double most = 0;
      for_each_cell(rig.mesh->interior(), [&](Index cell) {
        const Frame frame(geometry, rig.mesh->centroid(cell));
        const Vector exact = frame.components(flow(frame.position));
        most = std::max(most, distance(rig.matter->gas_at(cell).v, exact) / speed);
      });
      return most;
    };
    const double coarse = error(6);
    const double fine = error(12);
    // Second order, less the logarithm that errors of the innermost ring bring.
    EXPECT_GT(std::log2(coarse / fine), 1.5) << coarse << " " << fine;
  }
}

/// Closed domains, each with a rigid motion that its walls allow.
std::vector<Case> walled_domains() {
  const auto circle = [](Rig& r, int d) { r.periodic(d, 8, 2 * pi); };
  const auto shell = [](Rig& r) { r.walled(0, 9, 0.5, 2, 1.1); };
  return {
      {"x y", cartesian, [](Rig& r) { r.walled(0, 9, 0, 1, 1.1), r.walled(1, 8, 0, 1); },
       [](const Vector&) {
         return Vector{0, 0, 1};
       }},
      {"R", polar, shell, along_axis},
      {"R z", cylindrical, [=](Rig& r) { shell(r), r.walled(1, 8, -1, 1); }, spin},
      {"R phi z", polar, [=](Rig& r) { shell(r), uneven_circle(r, 1, 10), r.walled(2, 6, -1, 1); },
       spin},
      {"r theta", spherical, [=](Rig& r) { shell(r), r.walled(1, 9, 0.6, 2, 1.1); }, spin},
      {"r theta phi", spherical,
       [=](Rig& r) { shell(r), r.walled(1, 9, 0.6, 2, 1.1), circle(r, 2); }, spin},
      {"r theta phi with the axis", spherical,
       [=](Rig& r) { shell(r), r.axis(1, 8, 0, pi, polaraxis, polaraxis), circle(r, 2); }, tumble}};
}

TEST(ParallelViscosity, LeavesRigidMotionAloneAtFreeSlipWalls) {
  for (Case one : walled_domains()) {
    one.lay_out = slipping(one.lay_out);
    expect_no_stress(one);
  }
}

TEST(ParallelViscosity, ConservesEnergyAndAngularMomentumBetweenFreeSlipWalls) {
  const Flow stirred = [](const Vector& r) {
    return Vector{0.2 * std::sin(3 * r[2]) - 0.3 * r[1], 0.3 * r[0] + 0.2 * std::sin(2 * r[0]),
                  0.2 * std::cos(2 * r[0] + r[1])};
  };
  for (const Case& one : walled_domains()) {
    SCOPED_TRACE(one.name);
    // In a box, it is the momentum along the walls that stays.
    const int phi = azimuthal_axis(one.geometry);
    const auto momentum = [&](Position x, const Gas& gas) {
      return gas.rho *
             (phi < 0 ? gas.v[2] : gas.v[phi] * Frame(one.geometry, x).cylindrical_radius());
    };
    const auto changes = [&](const LayOut& lay_out) {
      Rig rig = viscous_rig(one.geometry, lay_out, 1);  // so that viscosity sets the time step
      start(rig, stirred);
      const std::array before{rig.integral(momentum), rig.matter->total_energy()};
      rig.steps(100);
      return std::array{std::abs(rig.integral(momentum) / before[0] - 1),
                        std::abs(rig.matter->total_energy() / before[1] - 1)};
    };
    for (const double change : changes(slipping(one.lay_out))) EXPECT_LT(change, 1e-13);
    if (phi >= 0) {
      EXPECT_GT(changes(one.lay_out)[0], 1e-3) << "a reflective wall exerts a torque";
    }
  }
}

TEST(Viscosity, DampsTheSlowestTwistOfAFreeSlipBallAtSecondOrder) {
  // v_φ = j₁(kr) sin θ exp(-νk²t) has no stress at r = 1 if j₂(k) = 0.
  constexpr double k = 5.763459196894550;
  constexpr double viscosity = 0.1;
  constexpr double amplitude = 1e-6;
  const auto exact = [](Position x, double time) {
    const double z = k * x.x1;
    return amplitude * (std::sin(z) / z - std::cos(z)) / z * std::sin(x.x2) *
           std::exp(-viscosity * k * k * time);
  };
  const auto error = [&](int cells) {
    const auto ball = [&](Rig& r) {
      r.walled(0, cells, 0, 1), r.axis(1, cells / 4, 0, pi / 2, axisymmetric, reflective);
    };
    Rig rig = viscous_rig(spherical, slipping(ball), viscosity);
    rig.start([&](Position x) { return Gas{1, {0, 0, exact(x, 0)}, 1e-4}; });
    rig.run_to(0.1);
    double most = 0;
    for_each_cell(rig.mesh->interior(), [&](Index cell) {
      const double expected = exact(rig.mesh->centroid(cell), rig.time);
      most = std::max(most, std::abs(rig.matter->gas_at(cell).v[2] - expected) / amplitude);
    });
    return most;
  };
  const double coarse = error(12);
  const double fine = error(24);
  EXPECT_GT(std::log2(coarse / fine), 1.7) << coarse << " " << fine;
}

TEST(ParallelViscosity, ConservesMomentumOnAStretchedPeriodicGrid) {
  Rig rig = viscous_rig(
      cartesian, [](Rig& r) { r.axis(0, 12, 0, 1, periodic, periodic, 1.1); }, 0.1);
  rig.start([](Position x) { return Gas{1, {0, 1 + std::sin(2 * pi * x.x1), 0}, 1}; });
  const auto momentum = [](Position, const Gas& gas) { return gas.rho * gas.v[1]; };
  const std::array before{rig.integral(momentum), rig.matter->total_energy()};
  rig.steps(20);
  EXPECT_NEAR(rig.integral(momentum), before[0], 1e-14);
  EXPECT_NEAR(rig.matter->total_energy(), before[1], 1e-14);
}

}  // namespace
}  // namespace halfmoon::testing
