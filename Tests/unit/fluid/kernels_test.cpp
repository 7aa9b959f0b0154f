// The Riemann solvers and the reconstructions, each on its own.
#include <gtest/gtest.h>

#include <random>

#include "Fluid/Riemann/riemann_rows.hpp"
#include "Fluid/model.hpp"
#include "Grid/reconstruction_rows.hpp"
#include "rig.hpp"

namespace halfmoon::testing {
namespace {

using fluid::Layout;
using enum RiemannSolver;

constexpr double heat_ratio = 1.4;
constexpr double sound_squared = 0.8;
using Flux = std::array<double, 8>;  // mass, momentum, energy, field

struct System {
  bool magnetic;
  bool isothermal;
  RiemannSolver solver;

  std::string name() const {
    return std::string(magnetic ? "MHD" : "HD") + (isothermal ? " isothermal" : "") + " solver " +
           std::to_string(static_cast<int>(solver));
  }
  double pressure(const Gas& gas) const { return isothermal ? gas.rho * sound_squared : gas.prs; }

  /// The flux as textbooks write it.
  Flux exact(const Gas& gas, int axis) const {
    const Vector b = magnetic ? gas.B : Vector{};
    const double total_pressure = pressure(gas) + norm(b) * norm(b) / 2;
    const double energy =
        gas.prs / (heat_ratio - 1) + (gas.rho * norm(gas.v) * norm(gas.v) + norm(b) * norm(b)) / 2;
    Flux flux{gas.rho * gas.v[axis]};
    flux[4] = (energy + total_pressure) * gas.v[axis];
    for (int c = 0; c < 3; ++c) {
      flux[1 + c] = flux[0] * gas.v[c] - b[axis] * b[c] + (c == axis ? total_pressure : 0);
      flux[4] -= b[axis] * b[c] * gas.v[c];
      flux[5 + c] = gas.v[axis] * b[c] - gas.v[c] * b[axis];
    }
    if (isothermal) flux[4] = 0;
    return flux;
  }

