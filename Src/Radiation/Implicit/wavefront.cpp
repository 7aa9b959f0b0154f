// Each cell needs the light of the one before it along x1, so a pack cannot lie along a row.
// Instead each lane takes a row of its own, one cell behind the lane before it. The terms of a tile
// are still computed along the rows, as they lie in memory, and are then transposed.
#include "Radiation/Implicit/wavefront.hpp"

#include "Core/shuffles.hpp"
#include "Radiation/curvature.hpp"

namespace halfmoon::radiation {
namespace {

/// One group's row of cells, with the addresses of all that belongs to it.
struct Row {
  const double* optics;
  const double* opacities;
  const double* old_light;
  double* light;
  double* departure;
  std::array<const double*, 2> donors;  ///< the twins that turn into this sector, or null
  ScaledLine volume;
  double cotangent;
  // For each component:
  std::array<FaceLine, 3> exit;
  std::array<ScaledLine, 3> entry_area;
  std::array<const double*, 3> reentry;  ///< null if no open side lies before the row
  std::array<double*, 3> flow;
  std::array<bool, 3> takes_flow;  ///< from `flow`, and not from the lane before
  std::array<bool, 3> gives_flow;
};

template <int N>
class StreamSweep {
 public:
  StreamSweep(Iterate& iterate, Stream& stream, const Field& reentry)
      : iterate_(iterate),
        stream_(stream),
        reentry_(reentry),
        kernels_(*iterate.model.kernels.sweep),
        cells_(stream.box.extent(0)),
        pitch_(iterate.sectors.pitch()),
        flow_pitch_(stream.flow[1].pitch()),
        spreads_(stream.bending.is_curved && !stream.bending.is_inward),
        inertia_(iterate.inertia),
        inverse_radius_(
            iterate.mesh.arc_mean(std::max(azimuthal_axis(iterate.mesh.geometry()), 0)).data()) {
    for (int c = 0; c < N; ++c) {
      signs_[c] = iterate.sign(stream.sector, c);
      active_[c] = iterate.mesh.active(iterate.axis(c));
      beyond_[c] = active_[c] ? signs_[c] * iterate.optics.stride(iterate.axis(c)) : 0;
      flux_offsets_[c] = (1 + iterate.axis(c)) * pitch_;
    }
  }

  /// Bundles the rows in the order in which light reaches them. A bundle is at most one layer of
  /// rows, since the next layer takes its inflow from memory.
  void run(int first_group, int groups) {
    const int across = stream_.box.extent(iterate_.axis(1));
    const int layers = stream_.box.extent(iterate_.axis(2));
    const int widest = std::min(lanes, groups * across);
    int count = 0;
    for (int layer = 0; layer < layers; ++layer) {
      for (int group = first_group; group < first_group + groups; ++group) {
        for (int n = 0; n < across; ++n) {
          Row& row = next_rows_[count] = row_at(group, {0, n, layer});
          row.takes_flow = {false, active_[1] && (n == 0 || count == 0), active_[2]};
          row.gives_flow = {false, active_[1] && (n == across - 1 || count == widest - 1),
                            active_[2]};
          if (++count == widest) queue_bundle(std::exchange(count, 0));
        }
      }
    }
    if (count > 0) queue_bundle(count);
    queue_bundle(0);
  }

 private:
  /// Sweeps the bundle before, while the memory of this one is fetched.
  void queue_bundle(int count) {
    upcoming_.clear();
    for (int lane = 0; lane < count; ++lane) note_upcoming(next_rows_[lane]);
    if (count_ > 0) sweep_bundle(count_);
    rows_ = next_rows_;
    count_ = count;
  }

  void note_upcoming(const Row& row) {
    const auto note = [&](const double* first, int variables) {
      for (int v = 0; first != nullptr && v < variables; ++v)
        upcoming_.push_back(first + v * pitch_);
    };
    // The row itself was the neighbour of one in the layer before.
    note(row.optics + beyond_[2], optic::count);
    note(row.opacities + per_group::absorption * pitch_, 2);
    note(inertia_ > 0 ? row.old_light : nullptr, 1 + N);
    note(row.light, 1 + N);
    note(row.departure, 1);
    for (const double* donor : row.donors) note(donor, 1 + N);
  }

