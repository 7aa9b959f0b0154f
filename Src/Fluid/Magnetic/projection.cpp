#include "Fluid/Magnetic/projection.hpp"

#include "Fluid/Magnetic/staggered.hpp"
#include "Grid/boundaries.hpp"
#include "Grid/exact_sum.hpp"
#include "Grid/packs.hpp"

namespace halfmoon::fluid {
namespace {

/// Conjugate gradients for the net flux out of each cell, with the diagonal as preconditioner.
class Projection {
 public:
  Projection(const Model& model, const Flags& flags, const Field& state)
      : model_(model),
        mesh_(model.mesh),
        boundaries_(mesh_, {centred}, [](int, Side, BoundaryKind) { return Image{}; }),
        direction_(mesh_.shape(), 1),
        work_(mesh_.shape(), variables) {
    for_each_cell(mesh_.interior(), [&](Index cell) {
      if ((flags(cell) & Flags::held) == 0) set_up(state, cell);
    });
  }

  bool solve() {
    const GridConfig& grid = mesh_.config();
    const int most_rounds = 50 * (grid.cells(0) + grid.cells(1) + grid.cells(2));
    const auto correction = [&](Index at) { return value(residual, at) * value(inverse_sum, at); };
    const auto norm = [&] {
      return sum([&](Index at) { return value(residual, at) * correction(at); });
    };
    const double first = norm();
    double last = first;
    for (int round = 0; round < most_rounds; ++round) {
      const double size = norm();
      if (!(size > 1e-24 * first)) return size >= 0;
      for_each_pack(mesh_, [&](Index at, Mask) {
        store(direction_, 0, at, correction(at) + size / last * load(direction_, 0, at));
      });
      last = size;
      apply();
      const double step =
          size / sum([&](Index at) { return load(direction_, 0, at) * value(product, at); });
      for_each_pack(mesh_, [&](Index at, Mask) {
        store(work_, potential, at, value(potential, at) + step * load(direction_, 0, at));
        store(work_, residual, at, value(residual, at) - step * value(product, at));
      });
    }
    return false;
  }

  void correct(Field& state) {
    for_each_cell(mesh_.interior(), [&](Index at) { direction_(0, at) = work_(potential, at); });
    fill_direction();
    for (int axis = 0; axis < 3; ++axis) {
      if (!mesh_.active(axis)) continue;
      for_each_cell(faces_of(mesh_.interior(), axis), [&](Index face) {
        const double rise = direction_(0, face) - direction_(0, shifted(face, axis, -1));
        state(model_.layout.faces[axis], face) += rise * inverse_distance(axis, face);
      });
    }
  }

 private:
  /// The weights are those of the lower and the upper neighbour along each axis.
  enum Variable : int {
    potential,
    residual,
    product,
    inverse_sum,
    weights,
    variables = weights + 6
  };

  Pack value(int variable, Index at) const { return load(work_, variable, at); }

  /// Between the cells at a face; 0 at a mirror.
  double inverse_distance(int axis, Index face) const {
    const int cells = mesh_.config().cells(axis);
    const int n = mesh_.axis(axis).offset + face[axis];
    const BoundaryKind kind = mesh_.config().boundary(side_of(axis, n > 0));
    if ((n == 0 || n == cells) && is_mirror(kind)) return 0;
    const std::vector<double>& edges = mesh_.config().edges[axis];
    const auto width = [&](int cell) {
      cell =
          kind == BoundaryKind::periodic ? (cell + cells) % cells : std::clamp(cell, 0, cells - 1);
      return edges[cell + 1] - edges[cell];
    };
    const double sine = axis == 2 ? mesh_.sine_midpoint()[face[1]] : 1;
    return 2 * mesh_.arc_midpoint(axis)[face[0]] * sine / (width(n - 1) + width(n));
  }

  void set_up(const Field& state, Index cell) {
    double total = 0;
    for (int axis = 0; axis < 3; ++axis) {
      for (int upper = 0; upper < 2 && mesh_.active(axis); ++upper) {
        const Index face = shifted(cell, axis, upper);
        const double area = mesh_.volume(cell) * face_weights(mesh_, axis, cell)[upper];
        work_(residual, cell) += (2 * upper - 1) * area * state(model_.layout.faces[axis], face);
        total += work_(weights + 2 * axis + upper, cell) = area * inverse_distance(axis, face);
      }
    }
    work_(inverse_sum, cell) = inverse_or_zero(total);
  }

  void fill_direction() {
    boundaries_.fill(direction_, [&](Side /*side*/, const Box& ghosts) {
      for_each_cell(ghosts, [&](Index ghost) { direction_(0, ghost) = 0; });
    });
  }

  void apply() {
    fill_direction();
    for_each_pack(mesh_, [&](Index at, Mask live) {
      Pack flux(0.0);
      for (int n = 0; n < 6; ++n) {
        if (!mesh_.active(n / 2)) continue;
        const Pack beside = load(direction_, 0, shifted(at, n / 2, 2 * (n % 2) - 1));
        flux += value(weights + n, at) * (load(direction_, 0, at) - beside);
      }
      store(work_, product, at, select(live, flux, Pack(0.0)));
    });
  }

  template <class Term>
  double sum(Term term) const {
    const auto live_term = [&](Index at, Mask live) { return select(live, term(at), Pack(0.0)); };
    Pack largest(0.0);
    for_each_pack(mesh_,
                  [&](Index at, Mask live) { largest = max(largest, abs(live_term(at, live))); });
    ExactSum total(parallel::max(largest_lane(largest)), mesh_.domain().size());
    for_each_pack(mesh_, [&](Index at, Mask live) { total.add(live_term(at, live)); });
    std::array parts{total.part()};
    add_parts(mesh_, parts);
    return parts[0];
  }

  const Model& model_;
  const Mesh& mesh_;
  Boundaries boundaries_;
  Field direction_;
  Field work_;
};

}  // namespace

bool remove_divergence(const Model& model, const Flags& flags, Field& state) {
  Projection projection(model, flags, state);
  if (!projection.solve()) return false;
  projection.correct(state);
  return true;
}

}  // namespace halfmoon::fluid