  Flux solve(const Gas& left, const Gas& right, int axis) const {
    const FluidConfig config{.magnetic = magnetic, .isothermal = isothermal};
    const Layout layout(config, {true, true, true});
    const Shape shape{{1, 1, 1}, {1, 0, 0}};
    Field states = Field::rows(shape, 8);
    Field fluxes = Field::rows(shape, 8);
    Field others = Field::rows(shape, 5);
    layout.set(states, {-1, 0, 0}, left);
    layout.set(states, {0, 0, 0}, right);
    others.row(0)[0] = left.B[axis];
    others.row(1)[0] = sound_squared;
    const fluid::RiemannRow row{axis,
                                {0, 1},
                                heat_ratio,
                                {states.row(0) - 1, states.pitch()},
                                rows_of(states),
                                others.row(0),
                                others.row(1),
                                others.row(2),
                                others.row(3)};
    fluid::speed_kernel(config)(row, others.row(4));
    fluid::flux_kernel(config, solver)(row, rows_of(fluxes));
    const Gas f = layout.get(fluxes, {0, 0, 0});
    return {f.rho, f.v[0], f.v[1], f.v[2], f.prs, f.B[0], f.B[1], f.B[2]};
  }
};

std::vector<System> all_systems() {
  std::vector<System> systems;
  for (const bool magnetic : {false, true}) {
    for (const bool isothermal : {false, true}) {
      for (const RiemannSolver solver : {tvdlf, hll, hllc, hlld, roe}) {
        if ((solver == hlld && !magnetic) || (solver == hllc && magnetic && isothermal)) continue;
        systems.push_back({magnetic, isothermal, solver});
      }
    }
  }
  return systems;
}

double mismatch(const Flux& a, const Flux& b) {
  double difference = 0;
  double size = 0;
  for (int n = 0; n < 8; ++n) {
    difference += std::abs(a[n] - b[n]);
    size += std::abs(b[n]);
  }
  return difference / size;
}

/// Calls `visit(left, right, axis)` for random pairs, among them the degenerate ones of MHD.
template <class Visit>
void for_random_pairs(Visit visit) {
  std::mt19937 random(7);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::uniform_real_distribution<double> unit(-1, 1);
  const auto draw = [&] {
    return Gas{std::exp(unit(random)),
               {unit(random), unit(random), unit(random)},
               std::exp(unit(random)),
               {unit(random), unit(random), unit(random)}};
  };
  for (int n = 0; n < 120; ++n) {
    const int axis = n % 3;
    Gas left = draw();
    Gas right = draw();
    const double normal = n % 4 == 0 ? 0 : 2 * left.B[axis];
    if (n % 5 == 0) left.B = right.B = {};
    left.B[axis] = right.B[axis] = normal;
    visit(left, right, axis);
  }
}

TEST(RiemannSolvers, GiveThePhysicalFluxBetweenEqualStates) {
  for (const System& system : all_systems()) {
    for_random_pairs([&](const Gas& gas, const Gas&, int axis) {
      ASSERT_LT(mismatch(system.solve(gas, gas, axis), system.exact(gas, axis)), 1e-13)
          << system.name();
    });
  }
}

// For Roe's solver this holds only if its waves add up to the exact jump of the flux.
TEST(RiemannSolvers, LookOnlyUpstreamInSupersonicFlow) {
  for (const System& system : all_systems()) {
    if (system.solver == tvdlf) continue;
    for_random_pairs([&](Gas left, Gas right, int axis) {
      for (const double drift : {15.0, -30.0}) {
        left.v[axis] += drift;
        right.v[axis] += drift;
        ASSERT_LT(
            mismatch(system.solve(left, right, axis), system.exact(drift > 0 ? left : right, axis)),
            1e-12)
            << system.name();
      }
    });
  }
}

TEST(RiemannSolvers, AreSymmetricUnderReflection) {
  for (const System& system : all_systems()) {
    for_random_pairs([&](const Gas& left, const Gas& right, int axis) {
      const auto mirrored = [&](Gas gas) {
        gas.v[axis] *= -1;
        gas.B[axis] *= -1;
        return gas;
      };
      Flux image = system.solve(mirrored(right), mirrored(left), axis);
      for (int n = 0; n < 8; ++n) image[n] *= n == 1 + axis ? 1 : -1;
      ASSERT_LT(mismatch(image, system.solve(left, right, axis)), 1e-11) << system.name();
    });
  }
}

TEST(RiemannSolvers, ResolveTheStationaryDiscontinuitiesThatTheyKnow) {
  for (const System& system : all_systems()) {
    const auto error = [&](const Gas& left, const Gas& right) {
      return mismatch(system.solve(left, right, 0), system.exact(left, 0));
    };
    const bool knows_contact = system.solver != tvdlf && system.solver != hll;
    if (!system.isothermal) {
      const double contact =
          error({1, {0, 0.3, 0}, 1, {0.5, 0.4, 0.2}}, {5, {0, 0.3, 0}, 1, {0.5, 0.4, 0.2}});
      EXPECT_EQ(contact < 1e-14, knows_contact) << system.name() << ": " << contact;
    }
    const double shear = error({1, {0, 0.3, 0.1}, 1}, {1, {0, -0.6, 0.5}, 1});
    EXPECT_EQ(shear < 1e-14, knows_contact) << system.name() << ": " << shear;
    if (system.magnetic) {
      const double rotation =
          error({4, {0.5, 0.5, 0}, 1, {1, 1, 0}}, {4, {0.5, 0, 0.5}, 1, {1, 0, 1}});
      EXPECT_EQ(rotation < 1e-14, system.solver == hlld || system.solver == roe)
          << system.name() << ": " << rotation;
    }
  }
}

TEST(RiemannSolvers, RoeKeepsAStandingShockButNotItsReverse) {
  const System system{false, false, roe};
  const double speed = 2 * std::sqrt(heat_ratio);  // Mach 2
  const Gas upstream{1, {speed, 0, 0}, 1};
  const Gas downstream{8.0 / 3, {speed * 3 / 8, 0, 0}, 4.5};
  EXPECT_LT(mismatch(system.solve(upstream, downstream, 0), system.exact(upstream, 0)), 1e-14);
  EXPECT_GT(mismatch(system.solve(downstream, upstream, 0), system.exact(upstream, 0)), 1e-2);
}

struct Method {
  Reconstruction reconstruction;
  Limiter limiter;
  double order;  ///< in the mean over a sine wave
  double overshoot;
};

const std::array<Method, 10> methods{{{Reconstruction::flat, Limiter::mc, 1, 0},
                                      {Reconstruction::linear, Limiter::minmod, 2, 0},
                                      {Reconstruction::linear, Limiter::van_albada, 2, 0},
                                      {Reconstruction::linear, Limiter::ospre, 2, 0},
                                      {Reconstruction::linear, Limiter::umist, 2, 0},
                                      {Reconstruction::linear, Limiter::van_leer, 2, 0},
                                      {Reconstruction::linear, Limiter::mc, 2, 0},
                                      {Reconstruction::weno3, Limiter::mc, 3, 1e-3},
                                      {Reconstruction::limo3, Limiter::mc, 3, 0},
                                      {Reconstruction::parabolic, Limiter::mc, 4, 0}}};

/// The values on the lower (0) and upper (1) faces, given the mean between two edges.
Field face_values(const Method& method, const GridConfig& grid,
                  const std::function<double(double, double)>& mean) {
  const Mesh mesh(grid);
  const Stencils stencils(mesh);
  Field cells(mesh.shape(), 1);
  Field faces(mesh.shape(), 2);
  for_each_cell(mesh.shape().with_ghosts(), [&](Index cell) {
    cells(0, cell) = mean(mesh.axis(0).edge[cell[0]], mesh.axis(0).edge[cell[0] + 1]);
  });
  const Rows rows = rows_of(faces);
  reconstruction_kernel(method.reconstruction, method.limiter)(
      {0, {0, grid.cells(0)}, rows_of(cells), 1, stencils.row(0, 0, 0), rows, rows.from(1)}, 0, 1);
  return faces;
}

GridConfig line_of(int cells) {
  Rig rig;
  rig.periodic(0, cells);
  return rig.grid;
}

double mean_of_sine(double from, double to) {
  return 1 + 0.1 * (std::cos(2 * pi * from) - std::cos(2 * pi * to)) / (2 * pi * (to - from));
}

TEST(Reconstructions, ConvergeAtTheirDesignOrder) {
  for (const Method& method : methods) {
    const auto error = [&](int cells) {
      const Field faces = face_values(method, line_of(cells), mean_of_sine);
      double sum = 0;
      for (int i = 0; i < cells; ++i) {
        for (const int upper : {0, 1}) {
          sum += std::abs(faces.row(upper)[i] - 1 - 0.1 * std::sin(2 * pi * (i + upper) / cells));
        }
      }
      return sum / cells;
    };
    EXPECT_NEAR(std::log2(error(128) / error(256)), method.order, 0.15) << &method - methods.data();
  }
}

double staircase(double from, double /*to*/) {
  return from < 0.3 ? 1 : (from < 0.34 ? 1.7 : (from < 0.6 ? 2 : 0.01));
}

TEST(Reconstructions, MakeNoNewExtremaAtJumps) {
  for (const Method& method : methods) {
    const Field faces = face_values(method, line_of(32), staircase);
    for (int i = 0; i < 32; ++i) {
      for (const int upper : {0, 1}) {
        const auto [low, high] =
            std::minmax({staircase((i + upper - 1) / 32.0, 0), staircase((i + upper) / 32.0, 0)});
        EXPECT_GE(faces.row(upper)[i], low * (1 - method.overshoot - 1e-14));
        EXPECT_LE(faces.row(upper)[i], high * (1 + method.overshoot + 1e-14));
      }
    }
  }
}

TEST(Reconstructions, DoNotDependOnTheUnits) {
  const auto rough = [](double from, double to) {
    return staircase(from, to) * mean_of_sine(from, to);
  };
  for (const Method& method : methods) {
    const Field plain = face_values(method, line_of(32), rough);
    for (const double unit : {1e-200, 1e200}) {
      const Field scaled = face_values(
          method, line_of(32), [&](double from, double to) { return unit * rough(from, to); });
      for (int i = 0; i < 32; ++i) EXPECT_NEAR(scaled.row(1)[i] / unit, plain.row(1)[i], 1e-12);
    }
  }
}

TEST(Reconstructions, AreExactForAStraightLineOnAStretchedSphericalGrid) {
  Rig rig(Geometry::spherical);
  rig.axis(0, 12, 1, 3, BoundaryKind::outflow, BoundaryKind::outflow, 1.15);
  const auto centroid = [](double a, double b) {
    return 0.75 * (std::pow(b, 4) - std::pow(a, 4)) / (std::pow(b, 3) - std::pow(a, 3));
  };
  for (const Method& method : methods) {
    if (method.order < 2) continue;
    const Field faces = face_values(method, rig.grid, centroid);
    for (int i = 0; i < 12; ++i) {
      EXPECT_NEAR(faces.row(0)[i], rig.grid.edges[0][i], 1e-11);
      EXPECT_NEAR(faces.row(1)[i], rig.grid.edges[0][i + 1], 1e-11);
    }
  }
}

}  // namespace
}  // namespace halfmoon::testing
