#include "Pluto/totals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Grid/boundaries.hpp"
#include "Pluto/data_view.hpp"
#include "Pluto/packs.hpp"

namespace halfmoon::pluto {
namespace {

using radiation::Layout;

/// The ghosts that the radiation reads: those of a side without its corners.
Box read_ghosts(const Shape& shape, Side side) {
  const int axis = axis_of(side);
  const Box ghosts = ghosts_beyond(shape, side);
  return shape.interior().with(axis, ghosts.begin[axis], ghosts.end[axis]);
}

/// The state of one cell.
struct CellState {
  CellState(double* its_first, std::ptrdiff_t its_pitch) : first(its_first), pitch(its_pitch) {}
  CellState(Field& field, Index cell) : CellState(&field(0, cell), field.pitch()) {}
  double& operator[](int variable) const { return first[variable * pitch]; }

  double* first;
  std::ptrdiff_t pitch;
};

/// Calls `visit(variable)` for the energy of each group and sector; its flux follows it.
template <class Visit>
void for_each_stream(const Layout& layout, Visit visit) {
  const int per_group = layout.per_group();
  for (int first = 0; first < layout.groups() * per_group; first += per_group) {
    for (int n = 0; n + 1 < per_group; n += Layout::moments) visit(first + n);
  }
}

Moments sum_of(const Layout& layout, CellState cell) {
  Moments sum{};
  for_each_stream(layout, [&](int energy) {
    for (int m = 0; m < Layout::moments; ++m) sum[m] += cell[energy + m];
  });
  return sum;
}

/// The signs that turn the flux of `source` into that of `wanted`, if there are any.
std::optional<Vector> signs_between(const Moments& source, const Moments& wanted) {
  if (source[0] != wanted[0]) return {};
  Vector signs{};
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(source[1 + axis]) != std::abs(wanted[1 + axis])) return {};
    // A hook that reverses a flux of 0 gives -0, and opposite streams may well cancel so exactly.
    signs[axis] = std::signbit(source[1 + axis]) == std::signbit(wanted[1 + axis]) ? 1 : -1;
  }
  return signs;
}

void copy_mirrored(const Layout& layout, CellState from, CellState to, const Vector& signs) {
  for (int s = 0; s < layout.sectors(); ++s) {
    int twin = s;
    for (int axis = 0; axis < 3; ++axis) twin = signs[axis] < 0 ? layout.twin(twin, axis) : twin;
    for (int g = 0; g < layout.groups(); ++g) {
      to[layout.energy(g, s)] = from[layout.energy(g, twin)];
      for (int axis = 0; axis < 3; ++axis) {
        to[layout.flux(g, s, axis)] = signs[axis] * from[layout.flux(g, twin, axis)];
      }
    }
  }
}

void save_streams(const Layout& layout, CellState cell, double* saved) {
  for_each_stream(layout, [&](int energy) {
    for (int n = energy; n < energy + Layout::moments; ++n) saved[n] = cell[n];
  });
}

void restore_streams(const Layout& layout, const double* saved, CellState cell) {
  for_each_stream(layout, [&](int energy) {
    for (int n = energy; n < energy + Layout::moments; ++n) cell[n] = saved[n];
  });
}

}  // namespace

Moments Totals::shown_at(Index cell) const {
  const CellState values(shown_, cell);
  return {values[0], values[1], values[2], values[3]};
}

void Totals::start(RadiationField& field) {
  for_each_cell(mesh_.interior(), [&](Index cell) { split(field, cell); });
  for (const Side side : all_sides) {
    if (!fills_side(mesh_, side)) continue;
    const std::size_t cells = read_ghosts(mesh_.shape(), side).size();
    // No totals equal NaN, so each ghost is split when it is first taken.
    kept_[static_cast<int>(side)] = {std::vector<Moments>(cells, {NAN}),
                                     std::vector<double>(cells * field.state().variables()),
                                     std::vector<char>(cells)};
  }
}

void Totals::show(RadiationField& field, const Box& cells) {
  const Layout& layout = field.model().layout;
  const std::ptrdiff_t pitch = shown_.pitch();
  for_each_pack(cells, mesh_.axis(0).cells, [&](int i, int j, int k, auto put) {
    const double* streams = field.state().row(0, j, k) + i;
    double* totals = shown_.row(0, j, k) + i;
    for (int m = 0; m < Layout::moments; ++m) {
      Pack sum(0.0);  // in the order of `sum_of`, since the two are compared bit for bit
      for_each_stream(layout, [&](int energy) { sum += load(streams + (energy + m) * pitch); });
      put(totals + m * pitch, sum);
      field.state().fetch_rows_ahead(streams + m * pitch);
      shown_.fetch_rows_ahead(totals + m * pitch);
    }
  });
}

void Totals::fill_ghosts() {
  std::array<std::optional<Slab>, 6> given;
  for (const Side side : all_sides) {
    if (!fills_side(mesh_, side)) continue;
    given[static_cast<int>(side)].emplace(shown_, ghosts_beyond(mesh_.shape(), side));
  }
  const auto image_of = [&](int variable, Side side, BoundaryKind kind) {
    const bool is_flux = variable > 0 && variable < Layout::moments;
    return halfmoon::Image{variable,
                           is_flux ? vector_signs(mesh_.geometry(), side, kind)[variable - 1] : 1};
  };
  Boundaries(mesh_, std::vector<int>(shown_.variables(), centred), image_of)
      .fill(shown_, [&](Side side, const Box& /*ghosts*/) {
        if (const auto& slab = given[static_cast<int>(side)]) slab->restore(shown_);
      });
}

