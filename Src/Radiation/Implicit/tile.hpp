// What a sweep and a closure tell each other.
//
// A sweep works in each sector's own frame, in which all photons have positive cosines. Component
// 0 lies along x1, and the other split axes follow, the active ones first. A closure is thus asked
// about one sector only. All terms are rates for the whole cell, in units of c.
#pragma once

#include <numbers>
#include <span>

#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

/// The balance of one group and sector in a pack of cells.
struct CellTerms {
  Pack source;         ///< the sector's share of S
  Pack extinction;     ///< volume × the opacity that removes energy
  Pack damping;        ///< volume × the opacity that removes flux
  Pack inertia;        ///< volume / cΔt
  Pack turning;        ///< volume / radius
  Pack polar_turning;  ///< that times |cot θ|, less what `supply` already holds
  /// All that enters, but for emission and for what the cells before it in the tile send.
  Moments<Pack> supply;
  // Of the faces through which light leaves:
  Triple<Pack> passing;    ///< area × transmission
  Triple<Pack> isotropic;  ///< area × (1 - transmission) × the sector's share of S on the face
  /// As `passing`, of a side of the domain at which the cell's own light comes back in.
  Triple<Pack> reentry;
  Triple<Pack> cosines;  ///< a guess, and then the result

  // Results:
  Pack energy;
  Pack departure;                        ///< `energy` - `source`, with all its digits
  std::array<Moments<Pack>, 2> outflow;  ///< along components 1 and 2
};

/// As many steps along x1 as a pack has lanes.
using Tile = std::array<CellTerms, lanes>;

/// How the grid's axes turn against the photons of a sector.
struct Bending {
  bool is_curved = false;
  std::array<bool, 3> is_angle{};
  bool is_inward = false;
  bool has_latitude = false;
  bool is_poleward = false;
  bool nears_pole = false;  ///< anywhere on the whole grid, so that all ranks take the same path
};

/// A bundle of rows on its way along x1. Each lane holds a row, and lags one cell behind the lane
/// before it, whose light it therefore has just received.
struct Wavefront {
  Bending bending;
  bool is_reversed = false;
  bool has_reentry = false;
  Pack cells;            ///< in the lane's row; 0 if it has none
  Pack position;         ///< the number of cells that the lane has done
  Pack nearness;         ///< to a pole
  Mask follows;          ///< the row lies next to that of the lane before
  Moments<Pack> along;   ///< flows into the lane's next cell, and in the end out of its row
  Moments<Pack> across;  ///< has left the lane's last cell for the next row
  /// Memory that the next bundle will need. The march is busy with arithmetic, so it fetches that.
  std::span<const double* const> upcoming;

  HALFMOON_INLINE void fetch_ahead(int step) const {
    for (std::size_t n = step; n < upcoming.size(); n += lanes) prefetch(upcoming[n]);
  }
};

struct SweepKernels {
  /// Solves the cells of a tile that holds one step in each element.
  void (*march)(Wavefront& front, Tile& tile);
  /// What a unit of energy carries through a face of unit area.
  Moments<Pack> (*flux)(const Triple<Pack>& cosines, int component);
  /// What a unit of energy hands to its twin along component 0 or 1, per angle of turning.
  Moments<Pack> (*handed_on)(const Triple<Pack>& cosines, const Bending& bending, int component);
  Pack (*roundness)(const Triple<Pack>& cosines);
};

/// Adds what isotropic light of this energy carries through a face.
template <int Components>
HALFMOON_INLINE void add_isotropic_flow(Moments<Pack>& flow, int component, Pack energy) {
  flow.energy += 0.5 * energy;
  unrolled<Components>([&](auto c) HALFMOON_LAMBDA {
    flow.flux[c] += (c == component ? 1.0 / 3.0 : 2 / (3 * std::numbers::pi)) * energy;
  });
}

/// Calls `visit` with each of the moments that a sweep solves for, of all its arguments.
template <int Components, class Visit, class... Each>
HALFMOON_INLINE void for_each_moment(Visit visit, Each&&... each) {
  visit(each.energy...);
  unrolled<Components>([&](auto c) HALFMOON_LAMBDA { visit(each.flux[c]...); });
}

// GCC copies whole arrays in halves of a pack, which stalls the next load of the whole pack.
template <int Components>
HALFMOON_INLINE void copy_cosines(const Triple<Pack>& from, Triple<Pack>& to) {
  unrolled<Components>([&](auto c) HALFMOON_LAMBDA { to[c] = from[c]; });
}

template <int Components>
HALFMOON_INLINE void copy_moments(const Moments<Pack>& from, Moments<Pack>& to) {
  for_each_moment<Components>([](Pack value, Pack& place) HALFMOON_LAMBDA { place = value; }, from,
                              to);
}

/// 0 in the other lanes.
inline Moments<Pack> where(Mask live, Moments<Pack> flow) {
  for_each_moment<3>([&](Pack& moment) { moment = select(live, moment, Pack(0.0)); }, flow);
  return flow;
}

HALFMOON_INLINE Moments<Pack> no_light() { return {Pack(0.0), {Pack(0.0), Pack(0.0), Pack(0.0)}}; }

}  // namespace halfmoon::radiation
