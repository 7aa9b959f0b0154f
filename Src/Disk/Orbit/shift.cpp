#include "Disk/Orbit/shift.hpp"

#include <fmt/format.h>

#include "Grid/communicator.hpp"

namespace halfmoon::orbit {
namespace {

/// More than this many turns in one step can only come from a broken state.
constexpr double most_turns = 100;

/// The amounts that a cell holds, loses and gains, of the mass or of the volume.
struct Parcels {
  Pack own;
  Pack leaving;
  Pack entering;
  Pack inverse_total;  ///< afterwards
  Pack fraction;       ///< leaving over own
};

struct Mixture {
  Pack value;
  Pack spread;  ///< the loss in the sum of squares: twice the heat, for velocity and field
};

/// As an increment, so that a uniform ring keeps its bits.
HALFMOON_INLINE Mixture mix(const Parcels& parcels, Pack own, Pack leaving, Pack entering) {
  const Pack value =
      own + (parcels.entering * (entering - own) - parcels.leaving * (leaving - own)) *
                parcels.inverse_total;
  return {value, parcels.own * square(own - value) + parcels.entering * square(entering - value) -
                     parcels.leaving * square(leaving - value)};
}

/// A smooth minimum is not limited, and could take more than a cell has or less than nothing.
HALFMOON_INLINE Pack positive_parts(Pack own, Pack excess, Pack fraction) {
  constexpr double most = 0.99;
  const Mask takes_all = fraction * excess > most * (1.0 - fraction) * own;
  return own + select(takes_all, Pack(0.0), max(excess, -most * own));
}

}  // namespace

Shift::Shift(const Mesh& mesh, Matter& matter, bool is_parabolic, double gamma, bool dust_heats)
    : mesh_(mesh),
      matter_(matter),
      layout_(matter.layout()),
      orbit_(matter.surroundings().orbit.value()),
      axis_(orbit_.axis),
      width_((mesh.config().edges[axis_].back() - mesh.config().edges[axis_].front()) /
             mesh.config().cells(axis_)),
      is_parabolic_(is_parabolic),
      gamma_(gamma),
      dust_heats_(dust_heats),
      window_(mesh, axis_),
      scratch_{Field::rows(mesh.shape(), layout_.variables()),
               Field::rows(mesh.shape(), layout_.variables())} {}

// Each length of a cell is the one that the fluid's divergence or curl would take. A face on the
// axis has none, and takes one from the cell beside it.
std::vector<double> Shift::speeds(int normal, int across) const {
  const Axis& x1 = mesh_.axis(0);
  const Axis& x2 = mesh_.axis(1);
  const bool is_curved = mesh_.geometry() != Geometry::cartesian;
  const Index first = cell_at(0, across);
  double inverse_sine = axis_ == 2 ? mesh_.sine_mean()[across] : 1;
  if (normal == 1) inverse_sine = 1 / std::max(x2.area[across], x2.width[across] / 4);

  std::vector<double> speeds(x1.cells + line_doubles + 1);
  for (int i = 0; i <= x1.cells; i += lanes) {
    store(&speeds[i], normal == centred ? load(orbit_.of_cells(first[1], first[2]) + i)
                                        : orbit_.of_faces(normal, shifted(first, 0, i)));
  }
  speeds.resize(x1.cells + (normal == 0 ? 1 : 0));
  for (int i = 0; i < std::ssize(speeds); ++i) {
    double inverse_radius =
        (normal == centred ? mesh_.arc_mean(axis_) : mesh_.arc_midpoint(axis_))[i];
    if (normal == 0 && is_curved) inverse_radius = 1 / std::max(x1.edge[i], x1.width[i] / 4);
    speeds[i] *= inverse_radius * inverse_sine / width_;
  }
  return speeds;
}

std::vector<Shift::Row> Shift::plan(double dt) {
  const int other = 3 - axis_;
  std::vector<Row> rows;
  double least = 0;
  double most = 0;
  std::optional<std::string> failure;
  for (const int normal : {centred, 0, other}) {
    if (normal != centred && !layout_.staggered(normal)) continue;
    for (int across = 0; across < mesh_.axis(other).cells + (normal == other ? 1 : 0); ++across) {
      std::vector<double> distances = speeds(normal, across);
      for (int i = 0; i < std::ssize(distances); ++i) {
        double& distance = distances[i] *= dt;
        if (!(std::abs(distance) < most_turns * mesh_.config().cells(axis_))) {
          failure = fmt::format("orbital advection would shift the ring of {} by {:.3g} cells",
                                mesh_.describe(shifted(cell_at(0, across), 0, i)), distance);
          distance = 0;
        }
        least = std::min(least, distance);
        most = std::max(most, distance);
      }
      rows.push_back({normal, across, Displacement(distances)});
    }
  }
  parallel::throw_if_any(failure);
  window_.open(matter_.gas(), static_cast<int>(most) + 3, static_cast<int>(-least) + 4);
  return rows;
}

std::int64_t Shift::apply(double dt) {
  const std::vector<Row> rows = plan(dt);
  Field& gas = matter_.gas_to_change();
  Field& result = matter_.spare_gas();
  floors_ = 0;
  if (layout_.staggered(axis_)) {
    const int along_orbit = layout_.faces[axis_];
    for_each_row(faces_of(mesh_.interior(), axis_), [&](int j, int k) {
      std::copy_n(gas.row(along_orbit, j, k), mesh_.axis(0).cells, result.row(along_orbit, j, k));
    });
  }
  for (const Row& row : rows)
    row.normal == centred ? shift_cells(row, result) : shift_faces(row, result);
  if (layout_.staggered(axis_)) centre_field(result);
  std::swap(gas, result);
  return floors_;
}

// The row before the first only finds what enters that. Its own result lands among the ghosts.
void Shift::shift_cells(const Row& row, Field& result) {
  for (int along = -1; along < mesh_.axis(axis_).cells; ++along) {
    std::swap(scratch_[0], scratch_[1]);
    for (const Displacement::Stretch stretch : row.displacement.stretches) {
      shift_stretch({window_, along - stretch.cells, row.across, is_parabolic_},
                    row.displacement.fraction.data(), stretch, scratch_[0].row(0),
                    scratch_[1].row(0), window_.row_of(result, along, row.across), along >= 0);
    }
  }
}

// What the gas has per mass is reconstructed against the mass. So tracers stay between their
// extremes, and the orbital speed drops out of the heat.
[[gnu::flatten]] void Shift::shift_stretch(const Neighbourhood& rows, const double* fractions,
                                           Displacement::Stretch stretch, const double* entering,
                                           double* leaving, double* result, bool counts) {
  const Neighbourhood source = rows;
  const GasLayout layout = layout_;
  const std::ptrdiff_t pitch = scratch_[0].pitch();
  const std::ptrdiff_t next_row = matter_.spare_gas().stride(axis_);
  for (int i = stretch.begin; i < stretch.end; i += lanes) {
    const Pack fraction = load(fractions + i);
    const Parcels volumes{1.0, fraction, fraction, 1.0, fraction};
    const auto carry = [&](int variable, const Parcels& parcels,
                           bool is_positive = false) HALFMOON_LAMBDA {
      const std::ptrdiff_t at = variable * pitch + i;
      const Pack own = source.value(at);
      const Pack excess = source.excess_ahead(at, parcels.fraction);
      const Pack ahead = is_positive ? positive_parts(own, excess, fraction) : own + excess;
      const Mixture mixture = mix(parcels, own, ahead, load(entering + at));
      store(leaving + at, ahead);
      store(result + at, mixture.value);
      prefetch(result + at + next_row);
      return mixture;
    };

    Pack spread(0.0);
    const auto carry_fluid = [&](int first, bool heats) HALFMOON_LAMBDA {
      const Pack density = carry(first, volumes, true).value;
      const std::ptrdiff_t at = first * pitch + i;
      const Pack own = source.value(at);
      const Pack lost = fraction * load(leaving + at);
      const Parcels masses{own, lost, fraction * load(entering + at), inverse(density),
                           lost * inverse(own)};
      for (int c = 0; c < 3; ++c) {
        const Pack lost_motion = carry(first + GasLayout::velocity + c, masses).spread;
        if (heats) spread += lost_motion;
      }
      return masses;
    };
    const Parcels masses = carry_fluid(GasLayout::density, true);
    for (int n = 0; n < layout.dust_fluids; ++n) carry_fluid(layout.dust(n), dust_heats_);
    for (int n = layout.field; n < layout.tracers; ++n) spread += carry(n, volumes).spread;
    for (int n = layout.tracers; n < layout.centred_count; ++n) carry(n, masses);
    if (!layout.thermal) continue;
    const Pack pressure = carry(GasLayout::pressure, volumes, true).value;
    store(result + GasLayout::pressure * pitch + i,
          heated(pressure, spread, lanes_below(i, counts ? stretch.end : 0)));
  }
}

}  // namespace halfmoon::orbit