bool Totals::take_interior(RadiationField& field) {
  const Layout& layout = field.model().layout;
  bool has_changed = false;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    if (shown_at(cell) == sum_of(layout, {field.state(), cell})) return;
    has_changed = true;
    for (int axis = 0; axis < 3; ++axis) {
      const int below = std::min(reach(axis), cell[axis]);
      const int above = std::min(reach(axis), mesh_.axis(axis).cells - 1 - cell[axis]);
      if (copy_from_line(field, cell, axis, cell[axis] - 1, -1, below) ||
          copy_from_line(field, cell, axis, cell[axis] + 1, 1, above)) {
        return;
      }
    }
    split(field, cell);
  });
  return has_changed;
}

void Totals::take_ghosts(RadiationField& field, Side side) {
  const Layout& layout = field.model().layout;
  if (layout.groups() * layout.sectors() > 1) return take_and_keep_ghosts(field, side);
  // In gray M1 the totals are the state.
  const Box ghosts = read_ghosts(mesh_.shape(), side);
  const std::ptrdiff_t pitch = shown_.pitch();
  for_each_row(ghosts, [&](int j, int k) {
    const double* totals = shown_.row(0, j, k);
    double* state = field.state().row(0, j, k);
    for (int i = ghosts.begin[0]; i < ghosts.end[0]; ++i) {
      const auto take = [&](int m) { return state[i + m * pitch] = totals[i + m * pitch]; };
      const double energy = take(0);
      const double room = square(energy) - (square(take(1)) + square(take(2)) + square(take(3)));
      if (!(energy >= 0 && room >= 0 && std::isfinite(room))) split(field, {i, j, k});
    }
  });
}

void Totals::take_and_keep_ghosts(RadiationField& field, Side side) {
  const Layout& layout = field.model().layout;
  const int axis = axis_of(side);
  const int last_inside = is_upper(side) ? mesh_.axis(axis).cells - 1 : 0;
  const int inwards = is_upper(side) ? -1 : 1;
  const int variables = field.state().variables();
  Kept& kept = kept_[static_cast<int>(side)];
  std::size_t n = 0;
  for_each_cell(read_ghosts(mesh_.shape(), side), [&](Index cell) {
    const CellState ghost(field.state(), cell);
    const Moments wanted = shown_at(cell);
    double* saved = &kept.states[n * variables];
    const bool copied = copy_from_line(field, cell, axis, last_inside, inwards, reach(axis));
    if (!copied && wanted == kept.totals[n]) {
      restore_streams(layout, saved, ghost);
    } else {
      if (!copied) split(field, cell);
      save_streams(layout, ghost, saved);
      kept.totals[n] = wanted;
      kept.copied[n] = static_cast<char>(copied);
    }
    ++n;
  });
}

void Totals::repeat_ghosts(RadiationField& coarse, Side side) const {
  const Kept& kept = kept_[static_cast<int>(side)];
  if (kept.totals.empty()) return;  // On the fine grid that side is another rank's.
  const Box ours = read_ghosts(mesh_.shape(), side);
  const Box theirs = read_ghosts(coarse.state().shape(), side);
  for_each_cell(theirs, [&](Index cell) {
    std::size_t n = 0;
    for (int axis = 2; axis >= 0; --axis) {
      n = n * ours.extent(axis) +
          (cell[axis] - theirs.begin[axis]) * ours.extent(axis) / theirs.extent(axis);
    }
    if (kept.copied[n] != 0) return;
    restore_streams(coarse.model().layout, &kept.states[n * coarse.state().variables()],
                    {coarse.state(), cell});
  });
}

/// Looks at `count` cells along `axis` for one with the totals that `cell` is to have.
bool Totals::copy_from_line(RadiationField& field, Index cell, int axis, int first, int step,
                            int count) {
  const double* energy = &shown_(0, cell);
  const std::ptrdiff_t stride = shown_.stride(axis);
  for (int at = first; at != first + count * step; at += step) {
    if (energy[(at - cell[axis]) * stride] != *energy) continue;
    Index source = cell;
    source[axis] = at;
    const Layout& layout = field.model().layout;
    const CellState from(field.state(), source);
    if (const auto signs = signs_between(sum_of(layout, from), shown_at(cell))) {
      copy_mirrored(layout, from, {field.state(), cell}, *signs);
      return true;
    }
  }
  return false;
}

void Totals::split(RadiationField& field, Index cell) {
  const auto [energy, f1, f2, f3] = shown_at(cell);
  const double flux = std::hypot(f1, f2, f3);
  if (!(energy >= 0 && std::isfinite(energy + flux))) {
    throw Error(fmt::format("the problem's code gives ENR = {:.6g} and |FR| = {:.6g} to {}", energy,
                            flux, mesh_.describe(cell)));
  }
  const double limit = flux > energy ? energy / flux : 1;
  light_.parts[0].energy = energy;
  light_.parts[0].flux = {limit * f1, limit * f2, limit * f3};
  field.set(cell, light_);
}

}  // namespace halfmoon::pluto
