// The rows that the kernels of a sweep hand to each other.
#pragma once

#include "Grid/field.hpp"

namespace halfmoon {

/// One row of each variable. `rows[variable][i]` is the value in cell i, or on its lower face.
template <class Value>
struct RowsOf {
  Value* first = nullptr;
  std::ptrdiff_t pitch = 0;

  Value* operator[](int variable) const { return first + variable * pitch; }
  /// The rows of the variables from `variable` on.
  RowsOf from(int variable) const { return {(*this)[variable], pitch}; }
  operator RowsOf<const double>() const { return {first, pitch}; }  // NOLINT(*-explicit-*)
};
using Rows = RowsOf<double>;
using ConstRows = RowsOf<const double>;

inline Rows rows_of(Field& field, int j = 0, int k = 0) {
  return {field.row(0, j, k), field.pitch()};
}
inline ConstRows rows_of(const Field& field, int j, int k) {
  return {field.row(0, j, k), field.pitch()};
}

/// The fluxes through the lower and upper faces of a row of cells, along each active direction.
struct CellFluxes {
  std::array<ConstRows, 3> lower;
  std::array<ConstRows, 3> upper;
};

/// The indices i from `begin` up to `end`. Kernels work in whole packs and may run past it.
struct Span {
  int begin = 0;
  int end = 0;
};

inline Span span_of(const Box& box) { return {box.begin[0], box.end[0]}; }

/// A row seen from the one that the sweep has reached: `age` rows earlier, moved by `shift` in i.
struct Place {
  int age = 0;
  int shift = 0;

  Place operator+(Place other) const { return {age + other.age, shift + other.shift}; }
  Place operator-(Place other) const { return {age - other.age, shift - other.shift}; }
};

/// The order of a sweep: tile by tile along x2, in each tile plane by plane, and row by row. A tile
/// has one extra row on each side, so neighbours always lie a fixed number of rows back.
struct Tiling {
  Tiling(const Shape& its_shape, int its_tile_rows, bool with_edges)
      : shape(its_shape), tile_rows(its_tile_rows), margin(with_edges ? 1 : 0) {}

  Shape shape;
  int tile_rows;
  int margin;  ///< edges need the faces of one more cell on each side

  bool active(int axis) const { return shape.ghosts[axis] > 0; }
  int rows_per_plane() const { return active(1) ? tile_rows + 2 : 1; }

  /// The neighbour below along `axis`; the place itself if that direction is inactive.
  Place below(int axis) const {
    if (!active(axis)) return {};
    return axis == 0 ? Place{0, -1} : Place{axis == 1 ? 1 : rows_per_plane(), 0};
  }
  /// The cells whose last fluxes have just become known.
  Place finished() const { return below(1) + below(2); }

  /// The faces normal to `axis` whose fluxes a tile needs.
  Box faces(const Box& tile, int axis) const {
    Box box = tile;
    for (int d = 0; d < 3; ++d) {
      if (d == axis) box.end[d] += 1;
      if (d != axis && active(d)) box = box.with(d, box.begin[d] - margin, box.end[d] + margin);
    }
    return box;
  }
  /// The cells on both sides of those faces.
  Box cells_around_faces(const Box& tile, int axis) const {
    const Box box = faces(tile, axis);
    return box.with(axis, box.begin[axis] - 1, box.end[axis]);
  }
};

/// In 3D a tile's planes should stay in the second-level cache, but its outer rows are computed
/// twice. In 2D only a few rows are alive, and one tile will do.
inline int tile_rows_for(const Shape& shape, int planes_alive) {
  if (shape.ghosts[1] == 0 || shape.ghosts[2] == 0) return shape.cells[1];
  constexpr double cache_bytes = 1e6;
  constexpr int fewest_rows = 8;
  const double row_bytes = planes_alive * sizeof(double) * (shape.cells[0] + 2.0 * line_doubles);
  const int rows = std::max(static_cast<int>(cache_bytes / row_bytes), fewest_rows);
  const int tiles = (shape.cells[1] + rows - 1) / rows;
  return (shape.cells[1] + tiles - 1) / tiles;
}

/// The last few rows that a kernel wrote. It is all the storage that a sweep needs, so its
/// intermediate results never leave the cache.
class Ring {
 public:
  Ring() = default;
  /// Keeps the rows back to `oldest`. Index `aligned` (0 or -1) starts a cache line.
  Ring(const Shape& shape, int variables, Place oldest, int aligned)
      : depth_(oldest.age + 1),
        storage_({{shape.cells[0], depth_, 1}, {shape.ghosts[0], 0, 0}}, variables),
        origin_(storage_.row(0) - aligned) {}
  Ring(Ring&&) = default;
  Ring& operator=(Ring&&) = default;

  void advance() { newest_ = newest_ + 1 == depth_ ? 0 : newest_ + 1; }

  Rows at(Place place = {}) const {
    const int slot = newest_ - place.age + (place.age > newest_ ? depth_ : 0);
    return {origin_ + slot * storage_.stride(1) + place.shift, storage_.pitch()};
  }

 private:
  int depth_ = 1;
  int newest_ = 0;
  Field storage_;
  double* origin_ = nullptr;
};

}  // namespace halfmoon
