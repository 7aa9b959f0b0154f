#include "Fluid/Magnetic/staggered.hpp"

#include "Core/simd.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::fluid {
namespace {

/// The part of the scale factor of `axis` that depends on x1.
double radial_scale(Geometry geometry, int axis, double x1) {
  return is_angle(geometry, axis) ? std::abs(x1) : 1;
}

}  // namespace

Curl::Curl(const Mesh& mesh, bool on_faces) {
  const Axis& x1 = mesh.axis(0);
  const Axis& x2 = mesh.axis(1);
  const Axis& x3 = mesh.axis(2);
  const Geometry geometry = mesh.geometry();
  for (int c = 0; c < 3; ++c) {
    for (int term = 0; term < 2; ++term) {
      const int along = (c + 1 + term) % 3;  // the direction of the derivative
      const int of = 3 - c - along;          // the component of E
      const Line& radius = on_faces && c == 0 ? x1.edge : x1.centre;
      const bool sine_weighted = along == 1 && of == 2;
      Derivative& derivative = derivatives_[c][term];
      derivative.x1_weight = Line(
          x1.cells, [&](int i) { return along == 0 ? radial_scale(geometry, of, x1.edge[i]) : 1; });
      derivative.x2_weight = Line(x2.cells, [&](int j) { return sine_weighted ? x2.area[j] : 1; });
      derivative.x1_factor = Line(x1.cells, [&](int i) {
        if (!mesh.active(along)) return 0.0;
        if (along > 0) return inverse_or_zero(radial_scale(geometry, along, radius[i]));
        return x1.inverse_width[i] * inverse_or_zero(radial_scale(geometry, of, radius[i]));
      });
      derivative.x2_factor = Line(x2.cells, [&](int j) {
        if (along == 0) return 1.0;
        if (along == 1) return sine_weighted ? x2.inverse_volume[j] : x2.inverse_width[j];
        const bool on_x2_face = on_faces && c == 1 && x2.active;
        return on_x2_face ? inverse_or_zero(x2.area[j]) : mesh.sine_mean()[j];
      });
      derivative.x3_factor =
          Line(x3.cells, [&](int k) { return along == 2 ? x3.inverse_width[k] : 1; });
    }
  }
}

struct Curl::Term {
  const double* x1_weight;
  const double* x1_factor;
  Pack lower_weight;
  Pack upper_weight;
  Pack factor;
  Edges edges;

  HALFMOON_INLINE Pack at(int i) const {
    const Pack upper = (load(x1_weight + i + 1) * upper_weight) * load(edges.upper + i);
    const Pack lower = (load(x1_weight + i) * lower_weight) * load(edges.lower + i);
    return (load(x1_factor + i) * factor) * (upper - lower);
  }
};

HALFMOON_INLINE Curl::Term Curl::term_of(const Derivative& derivative, Edges edges, double factor,
                                         int j, int k) {
  return {derivative.x1_weight.data(),
          derivative.x1_factor.data(),
          derivative.x2_weight[j],
          derivative.x2_weight[j + 1],
          factor * derivative.x2_factor[j] * derivative.x3_factor[k],
          edges};
}

void Curl::write(int component, int j, int k, Edges across_a, Edges across_b, double factor,
                 double* result, Span span) const {
  const Term first = term_of(derivatives_[component][0], across_a, factor, j, k);
  const Term second = term_of(derivatives_[component][1], across_b, factor, j, k);
  for (int i = span.begin; i < span.end; i += lanes) store(result + i, first.at(i) - second.at(i));
}

void Curl::advance(int component, int j, int k, Edges across_a, Edges across_b,
                   StageWeights weights, Rows field, int begin, int end) const {
  const Term first = term_of(derivatives_[component][0], across_a, weights.dt, j, k);
  const Term second = term_of(derivatives_[component][1], across_b, weights.dt, j, k);
  for (int i = begin; i < end; i += lanes) {
    const Pack now = load(field.now + i);
    const Pack change = weights.keep * (load(field.start + i) - now) + (second.at(i) - first.at(i));
    store(field.result + i, now + change);
  }
}

std::array<double, 2> face_weights(const Mesh& mesh, int axis, Index cell) {
  const Axis& line = mesh.axis(axis);
  const int n = cell[axis];
  const double factor = line.inverse_volume[n] * mesh.arc_mean(axis)[cell[0]] *
                        (axis == 2 ? mesh.sine_mean()[cell[1]] : 1);
  return {line.area[n] * factor, line.area[n + 1] * factor};
}

double divergence_error(const Model& model, const Field& state) {
  std::array<double, 2> largest{};  // net flux, and flux through one face
  for_each_cell(model.config.constrained_transport ? model.mesh.interior() : Box{},
                [&](Index cell) {
                  const double volume = model.mesh.volume(cell);
                  double net = 0;
                  for (int axis = 0; axis < 3; ++axis) {
                    if (!model.layout.staggered(axis)) continue;
                    const auto [lower, upper] = face_weights(model.mesh, axis, cell);
                    const int variable = model.layout.faces[axis];
                    const double out = volume * upper * state(variable, shifted(cell, axis, 1));
                    net += out - volume * lower * state(variable, cell);
                    largest[1] = std::max(largest[1], std::abs(out));
                  }
                  largest[0] = std::max(largest[0], std::abs(net));
                });
  parallel::max_in_place(largest);
  return largest[0] * inverse_or_zero(largest[1]);
}

void average_faces(const Layout& layout, Field& state, const Box& cells) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!layout.staggered(axis)) continue;
    for_each_row(cells, [&](int j, int k) {
      const double* lower = state.row(layout.faces[axis], j, k);
      const double* upper = lower + state.stride(axis);
      double* centre = state.row(layout.field + axis, j, k);
      for (int i = cells.begin[0]; i < cells.end[0]; ++i) centre[i] = 0.5 * (lower[i] + upper[i]);
    });
  }
}

bool is_singular(const Mesh& mesh, Side side) {
  const int axis = axis_of(side);
  if (!mesh.active(axis)) return false;
  const std::vector<double>& edges = mesh.config().edges[axis];
  const Measure measure = measure_of(mesh.geometry(), axis);
  const std::size_t last = edges.size() - 1;
  // π is seldom typed to all its digits.
  return jacobian(measure, edges[is_upper(side) ? last : 0]) <
         1e-3 * jacobian(measure, edges[is_upper(side) ? last - 1 : 1]);
}

}  // namespace halfmoon::fluid
