#include "Radiation/radiation_field.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Step/absorber.hpp"

namespace halfmoon {
namespace {

using radiation::Layout;
using radiation::Sector;

constexpr unsigned all_sectors = ~0U;

bool has(unsigned chosen, int sector) { return ((chosen >> sector) & 1U) != 0; }

double length_of(const Vector& v) { return std::hypot(v[0], v[1], v[2]); }

/// The part of a beam that a sector holds. One along an edge belongs to both sides equally.
double beam_share(const Sector& sector, const Vector& direction) {
  double share = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (sector.sign[axis] == 0) continue;
    share *= direction[axis] == 0 ? 0.5 : (sector.sign[axis] * direction[axis] > 0 ? 1 : 0);
  }
  return share;
}

}  // namespace

RadiationField::Totals RadiationField::totals(Index cell) const {
  const Layout& layout = model_.layout;
  Totals sum;
  for (int g = 0; g < layout.groups(); ++g) {
    for (int s = 0; s < layout.sectors(); ++s) {
      sum.energy += state_(layout.energy(g, s), cell);
      for (int axis = 0; axis < 3; ++axis) sum.flux[axis] += state_(layout.flux(g, s, axis), cell);
    }
  }
  return sum;
}

double RadiationField::temperature(Index cell) const {
  for (int axis = 0; axis < 3; ++axis) {
    cell[axis] = std::clamp(cell[axis], 0, absorber_.shape().cells[axis] - 1);
  }
  return absorber::temperature(absorber_, cell, model_.constants.specific_heat);
}

void RadiationField::set(Index cell, const Light& light) {
  fill_sectors(cell, light, all_sectors, 0);
}

void RadiationField::copy(Index from, Index to, double scale) {
  const Layout& layout = model_.layout;
  for (int g = 0; g < layout.groups(); ++g) {
    for (int v = layout.energy(g); v < layout.extinction(g); ++v)
      state_(v, to) = scale * state_(v, from);
  }
}

void RadiationField::warm(Index cell, double factor) {
  const Layout& layout = model_.layout;
  const double before = temperature(cell);
  absorber_(absorber::internal_energy, cell) *= factor;
  for (int g = 0; g < layout.groups(); ++g) {
    const auto share = [&](double t) {
      return model_.table.at(t, g, radiation::GroupTable::share);
    };
    // A group far in the Wien tail holds light from elsewhere, not the gas's own.
    if (share(before) < 1e-6) continue;
    const double scale =
        share(factor * before) / share(before) * (factor * factor) * (factor * factor);
    for (int v = layout.energy(g); v < layout.extinction(g); ++v) state_(v, cell) *= scale;
  }
}

void RadiationField::set_ghost(Index cell, Side side, const RadiationGhost& ghost) {
  using Set = RadiationGhost::Set;
  if (!(ghost.scale >= 0)) throw Error(fmt::format("an outflow has the scale {}", ghost.scale));
  unsigned chosen = 0;
  for (int s = 0; s < model_.layout.sectors(); ++s) {
    const double outward = model_.layout.sector(s).sign[axis_of(side)] * (is_upper(side) ? 1 : -1);
    const bool takes_light = ghost.set == Set::all ||
                             (ghost.set == Set::all_but_leaving && outward <= 0) ||
                             (ghost.set == Set::only_entering && outward < 0);
    if (takes_light) chosen |= 1U << s;
  }
  fill_sectors(cell, ghost.light, chosen, ghost.scale);
}

void RadiationField::fill_sectors(Index cell, const Light& light, unsigned chosen,
                                  double scale_of_others) {
  const Layout& layout = model_.layout;
  for (int s = 0; s < layout.sectors(); ++s) {
    if (!has(chosen, s) && scale_of_others == 1) continue;
    for (int g = 0; g < layout.groups(); ++g) {
      for (int v = layout.energy(g, s); v < layout.energy(g, s + 1); ++v) {
        state_(v, cell) = has(chosen, s) ? 0 : scale_of_others * state_(v, cell);
      }
    }
  }
  if (chosen == 0) return;
  for (const Light::Part& part : light.parts) add(cell, part, chosen);
}

/// A field of reduced flux f is an isotropic one of energy (1 - f) E plus a beam of energy f E.
void RadiationField::add(Index cell, const Light::Part& part, unsigned chosen) {
  const Layout& layout = model_.layout;
  const radiation::Constants& constants = model_.constants;
  const double colour = part.temperature ? *part.temperature
                        : part.energy
                            ? std::sqrt(std::sqrt(*part.energy / constants.radiation_constant))
                            : temperature(cell);
  const double energy = part.energy.value_or(constants.blackbody(colour));
  const double beamed = length_of(part.flux);
  if (!(colour >= 0 && std::isfinite(energy) && beamed <= energy * (1 + 1e-9))) {
    throw Error(
        fmt::format("the radiation is not physical: E = {:.6g}, |F| = {:.6g} and T = {:.6g} must "
                    "be finite, with 0 ≤ |F| ≤ E and T ≥ 0",
                    energy, beamed, colour));
  }

  const double isotropic = std::max(energy - beamed, 0.0) / layout.sectors();
  for (int g = 0; g < layout.groups(); ++g) {
    const double share =
        layout.groups() == 1 ? 1 : model_.table.at(colour, g, radiation::GroupTable::share);
    for (int s = 0; s < layout.sectors(); ++s) {
      if (!has(chosen, s)) continue;
      const Sector& sector = layout.sector(s);
      const double held = beamed > 0 ? beam_share(sector, part.flux) : 0;
      state_(layout.energy(g, s), cell) += share * (isotropic + held * beamed);
      for (int axis = 0; axis < 3; ++axis) {
        state_(layout.flux(g, s, axis), cell) +=
            share * (isotropic * sector.isotropic_flux(axis) + held * part.flux[axis]);
      }
    }
  }
}

}  // namespace halfmoon
