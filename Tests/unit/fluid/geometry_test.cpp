// What must hold in every geometry: conservation, ∇·B = 0, and flows that the grid does not fit.
#include <gtest/gtest.h>

#include "rig.hpp"

namespace halfmoon::testing {
namespace {

using enum BoundaryKind;
using enum Geometry;

struct Domain {
  const char* name;
  Geometry geometry;
  std::function<void(Rig&)> lay_out;

  Rig rig() const {
    Rig result(geometry);
    lay_out(result);
    return result;
  }
};

/// Domains from which nothing escapes, most of them stretched.
std::vector<Domain> closed_domains() {
  return {
      {"x y", cartesian, [](Rig& r) { r.walled(0, 13, 0, 1, 1.05), r.periodic(1, 10); }},
      {"x z", cartesian, [](Rig& r) { r.periodic(0, 16), r.walled(2, 9, 0, 1, 0.95); }},
      {"x y z", cartesian, [](Rig& r) { r.periodic(0, 9), r.periodic(1, 21), r.periodic(2, 6); }},
      {"R z", cylindrical,
       [](Rig& r) { r.axis(0, 12, 0, 1, axisymmetric, reflective, 1.03), r.walled(1, 10, -1, 1); }},
      {"R phi", polar, [](Rig& r) { r.walled(0, 12, 0.5, 2, 1.1), r.periodic(1, 16, 2 * pi); }},
      {"R z, polar", polar, [](Rig& r) { r.walled(0, 12, 0.5, 2), r.walled(2, 9, -1, 1, 1.1); }},
      {"R phi z with the axis", polar,
       [](Rig& r) {
         r.axis(0, 8, 0, 1, polaraxis, reflective), r.periodic(1, 8, 2 * pi), r.walled(2, 6, -1, 1);
       }},
      {"r theta", spherical,
       [](Rig& r) {
         r.walled(0, 12, 0.5, 2, 1.1), r.axis(1, 12, 0, pi, axisymmetric, axisymmetric);
       }},
      {"r theta from the origin", spherical,
       [](Rig& r) { r.walled(0, 10, 0, 1), r.axis(1, 8, 0, pi / 2, axisymmetric, reflective); }},
      {"r theta phi", spherical,
       [](Rig& r) {
         r.walled(0, 9, 0.5, 2, 1.1), r.walled(1, 8, 1, 2, 1.05), r.periodic(2, 10, 2 * pi);
       }},
      {"r theta phi with the axis", spherical, [](Rig& r) {
         r.walled(0, 6, 0.5, 2), r.axis(1, 8, 0, pi, polaraxis, polaraxis),
             r.periodic(2, 8, 2 * pi);
       }}};
}

/// A smooth state without symmetries that is regular on the axis.
Gas stirred(const Rig& rig, Position x) {
  const Frame frame(rig.grid.geometry, x);
  const auto [a, b, c] = frame.position;
  const double k = rig.grid.geometry == cartesian ? 2 * pi : 2;
  Gas gas{.rho = 1 + 0.3 * std::sin(k * (a + b + c)), .prs = 1 + 0.4 * std::cos(k * (a - c))};
  gas.v = frame.components({0.3 * std::sin(k * b), 0.5 * std::sin(k * a), 0.2 * std::sin(k * a)});
  gas.A = frame.components({0.3 * std::sin(k * b) / k, 0.4 * std::sin(k * a) * std::cos(k * c) / k,
                            0.3 * std::cos(k * (a + b)) / k});
  gas.B = frame.components({0, 0.2 * std::sin(k * a), 0.1});
  gas.tracers[0] = a + c > 0.4 ? 1 : 0;
  return gas;
}

TEST(Geometries, ConserveMassEnergyTracersAndAngularMomentum) {
  for (const Domain& domain : closed_domains()) {
    for (const bool with_forces : {false, true}) {
      SCOPED_TRACE(std::string(domain.name) + (with_forces ? ", with forces" : ""));
      Rig rig = domain.rig();
      const int phi = azimuthal_axis(domain.geometry);
      const double omega = with_forces && phi >= 0 ? 0.7 : 0;
      const auto potential = [&](Position x) {
        const Frame frame(domain.geometry, x);
        const double radius = phi >= 0 ? frame.cylindrical_radius() : std::sin(2 * pi * x.x1);
        return with_forces ? 0.3 * radius * radius + 0.1 * std::cos(2 * pi * frame.position[2]) : 0;
      };
      rig.config.tracers = 1;
      rig.config.potential = rig.config.rotating_frame = true;
      rig.hooks.potential = potential;
      rig.hooks.frame_rotation = omega;
      rig.start([&](Position x) { return stirred(rig, x); });

      const auto totals = [&] {
        const auto radius = [&](Position x) {
          return Frame(domain.geometry, x).cylindrical_radius();
        };
        return std::array{
            rig.integral(density_of),
            rig.integral([](Position, const Gas& gas) { return gas.rho * gas.tracers[0]; }),
            rig.matter->total_energy() + rig.integral([&](Position x, const Gas& gas) {
              return gas.rho * (potential(x) - std::pow(omega * radius(x), 2) / 2);
            }),
            rig.integral([&](Position x, const Gas& gas) {
              return phi < 0 ? 0 : gas.rho * radius(x) * (gas.v[phi] + omega * radius(x));
            })};
      };
      const auto before = totals();
      rig.steps(25);
      const auto after = totals();
      for (int n = 0; n < 4; ++n) EXPECT_NEAR(after[n], before[n], 2e-14 * before[2]) << n;
      EXPECT_LE(
          rig.largest([](Position, const Gas& gas) { return std::abs(gas.tracers[0] - 0.5); }),
          0.5 + 1e-12);
    }
  }
}

TEST(Geometries, ConserveAngularMomentumWithViscosityAndAField) {
  // The field stays away from the walls, which rotate with the gas and so feel no stress.
  Rig rig(spherical);
  rig.walled(0, 40, 1, 3);
  rig.walled(1, 40, 0.6, 2.6);
  rig.periodic(2, 4, 2 * pi);
  rig.magnetise();
  rig.config.vector_potential = rig.config.viscosity = true;
  rig.hooks.kinematic_viscosity = [](Position x) {
    return std::hypot(x.x1 - 2, x.x2 - 1.6) < 0.5 ? 0.02 : 0;
  };
  rig.start([](Position x) {
    const double bump = std::max(0.25 - std::hypot(x.x1 - 2, x.x2 - 1.6), 0.0);
    return Gas{.rho = 1, .v = {0, 0, 0.2 + bump}, .prs = 1, .A = {bump * std::sin(x.x3), 0, bump}};
  });
  const auto spin = [](Position x, const Gas& g) { return g.rho * g.v[2] * x.x1 * std::sin(x.x2); };
  const double before = rig.integral(spin);
  const double energy = rig.matter->total_energy();
  rig.steps(8);
  EXPECT_NEAR(rig.integral(spin) / before, 1, 1e-13);
  EXPECT_NEAR(rig.matter->total_energy() / energy, 1, 1e-13);
}

TEST(Geometries, KeepTheFieldSolenoidalWithEveryAverage) {
  using enum EmfAverage;
  for (const Domain& domain : closed_domains()) {
    for (const EmfAverage average :
         {arithmetic, contact, uct0, flux, uct_hll, uct_hlld, uct_gforce}) {
      SCOPED_TRACE(domain.name + (", average " + std::to_string(static_cast<int>(average))));
      Rig rig = domain.rig();
      if (rig.grid.boundaries[1] == reflective) rig.grid.boundaries[1] = outflow;
      rig.magnetise(average);
      rig.config.vector_potential = true;
      rig.start([&](Position x) { return stirred(rig, x); });
      const Vector before = rig.matter->gas_at({2, 0, 0}).B;
      rig.steps(12);
      EXPECT_LT(rig.fluid->divergence_error(), 2e-14);
      EXPECT_GT(distance(rig.matter->gas_at({2, 0, 0}).B, before), 1e-5);
    }
  }
}

TEST(Geometries, KeepUniformGasAtRest) {
  for (const Domain& domain : closed_domains()) {
    Rig rig = domain.rig();
    rig.scheme.reconstruction = Reconstruction::parabolic;
    rig.start([](Position) { return Gas{.rho = 2, .prs = 3}; });
    rig.steps(10);
    EXPECT_LT(rig.largest([](Position, const Gas& gas) { return norm(gas.v); }), 1e-13)
        << domain.name;
  }
}

/// The mean error of a uniform, magnetised wind that blows through a curved grid, and the largest.
std::array<double, 2> wind_error(Geometry geometry, int cells, bool across_axis) {
  const Vector wind = across_axis ? Vector{0.6, -0.3, 0.4} : Vector{0, 0, 0.5};
  const Vector field = across_axis ? Vector{0.2, 0.5, -0.4} : Vector{0, 0, 0.7};
  const auto exact = [&](Position x) {
    const Frame frame(geometry, x);
    const Vector& r = frame.position;
    return Gas{1, frame.components(wind), 1, frame.components(field),
               frame.components({(field[1] * r[2] - field[2] * r[1]) / 2,
                                 (field[2] * r[0] - field[0] * r[2]) / 2,
                                 (field[0] * r[1] - field[1] * r[0]) / 2})};
  };
  Rig rig(geometry);
  const BoundaryKind on_axis = across_axis ? polaraxis : axisymmetric;
  if (geometry == spherical) {
    rig.axis(0, cells / 2, 1, 2, userdef, userdef);
    rig.axis(1, cells, 0, pi, on_axis, on_axis);
  } else {
    rig.axis(0, cells, 0, 1, on_axis, userdef);
    rig.axis(geometry == polar ? 2 : 1, 4, -1, 1, userdef, userdef);
  }
  if (across_axis) rig.periodic(azimuthal_axis(geometry), cells, 2 * pi);
  rig.magnetise();
  rig.grid.ghosts = 2;
  rig.config.vector_potential = true;
  rig.hooks.boundary = [&](const Ghost& ghost, const Gas&) { return exact(ghost.x); };
  rig.start(exact);
  rig.run_to(0.15);
  const auto error = [&](Position x, const Gas& gas) {
    return std::abs(gas.rho - 1) + distance(gas.v, exact(x).v) + distance(gas.B, exact(x).B);
  };
  return {rig.mean(error), rig.largest(error)};
}

TEST(Geometries, CarryAUniformWindAlongTheAxis) {
  EXPECT_LT(wind_error(cylindrical, 16, false)[1], 1e-13);
  EXPECT_LT(wind_error(polar, 16, false)[1], 1e-13);
  const double coarse = wind_error(spherical, 24, false)[0];
  EXPECT_LT(coarse, 3e-3);
  EXPECT_GT(coarse / wind_error(spherical, 48, false)[0], 3.3);
}

TEST(Geometries, CarryAUniformWindAcrossThePolarAxis) {
  for (const Geometry geometry : {polar, spherical}) {
    const auto coarse = wind_error(geometry, 12, true);
    const auto fine = wind_error(geometry, 24, true);
    EXPECT_GT(coarse[0] / fine[0], 3);
    EXPECT_LT(fine[0], 0.015);
    EXPECT_LT(fine[1], 0.7 * coarse[1]);
  }
}

TEST(Geometries, AgreeOnAFlowSeenFromARotatingFrame) {
  for (const Geometry geometry : {cartesian, polar, spherical}) {
    // Gas that is at rest in the inertial frame, but for a uniform expansion: ρ = (1 + t/5)⁻³.
    const double omega = 0.8;
    const auto exact = [&](Position x, double time) {
      const Frame frame(geometry, x);
      const auto [a, b, c] = frame.position;
      const double rate = 1 / (5 + time);
      const double rho = std::pow(1 + time / 5, geometry == spherical ? -3 : -2);
      return Gas{rho,
                 frame.components({rate * a + omega * b, rate * b - omega * a,
                                   geometry == spherical ? rate * c : 0}),
                 0.1 * std::pow(rho, 5.0 / 3.0)};
    };
    Rig rig(geometry);
    rig.axis(0, 32, 1, 2, userdef, userdef);
    rig.axis(1, 32, 0.8, 1.6, userdef, userdef);
    rig.config.rotating_frame = true;
    rig.hooks.frame_rotation = omega;
    rig.hooks.boundary = [&](const Ghost& ghost, const Gas&) { return exact(ghost.x, ghost.time); };
    rig.start([&](Position x) { return exact(x, 0); });
    rig.run_to(0.5);
    EXPECT_LT(rig.mean([&](Position x, const Gas& gas) {
      const Gas expected = exact(x, rig.time);
      return distance(gas.v, expected.v) + std::abs(gas.prs / expected.prs - 1);
    }),
              1.5e-3)
        << static_cast<int>(geometry);
  }
}

TEST(Geometries, GiveTheViscousForceAndHeatingOfAKnownFlow) {
  // v = (y², z², x²) + x r has ∇²v = (2, 2, 2) + (2, 0, 0) and ∇·v = 4x.
  constexpr double mu = 0.3;
  constexpr double zeta = 0.2;
  const Vector force{4 * mu + 4 * (zeta + mu / 3), 2 * mu, 2 * mu};
  const auto heating = [&](const Vector& r) {
    const auto [x, y, z] = r;
    const double strain = 6 * x * x + (9 * y * y + 4 * z * z + std::pow(2 * x + z, 2)) / 2;
    return 2 * mu * strain + (zeta - 2 * mu / 3) * 16 * x * x;
  };
  for (const Geometry geometry : {cartesian, polar, spherical}) {
    const auto flow = [&](Position position) {
      const Frame frame(geometry, position);
      const auto [x, y, z] = frame.position;
      return Gas{1, frame.components({y * y + x * x, z * z + x * y, x * x + x * z}), 1};
    };
    constexpr double dt = 1e-8;
    const auto after_a_step = [&](double strength, Rig& rig) {
      for (int d = 0; d < 3; ++d) rig.axis(d, 10, 0.9, 1.1, userdef, userdef);
      rig.config.viscosity = true;
      rig.scheme.time_stepping = TimeStepping::euler;
      rig.hooks.viscosity = [=](Position, const Gas&, double) {
        return Viscosity{strength * mu, strength * zeta};
      };
      rig.hooks.boundary = [&](const Ghost& ghost, const Gas&) { return flow(ghost.x); };
      rig.start(flow);
      rig.fluid->advance(0, dt);
      return rig.matter->gas_at({5, 4, 6});
    };
    Rig with(geometry);
    Rig without(geometry);
    const Gas viscous = after_a_step(1, with);
    const Gas inviscid = after_a_step(0, without);
    const Frame frame(geometry, with.mesh->centre({5, 4, 6}));
    for (int d = 0; d < 3; ++d) {
      EXPECT_NEAR((viscous.v[d] - inviscid.v[d]) / dt, frame.components(force)[d], 3e-3);
    }
    EXPECT_NEAR(1.5 * (viscous.prs - inviscid.prs) / dt / heating(frame.position), 1, 3e-3);
  }
}

}  // namespace
}  // namespace halfmoon::testing
