#include "Fluid/initial_state.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Fluid/Magnetic/projection.hpp"
#include "Fluid/Magnetic/staggered.hpp"
#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::fluid {
namespace {

using Initial = std::function<Gas(Position)>;

/// A field that is solenoidal before it is sampled stays below this on any useful grid.
constexpr double solenoidal_tolerance = 1e-3;

void set_smoothed(const Model& model, const Initial& initial, Field& state, Index cell) {
  const std::vector<Position> points = smoothing_points(model.mesh, cell);
  std::vector<double> sums(model.layout.centred_count);
  for (const Position x : points) {
    model.layout.set(state, cell, initial(x));
    for (int n = 0; n < std::ssize(sums); ++n) sums[n] += state(n, cell);
  }
  for (int n = 0; n < std::ssize(sums); ++n) {
    state(n, cell) = sums[n] / static_cast<double>(points.size());
  }
}

void sample_faces(const Model& model, const Initial& initial, Field& state, const Box& cells) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!model.layout.staggered(axis)) continue;
    for_each_cell(faces_of(cells, axis), [&](Index face) {
      state(model.layout.faces[axis], face) =
          initial(face_position(model.mesh, axis, face)).B[axis];
    });
  }
}

Field sample_potential(const Mesh& mesh, const Initial& initial, const Box& cells) {
  Field potential(mesh.shape(), 3);
  for (int component = 0; component < 3; ++component) {
    const auto on_edge = [&](int d) { return d != component && mesh.active(d); };
    Box edges = cells;
    for (int d = 0; d < 3; ++d) edges = on_edge(d) ? faces_of(edges, d) : edges;
    for_each_cell(edges, [&](Index edge) {
      const auto along = [&](int d) {
        return (on_edge(d) ? mesh.axis(d).edge : mesh.axis(d).centre)[edge[d]];
      };
      potential(component, edge) = initial({along(0), along(1), along(2)}).A[component];
    });
  }
  return potential;
}

void take_curl(const Model& model, const Field& potential, Field& state, const Box& cells) {
  const Curl curl(model.mesh, true);
  const double handedness = model.mesh.geometry() == Geometry::cylindrical ? -1 : 1;  // R, z, φ
  Field scratch = Field::rows(model.mesh.shape(), 2);
  const double* zero = scratch.row(0);
  for (int c = 0; c < 3; ++c) {
    if (!model.layout.staggered(c)) continue;
    const Box faces = faces_of(cells, c);
    for_each_row(faces, [&](int j, int k) {
      const auto edges = [&](int axis) -> Curl::Edges {
        if (!model.mesh.active(axis)) return {zero, zero};
        const double* lower = potential.row(3 - c - axis, j, k);
        return {lower, lower + potential.stride(axis)};
      };
      const int begin = faces.begin[0] < 0 ? -line_doubles : 0;
      curl.write(c, j, k, edges((c + 1) % 3), edges((c + 2) % 3), handedness, scratch.row(1),
                 {begin, faces.end[0]});
      std::copy_n(scratch.row(1) + faces.begin[0], faces.extent(0),
                  state.row(model.layout.faces[c], j, k) + faces.begin[0]);
    });
  }
}

/// A face without area has no flux to give it a field, so it takes that of the next face. (On an
/// axis of symmetry the field cannot cross.)
void mend_singular_faces(const Model& model, Field& state) {
  const Mesh& mesh = model.mesh;
  for (const Side side : all_sides) {
    const int axis = axis_of(side);
    if (!model.layout.staggered(axis) || mesh.neighbour(side) || !is_singular(mesh, side)) continue;
    const int face = is_upper(side) ? mesh.shape().cells[axis] : 0;
    const bool crossed = mesh.config().boundary(side) == BoundaryKind::polaraxis;
    const int variable = model.layout.faces[axis];
    for_each_cell(mesh.interior().with(axis, face, face + 1), [&](Index cell) {
      const double next = state(variable, shifted(cell, axis, is_upper(side) ? -1 : 1));
      state(variable, cell) = crossed ? next : 0;
    });
  }
}

