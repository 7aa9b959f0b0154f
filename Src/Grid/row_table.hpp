// Values that need not vary along x2 or x3, such as one for each ring of a disk.
#pragma once

#include "Grid/field.hpp"

namespace halfmoon {

/// A field that keeps a single row along the axes where it is constant, and so stays in cache.
class RowTable {
 public:
  RowTable() = default;
  RowTable(const Shape& shape, int variables) : values_(shape, variables) {}
  RowTable(const Shape& shape, int variables, int constant_axis)
      : values_(without(shape, constant_axis), variables) {
    varies_[constant_axis] = 0;
  }

  bool varies_along(int axis) const { return varies_[axis] != 0; }
  const Shape& shape() const { return values_.shape(); }
  Field& field() { return values_; }

  double* row(int variable, int j, int k) {
    return values_.row(variable, j * varies_[1], k * varies_[2]);
  }
  const double* row(int variable, int j, int k) const {
    return values_.row(variable, j * varies_[1], k * varies_[2]);
  }
  double& operator()(int variable, Index cell) { return row(variable, cell[1], cell[2])[cell[0]]; }
  double operator()(int variable, Index cell) const {
    return row(variable, cell[1], cell[2])[cell[0]];
  }

  /// Whether a variable has the same values in all layers of `box` along `axis`.
  bool repeats_along(int axis, int variable, const Box& box) const {
    bool repeats = true;
    for_each_cell(box, [&](Index cell) {
      repeats =
          repeats && (*this)(variable, cell) == (*this)(variable, shifted(cell, axis, -cell[axis]));
    });
    return repeats;
  }

  /// Keeps only the first layer along `axis`.
  void make_constant_along(int axis) {
    Field layer(without(shape(), axis), values_.variables());
    Box rows = layer.shape().with_ghosts();
    for (const int other : {1, 2}) rows.end[other] += layer.shape().ghosts[other] > 0 ? 1 : 0;
    for_each_row(rows, [&](int j, int k) {
      std::copy_n(values_.row(0, j, k) - line_doubles, layer.variables() * layer.pitch(),
                  layer.row(0, j, k) - line_doubles);
    });
    values_ = std::move(layer);
    varies_[axis] = 0;
  }

 private:
  static Shape without(Shape shape, int axis) {
    shape.cells[axis] = 1;
    shape.ghosts[axis] = 0;
    return shape;
  }

  Field values_;
  Index varies_{1, 1, 1};
};

}  // namespace halfmoon
