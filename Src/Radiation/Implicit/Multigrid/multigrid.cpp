#include "Radiation/Implicit/Multigrid/multigrid.hpp"

namespace halfmoon::radiation {
namespace {

/// Two steps of Jacobi's method smooth best with unequal weights. The second has 1, which leaves a
/// residual that is found without subtracting absorption from emission. Unlike a chequerboard,
/// Jacobi's method fills all lanes and keeps every symmetry of the grid.
constexpr float first_weight = 0.6F;
/// A coarse level leaves steps at the edges of its cells, which one pair does not smooth at a rim.
constexpr int pairs_after_coarse = 2;

int variables_for(int dimensions, int groups) {
  return (static_cast<int>(Multigrid::Term::conductance) + dimensions) * groups +
         static_cast<int>(Multigrid::GasTerm::count);
}

}  // namespace

template <int Dimensions>
class Multigrid::Cycle {
 public:
  explicit Cycle(Multigrid& grids) : grids_(grids), groups_(grids.groups_), parts_(groups_) {}

  void descend(std::size_t n) {
    Level& level = grids_.levels_[n];
    level.fill_ghosts(grids_.index(Term::conductance), Dimensions * groups_);
    solve_alone(level, n == 0);
    if (n + 1 == grids_.levels_.size()) {
      for_each_pack(level, [&](const Cells& cells) {
        for (int g = 0; g < groups_; ++g)
          store(cells(Term::solution, g), load(cells(Term::source, g)));
      });
      return;
    }
    relax(level, Term::source, Term::solution, first_weight, 1);
    find_residual(level);
    coarsen(n);
    descend(n + 1);
    if (grids_.is_split_) grids_.levels_[n + 1].fill_ghosts(grids_.index(Term::solution), groups_);
    grids_.coarsenings_[n].add_to_children(grids_.index(Term::solution), groups_);
    for (int pair = 0; pair < pairs_after_coarse; ++pair) {
      relax(level, Term::solution, Term::spare, 1, first_weight);
      relax(level, Term::spare, Term::solution, 1, 1);
    }
  }

 private:
  /// A pack of cells.
  struct Cells {
    float* first;
    std::ptrdiff_t pitch;
    std::ptrdiff_t term_pitch;
    std::array<std::ptrdiff_t, Dimensions> strides;
    int remaining;

    HALFMOON_INLINE float* operator()(Term term, int group) const {
      return first + static_cast<int>(term) * term_pitch + group * pitch;
    }
    HALFMOON_INLINE float* operator()(GasTerm term) const {
      return (*this)(Term::conductance, static_cast<int>(term)) + Dimensions * term_pitch;
    }
    /// Σ conductance × `beyond(offset of the neighbour)`.
    template <class Beyond>
    HALFMOON_INLINE Floats over_faces(int group, Beyond beyond) const {
      Floats sum(0.0F);
      unrolled<Dimensions>([&](auto d) HALFMOON_LAMBDA {
        const float* lower = (*this)(Term::conductance, group) + d * term_pitch;
        sum += load(lower) * beyond(-strides[d]) + load(lower + strides[d]) * beyond(strides[d]);
      });
      return sum;
    }
  };

  template <class Visit>
  HALFMOON_INLINE void for_each_pack(Level& level, Visit visit) const {
    Cells cells{nullptr, level.pitch(), level.pitch() * groups_, {}, 0};
    for (int d = 0; d < Dimensions; ++d) cells.strides[d] = level.stride(grids_.axes_[d]);
    const auto [length, rows, layers] = level.interior().end;
    for (int k = 0; k < layers; ++k) {
      for (int j = 0; j < rows; ++j) {
        cells.first = level.row(0, j, k);
        for (cells.remaining = length; cells.remaining > 0; cells.remaining -= float_lanes) {
          visit(cells);
          cells.first += float_lanes;
        }
      }
    }
  }

  /// Each group holds `parts_` by itself, and its share of what the gas emits. Calls
  /// `take(group, value)` with the sum.
  template <class Take>
  HALFMOON_INLINE void add_emission(const Cells& cells, Floats gas_source, Take take) const {
    const Floats gas = xsimd::clip(gas_source * load(cells(GasTerm::per_diagonal)),
                                   Floats(-1 / tiny_float), Floats(1 / tiny_float));
    for (int g = 0; g < groups_; ++g) {
      take(g,
           parts_[g] + load(cells(Term::emission, g)) * load(cells(Term::per_diagonal, g)) * gas);
    }
  }