  /// `steps` counts the cells from the stream's entry, for each component.
  Row row_at(int group, Index steps) const {
    Index first{};
    for (int c = 0; c < 3; ++c) {
      const int axis = iterate_.axis(c);
      first[axis] =
          signs_[c] > 0 ? stream_.box.begin[axis] + steps[c] : stream_.box.end[axis] - 1 - steps[c];
    }
    const int j = first[1];
    const int k = first[2];
    const int sector = stream_.sector;
    const Bending& bending = stream_.bending;
    const auto light_of = [&](int s) {
      return iterate_.sectors.row(iterate_.sector_index(group, s), j, k);
    };
    const auto donor = [&](bool exists, int axis) {
      return exists ? light_of(iterate_.layout.twin(sector, axis)) : nullptr;
    };
    Row row{iterate_.optics.row(optic::of(group, 0), j, k),
            iterate_.groups.row(per_group::of(group, 0), j, k),
            iterate_.state.radiation().row(iterate_.layout.energy(group, sector), j, k),
            light_of(sector),
            iterate_.sectors.row(iterate_.departure_index(group, sector), j, k),
            {donor(bending.is_curved && !bending.is_inward, 0),
             donor(bending.has_latitude && !bending.is_poleward, 1)},
            iterate_.metric.volume(j, k),
            std::abs(iterate_.mesh.axis(1).spreading[j])};
    for (int c = 0; c < N; ++c) {
      const int axis = iterate_.axis(c);
      row.exit[c] = iterate_.metric.face(axis, signs_[c], j, k);
      if (!active_[c]) continue;
      row.flow[c] = stream_.flow[c].at(group, j, k);
      if (steps[c] > 0 || stream_.upstream[c].kind != Link::Kind::open) continue;
      const Index ghost = shifted(first, axis, -signs_[c]);
      row.entry_area[c] = iterate_.metric.face(axis, -signs_[c], j, k).area;
      row.reentry[c] = reentry_.row(0, ghost[1], ghost[2]) + (c == 0 ? ghost[0] : 0);
      if (c == 0 && *row.reentry[c] == 0) row.reentry[c] = nullptr;
    }
    return row;
  }

  void sweep_bundle(int count) {
    Wavefront front = start_front(count);
    for (int step = 0; step < cells_ + count - 1; step += lanes) {
      const auto for_each_lane = [&](auto visit) HALFMOON_LAMBDA {
        for (int lane = 0; lane < count; ++lane) {
          const int i = signs_[0] > 0 ? step - lane : cells_ - lanes - step + lane;
          if (i > -lanes && i < cells_) visit(rows_[lane], i, lane);
        }
      };
      for_each_lane([&](const Row& row, int i, int lane) HALFMOON_LAMBDA {
        set_terms(row, i, front.has_reentry, tile_[lane]);
        for (int c = N - 1; c > 0; --c) {
          if (row.takes_flow[c]) add_inflow(row.flow[c] + i, tile_[lane].supply);
        }
      });
      transpose_terms(front.has_reentry);
      front.upcoming = step < cells_ ? std::span(upcoming_) : std::span<const double*>();
      kernels_.march(front, tile_);
      for (const double*& place : upcoming_) place += lanes;
      transpose_results();
      for_each_lane([&](const Row& row, int i, int lane)
                        HALFMOON_LAMBDA { keep_results(row, i, tile_[lane]); });
    }
    int m = 0;
    for_each_moment<N>(
        [&](Pack outflow) {
          const LaneValues values = lanes_of(outflow);
          for (int lane = 0; lane < count; ++lane) rows_[lane].flow[0][m] = values[lane];
          ++m;
        },
        front.along);
  }

  Wavefront start_front(int count) const {
    const auto by_lane = [&](auto value_of) {
      LaneValues values{};
      for (int lane = 0; lane < count; ++lane) values[lane] = value_of(rows_[lane], lane);
      return load(values.data());
    };
    const auto inflow = [&](int m) {
      return by_lane([&](const Row& row, int) { return m <= N ? row.flow[0][m] : 0; });
    };
    const auto has_reentry = [](const Row& row) {
      return row.reentry != std::array<const double*, 3>{};
    };
    const Pack follows =
        by_lane([&](const Row& row, int) { return active_[1] && !row.takes_flow[1]; });
    return {
        .bending = stream_.bending,
        .is_reversed = signs_[0] < 0,
        .has_reentry = std::any_of(rows_.begin(), rows_.begin() + count, has_reentry),
        .cells = by_lane([&](const Row&, int) { return cells_; }),
        .position = by_lane([](const Row&, int lane) { return -lane; }),
        .nearness = by_lane([](const Row& row, int) { return nearness_to_pole(row.cotangent); }),
        .follows = follows != Pack(0.0),
        .along = {inflow(0), {inflow(1), inflow(2), inflow(3)}},
        .across = no_light(),
        .upcoming = {}};
  }

