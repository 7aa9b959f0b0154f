#include "Radiation/Rays/glow.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon::radiation {
namespace {

/// The lines are summed in this many parts, in a fixed order, which limits the ranks that help.
constexpr int parts = 8;
/// A line jumps through memory, so its cells are fetched this far ahead.
constexpr std::size_t chords_ahead = 8;
constexpr float faintest = 1e-30F;
constexpr double most_opaque = 1e18;

struct Neighbour {
  Colours source;
  Colours depth;
};

/// Towards a neighbour, across the cell. The flux is continuous, so S is linear in optical depth.
HALFMOON_INLINE Colours rise_towards(const Neighbour& own, const Neighbour& other) {
  return (other.source - own.source) * (2.0F * own.depth / (own.depth + other.depth + faintest));
}

/// Van Leer's mean of the two sides, which keeps S positive. In a transparent cell it does not
/// matter where the light comes from, and a slope would only add noise.
HALFMOON_INLINE Colours limited_rise(const Neighbour& own, Colours below, Colours above) {
  const auto agree = (below > 0.0F) == (above > 0.0F);
  const Colours size =
      2.0F * xsimd::abs(below) * (xsimd::abs(above) / (xsimd::abs(below + above) + faintest));
  const Colours opaque = own.depth / (own.depth + 0.03F);
  return xsimd::select(
      agree, xsimd::copysign(xsimd::min(size, own.source), above) * opaque * opaque, Colours(0.0F));
}

}  // namespace

Glow::Glow(const GridConfig& grid, int lines, bool is_hole_filled)
    : meridian_(grid),
      lines_(Lines::everywhere(meridian_, lines)),
      is_hole_filled_(is_hole_filled) {}

std::size_t Glow::doubles_for(std::size_t cells, int groups) {
  const std::size_t bytes = (sizeof(Cell) + 5 * sizeof(Colours)) * packs_for(groups) * cells +
                            sizeof(float) * Lines::floats_for(cells);
  return bytes / sizeof(double) + std::size_t{5} * groups * cells;
}

void Glow::set_cells(const std::vector<GlowingMatter>& groups) {
  const int cells = meridian_.cells();
  const auto count = static_cast<int>(groups.size());
  units_.clear();
  for (const GlowingMatter& group : groups) {
    units_.push_back(std::max({std::ranges::max(group.source), std::ranges::max(group.inflows[0]),
                               std::ranges::max(group.inflows[1]), tiny}));
  }
  cells_.resize(static_cast<std::size_t>(packs_for(count)) * cells);
  for (ColourArray& inflows : inflows_) inflows.resize(cells_.size());
  for (int first = 0, place = 0; first < count; first += colour_lanes, place += cells) {
    std::array<double, Colours::size> per_unit{};
    for (int g = first; g < std::min(count, first + colour_lanes); ++g)
      per_unit[g - first] = 1 / units_[g];
    for (int n = 0; n < cells; ++n) {
      const auto in_units = [&](auto light_of) {
        return colours_from(count - first,
                            [&](int g) { return light_of(groups[first + g]) * per_unit[g]; });
      };
      cells_[place + n].extinction = colours_from(count - first, [&](int g) {
        return std::min(groups[first + g].extinction[n] * meridian_.unit_length(), most_opaque);
      });
      cells_[place + n].source = in_units([&](const GlowingMatter& x) { return x.source[n]; });
      for (const int way : {0, 1})
        inflows_[way][place + n] =
            in_units([&](const GlowingMatter& x) { return x.inflows[way][n]; });
    }
    set_rises({&cells_[place], static_cast<std::size_t>(cells)});
  }
}

/// At the ends in r the inner slope goes on. At those in θ, which are mostly mirrors, there is
/// none.
void Glow::set_rises(std::span<Cell> cells) const {
  const std::vector<double>& radii = meridian_.radii();
  const int shells = meridian_.shells();
  std::vector<double> angles(meridian_.rows());
  for (int j = 0; j < meridian_.rows(); ++j)
    angles[j] = meridian_.latitude(j) - meridian_.latitude(j + 1);
  const auto across = [&](int axis, int i, int j) {
    const double width = axis == 0 ? radii[i + 1] - radii[i] : radii[i + 1] * angles[j];
    const Cell& cell = cells[meridian_.index(i, j)];
    return Neighbour{cell.source, cell.extinction * static_cast<float>(width)};
  };
  for (int j = 0; j < meridian_.rows(); ++j) {
    for (int i = 0; i < shells; ++i) {
      Cell& cell = cells[meridian_.index(i, j)];
      const Neighbour radial = across(0, i, j);
      const Colours inner = -rise_towards(radial, across(0, std::max(i - 1, 0), j));
      const Colours outer = rise_towards(radial, across(0, std::min(i + 1, shells - 1), j));
      cell.rise[0] = limited_rise(radial, i > 0 ? inner : outer, i + 1 < shells ? outer : inner);
      const Neighbour polar = across(1, i, j);
      cell.rise[1] =
          limited_rise(polar, -rise_towards(polar, across(1, i, std::max(j - 1, 0))),
                       rise_towards(polar, across(1, i, std::min(j + 1, meridian_.rows() - 1))));
    }
  }
}

