#include "Radiation/Exchange/exchange.hpp"
#include "Radiation/m1.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

/// Adds `kick` to `momentum`, and returns the kinetic energy that this takes.
HALFMOON_INLINE Pack accelerate(Triple<Pack>& momentum, const Triple<Pack>& kick,
                                Pack inverse_density) {
  Pack work(0.0);
  unrolled<3>([&](auto c) HALFMOON_LAMBDA {
    work += kick[c] * (momentum[c] + 0.5 * kick[c]);
    momentum[c] += kick[c];
  });
  return work * inverse_density;
}

/// 1/(1 + ζχ): the part of a flux that survives the step.
HALFMOON_INLINE Pack surviving_flux(const double* step, const double* extinction) {
  return inverse(1.0 + load(step) * load(extinction));
}

}  // namespace

void absorb_momentum(const Model& model, const ExchangeRow& row, bool kicks) {
  const Layout& layout = model.layout;
  const std::ptrdiff_t pitch = row.gas.pitch();
  const int cells = row.gas.shape().cells[0];
  const int sectors = layout.sectors();
  double* kick = row.gas.row(absorber::momentum);

  for (int g = 0; g < layout.groups(); ++g) {
    const double* step = row.steps.of(g);
    const double* extinction = row.state.row(layout.extinction(g), row.j, row.k);
    const double* flux = row.updated.row(layout.flux(g, 0, 0));
    double* keep_flux = row.coefficients.row(g * coefficient::rows + coefficient::keep_flux);
    for (int i = 0; i < cells; i += lanes) {
      const Pack keep = surviving_flux(step + i, extinction + i);
      store(keep_flux + i, keep);
      if (!kicks) continue;
      // Emission and scattering are isotropic, so they add nothing to the sum over sectors.
      const Pack absorbed = load(step + i) * load(extinction + i) * keep;
      unrolled<3>([&](auto c) HALFMOON_LAMBDA {
        Pack total = load(flux + c * pitch + i);
        for (int s = 1; s < sectors; ++s)
          total += load(flux + (Layout::moments * s + c) * pitch + i);
        store(kick + c * pitch + i,
              absorbed * total + (g == 0 ? Pack(0.0) : load(kick + c * pitch + i)));
      });
    }
  }
  if (!kicks) return;

  const double* before = row.absorber.row(absorber::momentum, row.j, row.k);
  const double* density = row.density;
  double* work = row.gas.row(gas_row::work);
  const Pack per_flux(1 / model.constants.reduced_light_speed);
  for (int i = 0; i < cells; i += lanes) {
    Triple<Pack> momentum = load_triple(before + i, pitch);
    store(work + i, accelerate(momentum, scaled(load_triple(kick + i, pitch), per_flux),
                               inverse(load(density + i))));
    store_triple(kick + i, pitch, momentum);
  }
}

// To first order in β = v/c (Mihalas & Mihalas 1984, §93),
//   G⁰ = ρκ (E - 2β·F - aT⁴) + ρχ β·(F - βE - β·P),
//   G  = ρκ (E - 2β·F - aT⁴) β + ρχ (F - βE - β·P).
// The second terms are a drag whose work the radiation pays; the first are the exchange at rest,
// applied to the comoving energy E - 2β·F.
void enter_comoving_frame(const Model& model, const ExchangeRow& row) {
  const Constants& constants = model.constants;
  const std::ptrdiff_t pitch = row.gas.pitch();
  const double* extinction = row.state.row(model.layout.extinction(0), row.j, row.k);
  for (int i = 0; i < row.gas.shape().cells[0]; i += lanes) {
    Moments<Pack> u = load_moments(row.updated.row(0) + i, pitch);
    Triple<Pack> momentum =
        load_triple(row.absorber.row(absorber::momentum, row.j, row.k) + i, pitch);
    const Pack inverse_density = inverse(load(row.density + i));
    Triple<Pack> beta = scaled(momentum, inverse_density * (1 / constants.light_speed));
    Tensor<Pack> d = eddington_tensor<M1>(reduced_flux(u), {});
    const Pack energy = max(u.energy, Pack(0.0));

    // The gas speeds up within the step, which matters where the radiation has the greater inertia.
    const Pack absorbed = 1.0 - surviving_flux(row.steps.of(0) + i, extinction + i);
    const Pack inertia = (4.0 / 3.0) * energy * inverse_density *
                         (1 / (constants.light_speed * constants.reduced_light_speed));
    const Pack share = absorbed * inverse(1.0 + absorbed * inertia);
    Triple<Pack> lost;
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      const Pack advected = energy * (beta[c] + dot(beta, {d(c, 0), d(c, 1), d(c, 2)}));
      lost[c] = share * (u.flux[c] - advected);
      u.flux[c] -= lost[c];
    });
    const Pack work = accelerate(momentum, scaled(lost, Pack(1 / constants.reduced_light_speed)),
                                 inverse_density);
    const Pack shift = 2.0 * dot(beta, u.flux);
    u.energy -= work * (1 / constants.energy_ratio()) + shift;

    store_moments(row.updated.row(0) + i, pitch, u);
    store_triple(row.gas.row(absorber::momentum) + i, pitch, momentum);
    store(row.gas.row(gas_row::work) + i, Pack(0.0));
    store(row.gas.row(gas_row::comoving_shift) + i, shift);
    store(row.coefficients.row(coefficient::keep_flux) + i, Pack(1.0));
  }
}

void leave_comoving_frame(const Model& model, const ExchangeRow& row) {
  const Constants& constants = model.constants;
  const std::ptrdiff_t pitch = row.gas.pitch();
  const double* extinction = row.state.row(model.layout.extinction(0), row.j, row.k);
  for (int i = 0; i < row.gas.shape().cells[0]; i += lanes) {
    Moments<Pack> u = load_moments(row.updated.row(0) + i, pitch);
    Triple<Pack> momentum = load_triple(row.gas.row(absorber::momentum) + i, pitch);
    double* add_energy = row.coefficients.row(coefficient::add_energy) + i;
    const Pack keep_energy = load(row.coefficients.row(coefficient::keep_energy) + i);
    const Pack emitted = u.energy * (keep_energy - 1.0) + load(add_energy);

    // Moving gas emits momentum with its energy; part of it is absorbed again within the step.
    const Pack inverse_density = inverse(load(row.density + i));
    const Pack escaping = emitted * surviving_flux(row.steps.of(0) + i, extinction + i);
    Triple<Pack> gained =
        scaled(momentum, escaping * inverse_density * (1 / constants.light_speed));
    const Pack work = accelerate(momentum, scaled(gained, Pack(-1 / constants.reduced_light_speed)),
                                 inverse_density);
    add_scaled(u, Pack(1.0), {Pack(0.0), gained});

    store_moments(row.updated.row(0) + i, pitch, u);
    store_triple(row.gas.row(absorber::momentum) + i, pitch, momentum);
    store(add_energy, load(add_energy) + load(row.gas.row(gas_row::comoving_shift) + i) -
                          work * (1 / constants.energy_ratio()));
  }
}

}  // namespace halfmoon::radiation