  HALFMOON_INLINE Triple<Pack> load_cosines(const double* light) const {
    Triple<Pack> cosines{Pack(0.0), Pack(0.0), Pack(0.0)};
    unrolled<N>([&](auto c) HALFMOON_LAMBDA { cosines[c] = load(light + (1 + c) * pitch_); });
    return cosines;
  }

  HALFMOON_INLINE void set_polar_terms(const Row& row, int i, Pack damping, CellTerms& cell,
                                       Moments<Pack>& supply) const {
    const double nearness = nearness_to_pole(row.cotangent);
    Pack& angle = cell.polar_turning = cell.turning * row.cotangent;
    if (nearness > 0) {
      // The isotropic part of the flow along θ must turn as isotropic light does. Otherwise the
      // two would not cancel in a spherical shell, by as much as cot θ is large.
      const Pack replaced =
          nearness * angle * transmission(damping, damping, row.exit[1].length.at(i)).replaced;
      angle -= replaced;
      add_isotropic_flow<N>(supply, 1,
                            (stream_.bending.is_poleward ? -replaced : replaced) * cell.source);
    }
    if (row.donors[1] == nullptr) return;
    const Pack energy = load(row.donors[1] + i);
    const Triple<Pack> cosines = load_cosines(row.donors[1] + i);
    if (nearness > 0) {
      const Pack mirrored = nearness * angle * kernels_.roundness(cosines);
      angle -= mirrored;
      add_scaled(supply, mirrored * energy, kernels_.flux(cosines, 1));
    }
    add_scaled(supply, angle * energy, kernels_.handed_on(cosines, stream_.bending, 1));
  }

  HALFMOON_INLINE void set_terms(const Row& row, int i, bool has_reentry, CellTerms& cell) const {
    constexpr double per_sector = 1.0 / (1 << N);
    const double* sources = row.optics + optic::source * pitch_ + i;
    const double* dampings = row.optics + optic::damping * pitch_ + i;
    const Pack source = load(sources);
    const Pack damping = load(dampings);
    const Pack volume = row.volume.at(i);
    const Pack turning = volume * load(inverse_radius_ + i);
    cell.source = per_sector * source;
    cell.extinction = volume * (load(row.opacities + per_group::absorption * pitch_ + i) +
                                load(row.opacities + per_group::scattering * pitch_ + i));
    cell.damping = volume * damping;
    cell.inertia = volume * inertia_;
    cell.turning = turning;
    copy_cosines<N>(load_cosines(row.light + i), cell.cosines);

    Moments<Pack> supply = no_light();
    if (inertia_ > 0) {
      supply.energy = cell.inertia * max(load(row.old_light + i), Pack(0.0));
      unrolled<N>([&](auto c) HALFMOON_LAMBDA {
        supply.flux[c] = cell.inertia * (signs_[c] * load(row.old_light + flux_offsets_[c] + i));
      });
    }
    if (row.donors[0] != nullptr) {
      add_scaled(supply, turning * load(row.donors[0] + i),
                 kernels_.handed_on(load_cosines(row.donors[0] + i), stream_.bending, 0));
    }
    if (stream_.bending.has_latitude) set_polar_terms(row, i, damping, cell, supply);

    unrolled<N>([&](auto c) HALFMOON_LAMBDA {
      const FaceLine& face = row.exit[c];
      const Pack area = face.area.at(i);
      Transmission exit = transmission(damping, load(dampings + beyond_[c]), face.length.at(i));
      cell.passing[c] = area * exit.transmitted;
      if (c == 0 && spreads_)
        cell.passing[c] *= dilution(cell.cosines[0], volume, area, face.length.at(i));
      cell.isotropic[c] = area * exit.replaced * per_sector *
                          source_on_face(source, load(sources + beyond_[c]), face.share.at(i));
      if (has_reentry) cell.reentry[c] = reentering(row, c, i, damping, cell.source, supply);
    });
    copy_moments<N>(supply, cell.supply);
  }

  /// Not inlined: the sum must be rounded as that with the light of the lane before is.
  [[gnu::noinline]] void add_inflow(const double* flow, Moments<Pack>& supply) const {
    for_each_moment<N>(
        [&](Pack& sum) HALFMOON_LAMBDA { sum += load(std::exchange(flow, flow + flow_pitch_)); },
        supply);
  }

