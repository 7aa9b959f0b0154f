#include "Fluid/ghosts.hpp"

#include "Fluid/Magnetic/staggered.hpp"
#include "Fluid/disk_sides.hpp"
#include "Grid/failures.hpp"

namespace halfmoon::fluid {
namespace {

std::vector<int> face_axes(const Layout& layout) {
  std::vector<int> axes(layout.variables(), centred);
  for (int n = 0; n < layout.count; ++n) axes[n] = layout.face_axis(n);
  return axes;
}

Image image_of(const Model& model, int variable, Side side, BoundaryKind kind) {
  const Layout& layout = model.layout;
  const Vector signs = vector_signs(model.mesh.geometry(), side, kind);
  // The equator mirrors a dipole: the field crosses it at right angles.
  const double parity = kind == BoundaryKind::eqtsymmetric ? -1 : 1;
  const int in_fluid =
      variable < layout.count ? variable : (variable - layout.count) % Layout::per_dust;
  for (int axis = 0; axis < 3; ++axis) {
    if (in_fluid == Layout::velocity + axis) return {variable, signs[axis]};
    const bool is_field = variable == layout.field + axis || variable == layout.faces[axis];
    if (layout.magnetic && is_field) return {variable, parity * signs[axis]};
  }
  return {variable, 1};
}

/// The ghosts of a side without the corners that later directions will overwrite.
Box without_later_corners(const Mesh& mesh, Side side, Box ghosts) {
  for (int axis = axis_of(side) + 1; axis < 3; ++axis) {
    ghosts = ghosts.with(axis, 0, mesh.shape().cells[axis]);
  }
  return ghosts;
}

/// Sets the normal field in the ghosts, layer by layer outwards, so that ∇·B = 0 there.
void close_ghost_cells(const Model& model, Field& state, Side side, const Box& ghosts) {
  const int normal = axis_of(side);
  const int outer = is_upper(side) ? 1 : 0;
  for (int depth = 0; depth < ghosts.extent(normal); ++depth) {
    const int layer =
        is_upper(side) ? ghosts.begin[normal] + depth : ghosts.end[normal] - 1 - depth;
    for_each_cell(ghosts.with(normal, layer, layer + 1), [&](Index cell) {
      double outflow = 0;
      for (int axis = 0; axis < 3; ++axis) {
        if (axis == normal || !model.layout.staggered(axis)) continue;
        const auto [lower, upper] = face_weights(model.mesh, axis, cell);
        const int variable = model.layout.faces[axis];
        outflow += upper * state(variable, shifted(cell, axis, 1)) - lower * state(variable, cell);
      }
      const std::array<double, 2> weights = face_weights(model.mesh, normal, cell);
      const int variable = model.layout.faces[normal];
      const double inner = state(variable, shifted(cell, normal, 1 - outer));
      const bool has_area = weights[outer] > 1e-6 * weights[1 - outer];
      state(variable, shifted(cell, normal, outer)) =
          has_area ? (weights[1 - outer] * inner + (is_upper(side) ? -outflow : outflow)) /
                         weights[outer]
                   : inner;
    });
  }
}

/// For hooks that were written for a centred field.
void faces_from_centres(const Layout& layout, Field& state, int axis, const Box& ghosts) {
  for_each_cell(faces_of(ghosts, axis), [&](Index face) {
    const Index below = shifted(face, axis, face[axis] > ghosts.begin[axis] ? -1 : 0);
    const Index above = shifted(face, axis, face[axis] < ghosts.end[axis] ? 0 : -1);
    state(layout.faces[axis], face) =
        0.5 * (state(layout.field + axis, below) + state(layout.field + axis, above));
  });
}

}  // namespace

Ghosts::Ghosts(const Model& model)
    : model_(model),
      boundaries_(model.mesh, face_axes(model.layout), [&](int n, Side side, BoundaryKind kind) {
        return image_of(model, n, side, kind);
      }) {}

void Ghosts::fill(Field& state, Flags& flags, double time) {
  hold_inside(state, flags, time);
  fill_sides(state, flags, time);
}

void Ghosts::hold_inside(Field& state, Flags& flags, double time) {
  if (!model_.config.internal_boundary) return;
  FluidFields fields{model_.mesh, model_.layout, state, flags, model_.surroundings};
  if (const auto& whole_field_hook = model_.hooks.fluid_fields.before_boundaries) {
    whole_field_hook(fields, time);
  } else {
    parallel::attempt([&] { apply_internal_boundary(fields, time); });
  }
  flags.summarise();
}

void Ghosts::find_held_cells(Field& state, Flags& flags, double time) {
  if (!model_.config.internal_boundary) return;
  flags.clear();
  if (const auto& tell = model_.hooks.fluid_fields.begin_stage) tell(1);
  hold_inside(state, flags, time);
  parallel::throw_if_any();
}

void Ghosts::fill_sides(Field& state, Flags& flags, double time) {
  FluidFields fields{model_.mesh, model_.layout, state, flags, model_.surroundings};
  boundaries_.fill(state, [&](Side side, const Box& ghosts) {
    parallel::attempt([&] { finish_side(fields, side, ghosts, time); });
  });
}

void Ghosts::apply_internal_boundary(FluidFields& fields, double time) const {
  for_each_cell(model_.mesh.interior(), [&](Index cell) {
    Gas gas = model_.gas(fields.primitives, cell);
    const bool held = model_.hooks.internal_boundary(model_.mesh.centre(cell), gas, time);
    model_.set_gas(fields.primitives, cell, gas);
    fields.flags(cell) = (fields.flags(cell) & ~Flags::held) | (held ? Flags::held : 0);
  });
}

void Ghosts::finish_side(FluidFields& fields, Side side, const Box& ghosts, double time) const {
  const BoundaryKind kind = model_.mesh.config().boundary(side);
  const Box lasting = without_later_corners(model_.mesh, side, ghosts);
  if (kind == BoundaryKind::userdef && model_.hooks.fluid_fields.boundary) {
    ask_for_whole_fields(fields, side, ghosts, time);
  } else if (kind == BoundaryKind::userdef) {
    ask_pointwise(fields.primitives, side, lasting, time);
  } else if (model_.mesh.config().continues_disk(side)) {
    continue_disk(model_, fields.primitives, side, lasting);
  } else if (model_.config.orbit.hooks_see_residual && axis_of(side) != model_.config.orbit.axis) {
    copy_residual_velocity(model_, fields.primitives, side, lasting);
  }
  if (kind == BoundaryKind::userdef && model_.passenger() != nullptr)
    model_.passenger()->fill_side(fields.primitives, side, lasting);
  if (model_.config.constrained_transport && !is_mirror(kind)) {
    close_ghost_cells(model_, fields.primitives, side, lasting);
    average_faces(model_.layout, fields.primitives, lasting);
  }
}

void Ghosts::ask_pointwise(Field& state, Side side, const Box& ghosts, double time) const {
  const Mesh& mesh = model_.mesh;
  const Layout& layout = model_.layout;
  const int normal = axis_of(side);
  const auto inside_of = [&](Index ghost) {
    ghost[normal] = is_upper(side) ? mesh.shape().cells[normal] - 1 : 0;
    return ghost;
  };
  for_each_cell(ghosts, [&](Index cell) {
    const Index inside = inside_of(cell);
    const Ghost ghost{side, mesh.centre(cell), mesh.centre(inside), time};
    layout.set(state, cell, model_.hooks.boundary(ghost, model_.gas(state, inside)));
  });
  for (int axis = 0; axis < 3; ++axis) {
    if (axis == normal || !layout.staggered(axis)) continue;
    for_each_cell(faces_of(ghosts, axis), [&](Index face) {
      const Index inside = inside_of(face);
      Gas gas = model_.gas(state, shifted(inside, axis, face[axis] < ghosts.end[axis] ? 0 : -1));
      gas.B[axis] = state(layout.faces[axis], inside);
      const Ghost ghost{side, face_position(mesh, axis, face), face_position(mesh, axis, inside),
                        time};
      state(layout.faces[axis], face) = model_.hooks.boundary(ghost, gas).B[axis];
    });
  }
}

void Ghosts::ask_for_whole_fields(FluidFields& fields, Side side, const Box& ghosts,
                                  double time) const {
  const auto& hook = model_.hooks.fluid_fields.boundary;
  const int normal = axis_of(side);
  hook(fields, side, centred, ghosts, time);
  for (int axis = 0; axis < 3; ++axis) {
    if (!model_.layout.staggered(axis)) continue;
    if (!model_.config.replaced_divergence_control.empty()) {
      if (axis != normal) faces_from_centres(model_.layout, fields.primitives, axis, ghosts);
    } else if (axis != normal) {
      hook(fields, side, axis, faces_of(ghosts, axis), time);
    } else {
      const int skip = is_upper(side) ? 1 : 0;  // the face on the boundary itself
      hook(fields, side, axis,
           ghosts.with(axis, ghosts.begin[axis] + skip, ghosts.end[axis] + skip), time);
    }
  }
}

}  // namespace halfmoon::fluid
