#include "Radiation/Implicit/iterate.hpp"

#include <fmt/format.h>

#include <bit>

#include "Core/error.hpp"

namespace halfmoon::radiation {
namespace {

int components_of(const Layout& layout) {
  return std::countr_zero(static_cast<unsigned>(layout.sectors()));
}

int variables_per_group(const Layout& layout) {
  return layout.sectors() * (1 + components_of(layout)) + layout.sectors() / 2;
}

/// With rows as long as those of the other fields.
Shape without_ghost_rows(const Shape& shape) { return {shape.cells, {shape.ghosts[0], 0, 0}}; }

std::array<int, 3> frame_axes(const Layout& layout, const Mesh& mesh) {
  const auto rank = [&](int axis) {
    return (mesh.active(axis) ? 1 : 0) + (layout.sector(0).sign[axis] != 0 ? 1 : 0);
  };
  return rank(2) > rank(1) ? std::array{0, 2, 1} : std::array{0, 1, 2};
}

/// Brings a group's light to the energy that is wanted. Scaling keeps a beam a beam. But faint
/// light says little about that to come, so what goes beyond doubling it is isotropic.
struct Adjustment {
  HALFMOON_INLINE Adjustment(Pack swept, Pack wanted, int sectors)
      : kept(min(wanted, 2.0 * swept) * inverse(max(swept, Pack(tiny)))),
        added(max(wanted - 2.0 * swept, Pack(0.0)) * (1.0 / sectors)) {}

  HALFMOON_INLINE Pack energy(Pack swept) const { return kept * swept + added; }
  HALFMOON_INLINE Pack flux(Pack swept) const { return kept * swept + 0.5 * added; }