  /// Inverts the block of each cell, which is an arrow, and applies it to the sources. On coarse
  /// levels, the gas has no source of its own.
  void solve_alone(Level& level, bool is_finest) {
    static constexpr float lane[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    for_each_pack(level, [&](const Cells& cells) HALFMOON_LAMBDA {
      const auto live = load(lane) < Floats(static_cast<float>(cells.remaining));
      const auto inverse = [&](Floats x) HALFMOON_LAMBDA {
        return xsimd::select(live, 1.0F / (x + tiny_float), Floats(0.0F));
      };
      Floats gas_diagonal = load(cells(GasTerm::capacity));
      Floats gas_source = is_finest ? load(cells(GasTerm::total_source)) : Floats(0.0F);
      for (int g = 0; g < groups_; ++g) {
        const Floats escape = load(cells(Term::leak, g)) +
                              cells.over_faces(g, [](std::ptrdiff_t) { return Floats(1.0F); });
        const Floats absorption = load(cells(Term::absorption, g));
        const Floats per_diagonal = inverse(escape + absorption);
        store(cells(Term::per_diagonal, g), per_diagonal);
        parts_[g] = load(cells(Term::source, g)) * per_diagonal;
        gas_diagonal += load(cells(Term::emission, g)) * (escape * per_diagonal);
        gas_source += (is_finest ? -escape : absorption) * parts_[g];
      }
      store(cells(GasTerm::per_diagonal), inverse(gas_diagonal));
      add_emission(cells, gas_source, [&](int g, Floats value) HALFMOON_LAMBDA {
        store(cells(Term::source, g), value);
      });
    });
  }

  /// One step of Jacobi's method from `scale` × `from`, of which `weight` is taken.
  void relax(Level& level, Term from, Term to, float scale, float weight) {
    level.fill_ghosts(grids_.index(from), groups_);
    for_each_pack(level, [&](const Cells& cells) HALFMOON_LAMBDA {
      Floats gas_source(0.0F);
      for (int g = 0; g < groups_; ++g) {
        const float* own = cells(from, g);
        parts_[g] =
            load(cells(Term::per_diagonal, g)) *
            cells.over_faces(g, [&](std::ptrdiff_t by) HALFMOON_LAMBDA { return load(own + by); });
        gas_source += load(cells(Term::absorption, g)) * parts_[g];
      }
      add_emission(cells, gas_source, [&](int g, Floats received) HALFMOON_LAMBDA {
        store(cells(to, g), weight * (load(cells(Term::source, g)) + scale * received) +
                                ((1 - weight) * scale) * load(cells(from, g)));
      });
    });
  }

  /// After a whole step, each cell lacks only what its neighbours have gained in that step.
  void find_residual(Level& level) {
    level.fill_ghosts(grids_.index(Term::solution), groups_);
    for_each_pack(level, [&](const Cells& cells) HALFMOON_LAMBDA {
      for (int g = 0; g < groups_; ++g) {
        const float* now = cells(Term::solution, g);
        const float* alone = cells(Term::source, g);
        store(cells(Term::spare, g), cells.over_faces(g, [&](std::ptrdiff_t by) HALFMOON_LAMBDA {
          return load(now + by) - first_weight * load(alone + by);
        }));
      }
    });
  }

  void coarsen(std::size_t n) {
    Level& level = grids_.levels_[n];
    Coarsening& coarsening = grids_.coarsenings_[n];
    const auto sum_cells = [&](int from, int to, int count) {
      if (grids_.is_split_) level.fill_ghosts(from, count);
      coarsening.sum_cells(from, to, count);
    };
    sum_cells(grids_.index(Term::spare), grids_.index(Term::source), groups_);
    const int absorption = grids_.index(Term::absorption);
    sum_cells(absorption, absorption, grids_.index(Term::conductance) - absorption);
    sum_cells(grids_.index(GasTerm::capacity), grids_.index(GasTerm::capacity), 1);
    for (int d = 0; d < Dimensions; ++d)
      coarsening.sum_faces(grids_.axes_[d], grids_.index(Term::conductance) + d * groups_, groups_);
  }

  Multigrid& grids_;
  int groups_;
  std::vector<Floats> parts_;
};

Multigrid::Multigrid(const Mesh& mesh, int groups)
    : groups_(groups), is_split_(mesh.decomposition().blocks() > 1) {
  for (int axis = 0; axis < 3; ++axis) {
    if (mesh.active(axis)) axes_.push_back(axis);
  }
  for (LevelGrid& grid : hierarchy_of(mesh))
    levels_.emplace_back(mesh, std::move(grid), variables_for(mesh.dimensions(), groups));
  for (std::size_t n = 1; n < levels_.size(); ++n)
    coarsenings_.emplace_back(levels_[n - 1], levels_[n]);
}

/// The coarse levels together have at most as many cells as the finest.
std::size_t Multigrid::floats_for(const Shape& shape, int groups) {
  const auto dimensions =
      std::ranges::count_if(shape.ghosts, [](int ghosts) { return ghosts > 0; });
  return 2 * Level::floats_for(shape, variables_for(static_cast<int>(dimensions), groups));
}

void Multigrid::solve() {
  if (axes_.size() == 1) Cycle<1>(*this).descend(0);
  if (axes_.size() == 2) Cycle<2>(*this).descend(0);
  if (axes_.size() == 3) Cycle<3>(*this).descend(0);
}

}  // namespace halfmoon::radiation
