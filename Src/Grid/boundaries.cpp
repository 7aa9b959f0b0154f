#include "Grid/boundaries.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

/// Calls `visit(variable, j, k, box)` for each row of each variable's box, in the order in which
/// the rows lie in memory.
template <class BoxOf, class Visit>
void for_each_row_of_all(int variables, BoxOf box_of, Visit visit) {
  std::vector<Box> boxes;
  Box rows = box_of(0);
  for (int variable = 0; variable < variables; ++variable)
    rows = hull(rows, boxes.emplace_back(box_of(variable)));
  for_each_row(rows, [&](int j, int k) {
    for (int variable = 0; variable < variables; ++variable) {
      if (has_row(boxes[variable], j, k)) visit(variable, j, k, boxes[variable]);
    }
  });
}

/// The interior index that ghost `n` copies. Faces are mirrored about the boundary face itself.
int source_index(BoundaryKind kind, bool upper, int cells, int face, int n) {
  const int last = cells - 1 + face;
  if (kind == BoundaryKind::periodic) return (n % cells + cells) % cells;
  if (!is_mirror(kind)) return upper ? last : 0;
  return std::clamp(upper ? 2 * cells - 1 + face - n : face - 1 - n, 0, last);
}

}  // namespace

bool is_mirror(BoundaryKind kind) {
  return kind != BoundaryKind::outflow && kind != BoundaryKind::periodic &&
         kind != BoundaryKind::userdef;
}

Vector vector_signs(Geometry geometry, Side side, BoundaryKind kind) {
  Vector signs{1, 1, 1};
  if (!is_mirror(kind)) return signs;
  signs[axis_of(side)] = -1;
  const bool turns = kind == BoundaryKind::axisymmetric || kind == BoundaryKind::polaraxis;
  if (turns && azimuthal_axis(geometry) >= 0) signs[azimuthal_axis(geometry)] = -1;
  return signs;
}

Boundaries::Boundaries(const Mesh& mesh, std::vector<int> face_axes, const ImageOf& image_of)
    : mesh_(mesh), face_axes_(std::move(face_axes)) {
  for (int n = 0; n < 6; ++n) {
    const auto side = static_cast<Side>(n);
    const BoundaryKind kind = mesh.config().boundary(side);
    std::size_t message = 0;
    for (int variable = 0; variable < std::ssize(face_axes_); ++variable) {
      images_[n].push_back(is_mirror(kind) ? image_of(variable, side, kind) : Image{variable, 1});
      message += ghost_box(variable, side).size();
    }
    if (mesh.neighbour(side).value_or(parallel::rank()) == parallel::rank()) continue;
    outgoing_[n].resize(message);
    incoming_[n].resize(message);
  }
}

void Boundaries::fill(Field& field, const SideHook& hook) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh_.active(axis)) continue;
    exchange(field, axis);
    for (const bool upper : {false, true}) {
      const Side side = side_of(axis, upper);
      if (incoming_[static_cast<int>(side)].empty()) apply_keyword(field, side);
      if (hook && !mesh_.neighbour(side)) hook(side, ghost_box(centred, side));
    }
  }
}

std::int64_t Boundaries::bytes_sent() const {
  std::size_t doubles = 0;
  for (const auto& buffer : outgoing_) doubles += buffer.size();
  return static_cast<std::int64_t>(doubles * sizeof(double));
}

Box Boundaries::ghost_box(int variable, Side side) const {
  const int axis = axis_of(side);
  const int face_axis = variable == centred ? centred : face_axes_[variable];
  Box box = mesh_.shape().with_ghosts();
  if (face_axis != centred && mesh_.active(face_axis)) ++box.end[face_axis];
  const int ghosts = mesh_.shape().ghosts[axis];
  return is_upper(side) ? box.with(axis, box.end[axis] - ghosts, box.end[axis])
                        : box.with(axis, -ghosts, 0);
}

/// The cells next to `side` that become the ghosts of the rank across it.
Box Boundaries::source_box(int variable, Side side) const {
  const int axis = axis_of(side);
  const Box theirs = ghost_box(variable, side_of(axis, !is_upper(side)));
  const int shift = (is_upper(side) ? 1 : -1) * mesh_.shape().cells[axis];
  return theirs.with(axis, theirs.begin[axis] + shift, theirs.end[axis] + shift);
}