/// The two ends of a periodic direction are one face, which sampling gave two round-off errors.
void join_periodic_faces(const Model& model, Field& state) {
  const Mesh& mesh = model.mesh;
  Field lower_faces(mesh.shape(), 1);
  Boundaries boundaries(mesh, {centred}, [](int, Side, BoundaryKind) { return Image{}; });
  for (int axis = 0; axis < 3; ++axis) {
    const Side side = side_of(axis, true);
    if (!model.layout.staggered(axis) || mesh.config().boundary(side) != BoundaryKind::periodic) {
      continue;
    }
    const int variable = model.layout.faces[axis];
    const int last = mesh.shape().cells[axis];
    for_each_cell(mesh.interior(), [&](Index c) { lower_faces(0, c) = state(variable, c); });
    boundaries.fill(lower_faces);
    for_each_cell(mesh.interior().with(axis, last, last + 1),
                  [&](Index face) { state(variable, face) = lower_faces(0, face); });
  }
}

/// A folder that was made for PLUTO may count on its cleaning.
void make_solenoidal(const Model& model, const Flags& flags, Field& state) {
  const std::string& control = model.config.replaced_divergence_control;
  if (control.empty()) return;
  const double error = divergence_error(model, state);
  if (error <= solenoidal_tolerance) return;
  const auto& warn = model.hooks.fluid_fields.warn_of_cleaning;
  if (warn && remove_divergence(model, flags, state)) {
    mend_singular_faces(model, state);
    average_faces(model.layout, state, model.mesh.interior());
    return warn(error);
  }
  throw Error(fmt::format(
      "DIVB_CONTROL {} runs as constrained transport, which needs a solenoidal initial field, but "
      "the net flux out of a cell reaches {:.2g} of the largest flux through a face. Give the "
      "field as a vector potential and set ASSIGN_VECTOR_POTENTIAL to YES.",
      control, error));
}

void sample(const Model& model, const Initial& initial, Field& state, Flags& flags) {
  const Mesh& mesh = model.mesh;
  const auto& whole_field_hook = model.hooks.fluid_fields.initialise;
  const Box cells = whole_field_hook ? mesh.shape().with_ghosts() : mesh.interior();
  const bool from_potential = model.config.vector_potential && mesh.dimensions() > 1;
  Field potential;
  parallel::attempt_together([&] {
    for_each_cell(cells, [&](Index cell) {
      if (model.config.initial_smoothing) {
        set_smoothed(model, initial, state, cell);
      } else {
        model.layout.set(state, cell, initial(mesh.centroid(cell)));
      }
    });
    if (from_potential) potential = sample_potential(mesh, initial, cells);
    if (!from_potential) sample_faces(model, initial, state, cells);
  });
  if (whole_field_hook) {
    FluidFields fields{mesh,  model.layout,       state,
                       flags, model.surroundings, from_potential ? &potential : nullptr};
    whole_field_hook(fields);
  }
  if (from_potential) take_curl(model, potential, state, cells);
}

}  // namespace

void set_initial_state(const Model& model, const Initial& initial, Field& state, Flags& flags) {
  sample(model, initial, state, flags);
  if (model.config.constrained_transport) {
    mend_singular_faces(model, state);
    join_periodic_faces(model, state);
    const bool with_ghosts = static_cast<bool>(model.hooks.fluid_fields.initialise);
    average_faces(model.layout, state,
                  with_ghosts ? model.mesh.shape().with_ghosts() : model.mesh.interior());
  }
  require_physical(model, state, "The initial state");
  make_solenoidal(model, flags, state);
}

std::optional<int> unphysical_variable(const Layout& layout, const Field& state, Index cell) {
  const auto is_bad = [&](int variable) {
    const double value = state(variable, cell);
    const bool positive =
        variable == Layout::density || (layout.thermal && variable == Layout::pressure);
    return !std::isfinite(value) || (positive && value <= 0);
  };
  for (int variable = 0; variable < layout.centred_count; ++variable) {
    if (is_bad(variable)) return variable;
  }
  return std::nullopt;
}

void require_physical(const Model& model, const Field& state, const std::string& what) {
  std::optional<std::string> failure;
  for_each_cell(model.mesh.interior(), [&](Index cell) {
    if (failure) return;
    if (const auto variable = unphysical_variable(model.layout, state, cell)) {
      failure = fmt::format("{} has {} = {:.6g} in {}.", what, model.layout.name(*variable),
                            state(*variable, cell), model.mesh.describe(cell));
    }
  });
  parallel::throw_if_any(failure);
}

}  // namespace halfmoon::fluid