  /// A ghost cell that copies the last cell inside sends in what that cell would. Adds the
  /// isotropic part to `supply`, and returns the area for the rest.
  HALFMOON_INLINE Pack reentering(const Row& row, int c, int i, Pack damping, Pack source,
                                  Moments<Pack>& supply) const {
    if (row.reentry[c] == nullptr) return Pack(0.0);
    const int entry = signs_[0] > 0 ? 0 : cells_ - 1;
    const Pack share = c > 0 ? load(row.reentry[c] + i)
                             : select(lanes_below(i, entry + 1) & ~lanes_below(i, entry),
                                      Pack(*row.reentry[c]), Pack(0.0));
    const Pack area = share * row.entry_area[c].at(i);
    Transmission face = transmission(damping, damping, row.exit[c].length.at(i));
    add_isotropic_flow<N>(supply, c, area * face.replaced * source);
    return area * face.transmitted;
  }

  HALFMOON_INLINE void keep_results(const Row& row, int i, const CellTerms& cell) const {
    const Mask live = lanes_below(i, cells_) & ~lanes_below(i, 0);
    const auto write = [&](double* at, Pack value)
                           HALFMOON_LAMBDA { store(at, select(live, value, Pack(0.0))); };
    write(row.light + i, cell.energy);
    write(row.departure + i, load(row.departure + i) + cell.departure);
    unrolled<N>([&](auto c) HALFMOON_LAMBDA {
      write(row.light + (1 + c) * pitch_ + i, cell.cosines[c]);
      if constexpr (c > 0) {
        if (!row.gives_flow[c]) return;
        double* flow = row.flow[c] + i;
        for_each_moment<N>(
            [&](Pack value)
                HALFMOON_LAMBDA { write(std::exchange(flow, flow + flow_pitch_), value); },
            cell.outflow[c - 1]);
      }
    });
  }

  /// Transposes the term that `term` is in the tile's first element.
  [[gnu::noinline]] static void transpose_term(Pack& term) {
    constexpr std::size_t stride = sizeof(CellTerms) / sizeof(double);
    auto* first = reinterpret_cast<double*>(&term);
    std::array<Pack, lanes> square;
    unrolled<lanes>([&](auto n) HALFMOON_LAMBDA { square[n] = load(first + n * stride); });
    transpose(square);
    unrolled<lanes>([&](auto n) HALFMOON_LAMBDA { store(first + n * stride, square[n]); });
  }

  void transpose_terms(bool has_reentry) {
    CellTerms& terms = tile_[0];
    for (Pack* term : {&terms.source, &terms.extinction, &terms.damping, &terms.inertia})
      transpose_term(*term);
    if (stream_.bending.is_curved) transpose_term(terms.turning);
    if (stream_.bending.has_latitude) transpose_term(terms.polar_turning);
    for_each_moment<N>(transpose_term, terms.supply);
    for (int c = 0; c < N; ++c) {
      for (Triple<Pack>* term : {&terms.passing, &terms.isotropic, &terms.cosines})
        transpose_term((*term)[c]);
      if (has_reentry) transpose_term(terms.reentry[c]);
    }
  }

  void transpose_results() {
    CellTerms& terms = tile_[0];
    transpose_term(terms.energy);
    transpose_term(terms.departure);
    for (int c = 0; c < N; ++c) {
      transpose_term(terms.cosines[c]);
      if (c > 0 && active_[c]) for_each_moment<N>(transpose_term, terms.outflow[c - 1]);
    }
  }

  Iterate& iterate_;
  Stream& stream_;
  const Field& reentry_;
  SweepKernels kernels_;
  int cells_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t flow_pitch_;
  bool spreads_;
  double inertia_;
  const double* inverse_radius_;
  Index signs_{1, 1, 1};
  std::array<bool, 3> active_{};
  std::array<std::ptrdiff_t, 3> beyond_{};
  std::array<std::ptrdiff_t, 3> flux_offsets_{};
  std::array<Row, lanes> rows_{};
  int count_ = 0;
  std::array<Row, lanes> next_rows_{};
  std::vector<const double*> upcoming_;
  Tile tile_{};
};

template <int N>
void sweep_with(Iterate& iterate, Stream& stream, const Field& reentry, int first_group,
                int groups) {
  StreamSweep<N>(iterate, stream, reentry).run(first_group, groups);
}

}  // namespace

void sweep_stream(Iterate& iterate, Stream& stream, const Field& reentry, int first_group,
                  int groups) {
  constexpr std::array by_components{sweep_with<1>, sweep_with<2>, sweep_with<3>};
  by_components.at(iterate.components() - 1)(iterate, stream, reentry, first_group, groups);
}

}  // namespace halfmoon::radiation
