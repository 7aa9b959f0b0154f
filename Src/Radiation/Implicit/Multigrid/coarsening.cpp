#include "Radiation/Implicit/Multigrid/coarsening.hpp"

namespace halfmoon::radiation {
namespace {

/// From the middle of a coarse cell to that of its first or last child, over the gap between them.
float share_of_inner_gap(const LevelAxis& fine, const LevelAxis& coarse, int cell, bool last) {
  const int first = coarse.first_child[cell];
  if (coarse.first_child[cell + 1] - first == 1) return 0;
  return static_cast<float>(fine.widths[last ? first : first + 1] / coarse.widths[cell]);
}

}  // namespace

Coarsening::Coarsening(Level& fine, Level& coarse)
    : fine_(fine), coarse_(coarse), merges_x1_(coarse.axis(0).cells() < fine.axis(0).cells()) {
  row_.resize(fine.pitch());
  for (int axis = 0; axis < 3; ++axis) {
    const LevelAxis& merged = coarse.axis(axis);
    const std::vector<int>& children = merged.first_child;
    for (auto* line : {&share_before_[axis], &share_after_[axis], &stretch_[axis]})
      line->resize(axis == 0 ? fine.pitch() : fine.cells(axis));
    for (int n = coarse.offset(axis); n <= coarse.offset(axis) + coarse.cells(axis); ++n)
      first_child_[axis].push_back(children[n] - fine.offset(axis));
    for (int n = coarse.offset(axis); n < coarse.offset(axis) + coarse.cells(axis); ++n) {
      const int face = children[n] - fine.offset(axis);
      const int before = (n > 0 ? n : merged.cells()) - 1;
      share_before_[axis][face] = share_of_inner_gap(fine.axis(axis), merged, before, true);
      share_after_[axis][face] = share_of_inner_gap(fine.axis(axis), merged, n, false);
      stretch_[axis][face] =
          static_cast<float>(merged.gap_below(n) / fine.axis(axis).gap_below(children[n]) - 1);
    }
    for (int n = fine.offset(axis); n < fine.offset(axis) + fine.cells(axis); ++n) {
      const auto parent = std::ranges::upper_bound(children, n) - children.begin() - 1;
      parent_[axis].push_back(static_cast<int>(parent) - coarse.offset(axis));
    }
  }
}

Box Coarsening::children_of(int j, int k) const {
  return {{0, first_child_[1][j], first_child_[2][k]},
          {first_child_[0].back(), first_child_[1][j + 1], first_child_[2][k + 1]}};
}

void Coarsening::sum_cells(int from, int to, int count) {
  const int* first = first_child_[0].data();
  const int cells = coarse_.cells(0);
  for_each_row(coarse_.interior(), [&](int j, int k) {
    std::array<const float*, 4> rows{};
    int row_count = 0;
    for_each_row(children_of(j, k), [&](int fine_j, int fine_k) {
      rows[row_count++] = fine_.row(from, fine_j, fine_k);
    });
    for (int v = 0; v < count; ++v) {
      float* result = coarse_.row(to + v, j, k);
      float* sums = merges_x1_ ? row_.data() : result;
      for (int i = 0; i < first[cells]; i += float_lanes) {
        Floats total = load(rows[0] + v * fine_.pitch() + i);
        for (int n = 1; n < row_count; ++n) total += load(rows[n] + v * fine_.pitch() + i);
        store(sums + i, total);
      }
      if (merges_x1_) sum_along_x1(sums, result);
    }
  });
}

void Coarsening::sum_along_x1(const float* sums, float* result) const {
  const int* first = first_child_[0].data();
  for (int i = 0, cells = coarse_.cells(0); i < cells; ++i)
    result[i] = first[i + 1] - first[i] > 1 ? sums[first[i]] + sums[first[i] + 1] : sums[first[i]];
}

/// A coarse face must reach the middles of the coarse cells, so the faces inside those count in
/// series. But they count no more than the face itself would over that distance: where the opacity
/// jumps, too low a conductance makes the correction overshoot, which is worse than falling short.
void Coarsening::sum_faces(int axis, int first, int count) {
  // The one cell of a periodic axis is its own neighbour, with which it trades nothing.
  if (coarse_.axis(axis).cells() == 1) return;
  const std::ptrdiff_t stride = fine_.stride(axis);
  const int* first_child = first_child_[0].data();
  for_each_row(coarse_.interior(), [&](int j, int k) {
    Box children = children_of(j, k);
    const int face = children.begin[axis];
    if (axis > 0) children.end[axis] = face + 1;
    for (int v = first; v < first + count; ++v) {
      float* result = coarse_.row(v, j, k);
      float* sums = merges_x1_ ? row_.data() : result;
      for (int i = 0; i < children.end[0]; i += float_lanes) {
        const auto of_face = [&](const std::vector<float>& line) HALFMOON_LAMBDA {
          return axis == 0 ? load(&line[i]) : Floats(line[face]);
        };
        Floats total(0.0F);
        for_each_row(children, [&](int fine_j, int fine_k) HALFMOON_LAMBDA {
          const float* at = fine_.row(v, fine_j, fine_k) + i;
          const Floats inside = of_face(share_before_[axis]) / (load(at - stride) + tiny_float) +
                                of_face(share_after_[axis]) / (load(at + stride) + tiny_float);
          total += load(at) / (1.0F + xsimd::min(load(at) * inside, of_face(stretch_[axis])));
        });
        store(sums + i, total);
      }
      if (!merges_x1_) continue;
      if (axis > 0) {
        sum_along_x1(sums, result);
      } else {
        for (int i = 0; i < coarse_.cells(0); ++i) result[i] = sums[first_child[i]];
      }
    }
  });
}

void Coarsening::add_to_children(int first, int count) {
  const int* parent = parent_[0].data();
  const int cells = fine_.cells(0);
  for_each_row(fine_.interior(), [&](int j, int k) {
    for (int v = first; v < first + count; ++v) {
      const float* values = coarse_.row(v, parent_[1][j], parent_[2][k]);
      float* result = fine_.row(v, j, k);
      if (merges_x1_) {
        for (int i = 0; i < cells; ++i) result[i] += values[parent[i]];
      } else {
        for (int i = 0; i < cells; i += float_lanes)
          store(result + i, load(result + i) + load(values + i));
      }
    }
  });
}

}  // namespace halfmoon::radiation