/// Adds the mean intensity of both directions to each cell. A chord's own S differs from the cell's
/// by chance, and that is taken off again: in an opaque cell, it would be larger than I − S.
[[gnu::flatten]] void Glow::integrate(Path& path, int pack) {
  const std::span<const Chord> chords = path.chords();
  const std::vector<std::size_t>& entries = path.entries();
  const std::size_t first = static_cast<std::size_t>(pack) * meridian_.cells();
  const Cell* cells = &cells_[first];
  Colours* sums = &sums_[first];
  if (returns_.size() < chords.size()) returns_.resize(chords.size());
  Return* returns = returns_.data();

  Colours light(0.0F);
  const auto enter = [&](const Chord& chord, bool is_forward) {
    const int way = (chord.end[1] > chord.start[1]) == is_forward ? 1 : 0;
    const Colours inflow = inflows_[way][first + chord.cell];
    const bool is_blocked = is_hole_filled_ && chord.cell % meridian_.shells() == 0;
    light = is_blocked ? inflow : xsimd::max(light, inflow);
  };
  for (std::size_t piece = 0; piece + 1 < entries.size(); ++piece) {
    enter(chords[entries[piece]], true);
    for (std::size_t n = entries[piece], end = entries[piece + 1]; n < end; ++n) {
      const Chord& chord = chords[n];
      const Cell& cell = cells[chord.cell];
      const int upcoming = chords[std::min(n + chords_ahead, chords.size() - 1)].cell;
      __builtin_prefetch(&cells[upcoming].extinction);
      for (const Colours& rise : cells[upcoming].rise) __builtin_prefetch(&rise);
      __builtin_prefetch(&cells[upcoming].source);
      __builtin_prefetch(sums + upcoming, 1);
      const Passage passage(cell.extinction * chord.length);
      const Colours start = cell.rise[0] * chord.start[0] + cell.rise[1] * chord.start[1];
      const Colours stop = cell.rise[0] * chord.end[0] + cell.rise[1] * chord.end[1];
      const Colours tilt = passage.mean_taken * (stop - start);
      const Colours weight = passage.mean_passed * (0.5F * chord.weight);
      returns[n] = {
          passage.passed, passage.taken * (cell.source + stop) - tilt, weight,
          weight * (light - start - stop) + passage.mean_taken * cell.source * chord.weight};
      light = passage.passed * light + (passage.taken * (cell.source + start) + tilt);
    }
  }

  light = Colours(0.0F);
  for (std::size_t piece = entries.size() - 1; piece > 0; --piece) {
    enter(chords[entries[piece] - 1], false);
    for (std::size_t n = entries[piece], begin = entries[piece - 1]; n-- > begin;) {
      const Return& back = returns[n];
      sums[chords[n].cell] += back.sum + back.weight * light;
      light = back.passed * light + back.emitted;
    }
  }
}

void Glow::add_part(int owner, ColourArray& total) {
  ColourArray received(owner == parallel::rank() ? 0 : total.size());
  ColourArray& part = owner == parallel::rank() ? sums_ : received;
  parallel::broadcast(std::as_writable_bytes(std::span(part)), owner);
  for (std::size_t n = 0; n < total.size(); ++n) total[n] += part[n];
}

std::vector<Plane> Glow::trace(const std::vector<GlowingMatter>& groups) {
  set_cells(groups);
  const int packs = packs_for(static_cast<int>(groups.size()));
  const auto trace_part = [&](int part) {
    sums_.assign(cells_.size(), Colours(0.0F));
    for (int stratum = part; stratum < lines_.strata(); stratum += parts) {
      lines_.for_each_path(stratum, [&](Path& path) {
        for (int pack = 0; pack < packs; ++pack) integrate(path, pack);
      });
    }
  };
  ColourArray total(cells_.size(), Colours(0.0F));
  for (int first = 0; first < parts; first += parallel::size()) {
    const int busy = std::min(parallel::size(), parts - first);
    if (parallel::rank() < busy) trace_part(first + parallel::rank());
    for (int owner = 0; owner < busy; ++owner) add_part(owner, total);
  }

  std::vector<Plane> light(groups.size(), meridian_.plane());
  for (int g = 0; g < std::ssize(groups); ++g) {
    const Colours* pack = &total[static_cast<std::size_t>(g / colour_lanes) * meridian_.cells()];
    for (int n = 0; n < meridian_.cells(); ++n)
      light[g][n] = units_[g] * lane_of(pack[n], g % colour_lanes);
  }
  return light;
}

}  // namespace halfmoon::radiation