  Pack kept;
  Pack added;
};

HALFMOON_INLINE Pack cosine_of(Pack flux, Pack energy, Pack per_energy) {
  return select(energy > Pack(tiny), clamp(flux * per_energy, Pack(0.0), Pack(1.0)), Pack(0.5));
}

}  // namespace

Iterate::Iterate(GridState& its_state)
    : state(its_state),
      model(state.model()),
      layout(model.layout),
      mesh(state.mesh()),
      metric(mesh),
      sectors(without_ghost_rows(mesh.shape()), layout.groups() * variables_per_group(layout)),
      optics(mesh.shape(), layout.groups() * optic::count),
      groups(without_ghost_rows(mesh.shape()), layout.groups() * per_group::count),
      cells(without_ghost_rows(mesh.shape()),
            model.config.has_collisions() ? per_cell::count_with_grains : per_cell::count),
      has_grains(model.config.has_collisions()),
      has_rays_(model.config.rays.corrects),
      components_(components_of(layout)),
      per_group_(variables_per_group(layout)),
      axes_(frame_axes(layout, mesh)) {
  for (int s = 0; s < layout.sectors(); ++s)
    signs_.push_back({1.0 * sign(s, 0), 1.0 * sign(s, 1), 1.0 * sign(s, 2)});
}

std::size_t Iterate::doubles_for(const Shape& shape, const Layout& layout) {
  const int variables =
      layout.groups() * (variables_per_group(layout) + per_group::count) + per_cell::count;
  return Field::doubles_for(without_ghost_rows(shape), variables) +
         Field::doubles_for(shape, layout.groups() * optic::count);
}

Iterate::Light Iterate::light_in_state(int group, int sector, Index first) const {
  const Field& field = state.radiation();
  const Pack energy = max(load(field, layout.energy(group, sector), first), Pack(0.0));
  const Pack per_energy = inverse(max(energy, Pack(tiny)));
  const auto cosine = [&](int c) HALFMOON_LAMBDA {
    if (c >= components_) return Pack(0.0);
    const Pack flux = load(field, layout.flux(group, sector, axes_[c]), first);
    return cosine_of(signs_[sector][c] * flux, energy, per_energy);
  };
  return {energy, {cosine(0), cosine(1), cosine(2)}};
}

HALFMOON_INLINE Pack Iterate::corrected_energy(int group, Index first, Pack swept) const {
  const Pack seen = load(groups, per_group::of(group, per_group::energy), first);
  return has_rays_ ? max(seen - unswept(group, first, swept), 0.2 * swept) : seen;
}

Iterate::Light Iterate::corrected_light(int group, int sector, Index first) const {
  const Pack swept = swept_energy(group, first);
  Adjustment adjustment(swept, corrected_energy(group, first, swept), layout.sectors());
  Light light = swept_light(group, sector, first);
  const Pack energy = adjustment.energy(light.energy);
  const Pack per_energy = inverse(max(energy, Pack(tiny)));
  for (int c = 0; c < components_; ++c) {
    light.cosines[c] =
        cosine_of(adjustment.flux(light.energy * light.cosines[c]), energy, per_energy);
  }
  light.energy = energy;
  return light;
}

void Iterate::read_light() {
  const Field& field = state.radiation();
  const std::ptrdiff_t pitch = field.pitch();
  const int length = mesh.axis(0).cells;
  for_each_row(mesh.interior(), [&](int j, int k) {
    for (int g = 0; g < layout.groups(); ++g) {
      double* total = groups.row(per_group::of(g, per_group::energy), j, k);
      for (int s = 0; s < layout.sectors(); ++s) {
        const double* from = field.row(layout.energy(g, s), j, k);
        double* to = sectors.row(sector_index(g, s), j, k);
        const Vector signs = signs_[s];
        for (int i = 0; i < length; i += lanes) {
          const Pack energy = max(load(from + i), Pack(0.0));
          const Pack per_energy = inverse(max(energy, Pack(tiny)));
          store(to + i, energy);
          store(total + i, s == 0 ? energy : load(total + i) + energy);
          for (int c = 0; c < components_; ++c) {
            const Pack flux = signs[c] * load(from + (1 + axes_[c]) * pitch + i);
            store(to + (1 + c) * pitch + i, cosine_of(flux, energy, per_energy));
          }
        }
      }
      for (int i = 0; has_rays_ && i < length; i += lanes)
        store(total + i, seen_energy(g, {i, j, k}));
    }
  });
}

void Iterate::write_light() {
  Field& field = state.radiation();
  const std::ptrdiff_t pitch = field.pitch();
  const int length = mesh.axis(0).cells;
  for_each_row(mesh.interior(), [&](int j, int k) {
    for (int g = 0; g < layout.groups(); ++g) {
      for (int i = 0; i < length; i += lanes) {
        const Pack swept = swept_energy(g, {i, j, k});
        Adjustment adjustment(swept, corrected_energy(g, {i, j, k}, swept), layout.sectors());
        const double* from = sectors.row(sector_index(g, 0), j, k) + i;
        double* to = field.row(layout.energy(g), j, k) + i;
        for (const Vector& signs : signs_) {
          const Pack energy = load(from);
          store(to, adjustment.energy(energy));
          for (int c = 0; c < components_; ++c) {
            store(to + (1 + axes_[c]) * pitch,
                  signs[c] * adjustment.flux(energy * load(from + (1 + c) * pitch)));
          }
          from += (1 + components_) * pitch;
          to += Layout::moments * pitch;
        }
      }
    }
  });
}

void require_split_flux(const Iterate& iterate, Index cell) {
  const Layout& layout = iterate.layout;
  const Field& field = iterate.state.radiation();
  for (int c = iterate.components(); c < 3; ++c) {
    for (int g = 0; g < layout.groups(); ++g) {
      for (int s = 0; s < layout.sectors(); ++s) {
        const double flux = field(layout.flux(g, s, iterate.axis(c)), cell);
        if (std::abs(flux) <= 1e-9 * field(layout.energy(g, s), cell)) continue;
        throw Error(fmt::format(
            "the light in {} has a flux along x{}, which implicit transport follows only along "
            "split directions; choose RADIATION_CLOSURE OCTANT, or `transport explicit`",
            iterate.mesh.describe(cell), iterate.axis(c) + 1));
      }
    }
  }
}

}  // namespace halfmoon::radiation
