#include "Fluid/Diffusion/current.hpp"

namespace halfmoon::fluid {

Box edges_of(const Mesh& mesh, Box cells, int component) {
  for (int axis = 0; axis < 3; ++axis) cells.end[axis] += axis != component && mesh.active(axis);
  return cells;
}

/// (1/h_a h_b) ∂(h_b B_b)/∂x_a, along a row of edges.
struct Current::Derivative {
  const double* above;
  const double* below;
  ScaledLine weight_above;
  ScaledLine weight_below;
  ScaledLine scale;

  HALFMOON_INLINE Pack at(int i) const {
    return scale.at(i) *
           (weight_above.at(i) * load(above + i) - weight_below.at(i) * load(below + i));
  }
};

Current::Current(const Mesh& mesh, const Layout& layout)
    : dual_(mesh),
      layout_(layout),
      ones_(mesh.axis(0).cells, [](int) { return 1.0; }),
      radius_(mesh.axis(0).cells, [&](int i) { return std::abs(mesh.axis(0).centre[i]); }),
      per_radial_area_(mesh.axis(0).cells,
                       [&](int i) { return dual_.inverse_gap[0][i] * dual_.inverse_radius[i]; }) {}

Current::Derivative Current::derivative(const Field& state, int along, int of, int j, int k) const {
  const Mesh& mesh = dual_.mesh;
  std::array<bool, 3> on_face{};
  on_face[of] = mesh.active(of);
  const double* above = state.row(layout_.faces[of], j, k);
  Derivative result{above,
                    above - (mesh.active(along) ? state.stride(along) : 0),
                    {ones_.data()},
                    {ones_.data()},
                    dual_.inverse_distance(along, {0, j, k}, on_face)};
  if (along == 0 && is_angle(mesh.geometry(), of)) {
    result.weight_above = {radius_.data()};
    result.weight_below = {radius_.data() - 1};
    result.scale = {per_radial_area_.data()};
  } else if (along == 1 && of == 2) {
    result.weight_above.factor = inverse_or_zero(mesh.sine_midpoint()[j]);
    result.weight_below.factor = inverse_or_zero(mesh.sine_midpoint()[j - 1]);
    result.scale.factor *= dual_.inverse_sine[j];
  }
  return result;
}

void Current::find(const Field& state, const Box& cells, Field& current) const {
  const Mesh& mesh = dual_.mesh;
  const int begin = cells.begin[0] < 0 ? -lanes : 0;
  for_each_row(edges_of(mesh, cells, 0), [&](int j, int k) {
    for (int c = 0; c < 3; ++c) {
      const Box edges = edges_of(mesh, cells, c);
      if (!has_row(edges, j, k)) continue;
      const Derivative first = derivative(state, (c + 1) % 3, (c + 2) % 3, j, k);
      const Derivative second = derivative(state, (c + 2) % 3, (c + 1) % 3, j, k);
      double* result = current.row(c, j, k);
      for (int i = begin; i < edges.end[0]; i += lanes)
        store(result + i, first.at(i) - second.at(i));
    }
  });
}

}  // namespace halfmoon::fluid
