#include "Fluid/Magnetic/background.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"

namespace halfmoon::fluid {

Field tabulate_background(const Model& model) {
  const Mesh& mesh = model.mesh;
  Field table(mesh.shape(), 12);
  const Box cells = grown(mesh, mesh.interior(), 1);
  for (int location = centred; location < 3; ++location) {
    if (location != centred && !mesh.active(location)) continue;
    const Box points =
        location == centred ? cells : cells.with(location, 0, mesh.axis(location).cells + 1);
    for_each_cell(points, [&](Index point) {
      const Position x = face_position(mesh, location, point);
      const Vector field = model.hooks.background_field(x);
      if (!std::isfinite(field[0] + field[1] + field[2])) {
        throw Error(fmt::format(
            "The `background_field` hook has no valid value at ({:.6g}, {:.6g}, {:.6g}).", x.x1,
            x.x2, x.x3));
      }
      for (int c = 0; c < 3; ++c) table(3 * (location + 1) + c, point) = field[c];
    });
  }
  return table;
}

void add_background(const Model& model, const FaceStates& states, int axis, int j, int k, Span span,
                    bool on_edges, const double* normal_field, double* whole) {
  const Layout& layout = model.layout;
  const ConstRows background = model.background(axis, j, k);
  const auto add = [&](int variable, const double* here, const double* there) {
    for (double* side : {states.left(axis)[variable], states.right(axis)[variable]}) {
      for (int i = span.begin; i < span.end; i += lanes)
        store(side + i, load(side + i) + 0.5 * (load(here + i) + load(there + i)));
    }
  };
  for (const int c : {(axis + 1) % 3, (axis + 2) % 3}) {
    add(layout.field + c, background[c], background[c]);
    if (on_edges && layout.staggered(c))
      add(layout.faces[c], background[c], background[c] - model.surroundings->background.stride(c));
  }
  for (int i = span.begin; i < span.end; i += lanes)
    store(whole + i, load(normal_field + i) + load(background[axis] + i));
}

void remove_background(const Model& model, int axis, int j, int k, Span span, Rows flux) {
  const Layout& layout = model.layout;
  const ConstRows background = model.background(axis, j, k);
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  for (int i = span.begin; i < span.end; i += lanes) {
    const auto lower = [&](int variable, Pack by) {
      store(flux[variable] + i, load(flux[variable] + i) - by);
    };
    const Pack normal = load(background[axis] + i);
    const Pack first = load(background[a] + i);
    const Pack second = load(background[b] + i);
    lower(Layout::velocity + axis, 0.5 * (square(first) + square(second) - square(normal)));
    lower(Layout::velocity + a, -normal * first);
    lower(Layout::velocity + b, -normal * second);
    if (!layout.thermal) continue;
    lower(Layout::pressure,
          first * load(flux[layout.field + a] + i) + second * load(flux[layout.field + b] + i));
  }
}

}  // namespace halfmoon::fluid
