#include "Fluid/Diffusion/diffusive_terms.hpp"

#include <gtest/gtest.h>

#include "Fluid/ghosts.hpp"
#include "fluid/rig.hpp"

namespace halfmoon::testing {
namespace {

void start_wedge(Rig& rig, bool viscous) {
  rig.grid.geometry = Geometry::spherical;
  rig.walled(0, 9, 1, 2);
  rig.walled(1, 7, 1, 2);
  rig.periodic(2, 6);
  rig.scheme.time_stepping = TimeStepping::euler;
  rig.config.viscosity = viscous;
  if (viscous) rig.hooks.kinematic_viscosity = [](Position x) { return 0.1 * x.x1; };
  rig.start([](Position x) {
    const double wave = std::sin(3 * x.x1 + 2 * x.x2) * std::cos(2 * M_PI * x.x3);
    return Gas{.rho = 1 + 0.2 * wave, .v = {0.1 * wave, -0.2 * wave, x.x1 * wave}, .prs = 1};
  });
}

/// Momentum and total energy, where a field of rates has them.
std::array<double, 5> conserved(const Gas& gas) {
  const double energy = 1.5 * gas.prs + gas.rho * std::pow(norm(gas.v), 2) / 2;
  return {gas.rho, gas.rho * gas.v[0], gas.rho * gas.v[1], gas.rho * gas.v[2], energy};
}

TEST(DiffusiveTerms, AreWhatViscosityAddsToAnEulerStep) {
  Rig viscous;
  Rig ideal;
  start_wedge(viscous, true);
  start_wedge(ideal, false);
  const Mesh& mesh = *viscous.mesh;
  const fluid::Model model(viscous.config, viscous.scheme, mesh, viscous.hooks);
  Field state = viscous.matter->gas();
  fluid::Flags flags(mesh.shape());
  fluid::Ghosts(model).fill(state, flags, 0);
  Field rates(mesh.shape(), model.layout.centred_count);
  fluid::DiffusiveTerms(model, {.viscosity = true}).evaluate(state, 0, rates);

  constexpr double dt = 1e-3;
  viscous.fluid->advance(0, dt);
  ideal.fluid->advance(0, dt);
  double largest = 0;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const auto with = conserved(viscous.matter->gas_at(cell));
    const auto without = conserved(ideal.matter->gas_at(cell));
    for (int n = 0; n < 5; ++n) {
      EXPECT_NEAR(rates(n, cell), (with[n] - without[n]) / dt, 1e-10);
      largest = std::max(largest, std::abs(rates(n, cell)));
    }
  });
  EXPECT_GT(largest, 1);
}

}  // namespace
}  // namespace halfmoon::testing
