#include "Radiation/Implicit/metric.hpp"

namespace halfmoon::radiation {

Metric::Metric(const Mesh& mesh) : mesh_(mesh) {
  const Axis& x1 = mesh.axis(0);
  ones_ = Line(x1.cells, [](int) { return 1.0; });
  for (int axis = 0; axis < 3; ++axis) {
    widths_[axis] = seamless_widths(mesh, axis);
    areas_[axis] = Line(x1.cells, [&](int i) {
      return axis == 0 ? x1.area[i] : x1.volume[i] * mesh.arc_mean(axis)[i];
    });
    lengths_[axis] = Line(x1.cells, [&](int i) {
      return axis == 0 ? widths_[0][i] : inverse_or_zero(mesh.arc_midpoint(axis)[i]);
    });
  }
  for (const int sign : {-1, 1}) {
    shares_[sign > 0 ? 1 : 0] = Line(x1.cells, [&](int i) {
      const int beyond = std::clamp(i + sign, -1, x1.cells);
      return widths_[0][i] / (widths_[0][i] + widths_[0][beyond]);
    });
  }
}

double Metric::extent(int axis, int n) const {
  return mesh_.active(axis) ? mesh_.axis(axis).volume[n] : 1;
}

ScaledLine Metric::volume(int j, int k) const {
  return {mesh_.axis(0).volume.data(), extent(1, j) * extent(2, k)};
}

FaceLine Metric::face(int axis, int sign, int j, int k) const {
  const int upper = sign > 0 ? 1 : 0;
  if (axis == 0) {
    return {{areas_[0].data() + upper, extent(1, j) * extent(2, k)},
            {lengths_[0].data(), 1},
            {shares_[upper].data(), 1}};
  }
  const int n = axis == 1 ? j : k;
  const double area = axis == 1 ? mesh_.axis(1).area[j + upper] * extent(2, k)
                                : extent(1, j) * mesh_.sine_mean()[j];
  const double width = widths_[axis][n];
  return {{areas_[axis].data(), mesh_.active(axis) ? area : 0},
          {lengths_[axis].data(), axis == 1 ? width : width / mesh_.sine_midpoint()[j]},
          {ones_.data(), width / (width + widths_[axis][n + sign])}};
}

}  // namespace halfmoon::radiation