void Boundaries::exchange(Field& field, int axis) {
  const auto variables = static_cast<int>(face_axes_.size());
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  for (const int n : {2 * axis, 2 * axis + 1}) {
    const auto side = static_cast<Side>(n);
    if (outgoing_[n].empty()) continue;
    double* cursor = outgoing_[n].data();
    for_each_row_of_all(
        variables, [&](int variable) { return source_box(variable, side); },
        [&](int variable, int j, int k, const Box& box) {
          cursor = std::copy_n(field.row(variable, j, k) + box.begin[0], box.extent(0), cursor);
        });
    const int peer = mesh_.neighbour(side).value_or(0);
    sends.push_back({peer, n, outgoing_[n]});
    receives.push_back({peer, n ^ 1, incoming_[n]});
  }
  parallel::exchange(sends, receives);
  for (const parallel::Message& message : receives) {
    const auto side = static_cast<Side>(message.tag ^ 1);
    const double* cursor = message.data.data();
    for_each_row_of_all(
        variables, [&](int variable) { return ghost_box(variable, side); },
        [&](int variable, int j, int k, const Box& box) {
          std::copy_n(cursor, box.extent(0), field.row(variable, j, k) + box.begin[0]);
          cursor += box.extent(0);
        });
  }
}

/// The ghosts along x1 lie a few to a cache line, so all variables of a row are done in one visit.
void Boundaries::fill_row_ends(Field& field, Side side) const {
  struct Copy {
    std::ptrdiff_t from;
    std::ptrdiff_t to;
    double sign;
  };
  const BoundaryKind kind = mesh_.config().boundary(side);
  std::vector<Copy> copies;
  Box rows = ghost_box(centred, side);
  for (int variable = 0; variable < std::ssize(face_axes_); ++variable) {
    const Image image = images_[static_cast<int>(side)][variable];
    const Box box = ghost_box(variable, side);
    for (const int axis : {1, 2}) rows.end[axis] = std::max(rows.end[axis], box.end[axis]);
    for (int i = box.begin[0]; i < box.end[0]; ++i) {
      const int source = source_index(kind, is_upper(side), mesh_.shape().cells[0],
                                      face_axes_[variable] == 0 ? 1 : 0, i);
      copies.push_back(
          {image.source * field.pitch() + source, variable * field.pitch() + i, image.sign});
    }
  }
  for_each_row(rows, [&](int j, int k) {
    double* row = field.row(0, j, k);
    for (const Copy& copy : copies) row[copy.to] = copy.sign * row[copy.from];
    for (std::size_t n = 0; n < copies.size(); n += rows.extent(0)) {
      field.fetch_rows_ahead(row + copies[n].to);
      field.fetch_rows_ahead(row + copies[n].from);
    }
  });
}

void Boundaries::apply_keyword(Field& field, Side side) const {
  const int axis = axis_of(side);
  const BoundaryKind kind = mesh_.config().boundary(side);
  const Index& cells = mesh_.shape().cells;
  const int phi = kind == BoundaryKind::polaraxis ? azimuthal_axis(mesh_.geometry()) : -1;
  if (axis == 0 && phi < 0) return fill_row_ends(field, side);

  const auto fill_row = [&](int variable, int j, int k, const Box& box) {
    const Image image = images_[static_cast<int>(side)][variable];
    const auto source = [&](int n) {
      return source_index(kind, is_upper(side), cells[axis], face_axes_[variable] == axis ? 1 : 0,
                          n);
    };
    Index from{0, j, k};
    if (axis > 0) from[axis] = source(from[axis]);
    if (phi > 0) from[phi] = (from[phi] + cells[phi] / 2 + 4 * cells[phi]) % cells[phi];
    const double* inside = field.row(image.source, from[1], from[2]);
    double* ghost = field.row(variable, j, k);
    if (axis > 0 && image.sign > 0) {
      std::copy_n(inside + box.begin[0], box.extent(0), ghost + box.begin[0]);
      return;
    }
    for (int i = box.begin[0]; i < box.end[0]; ++i)
      ghost[i] = image.sign * inside[axis == 0 ? source(i) : i];
  };
  for_each_row_of_all(
      static_cast<int>(face_axes_.size()), [&](int variable) { return ghost_box(variable, side); },
      fill_row);
}

}  // namespace halfmoon
