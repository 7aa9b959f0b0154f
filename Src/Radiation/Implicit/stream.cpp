#include "Radiation/Implicit/stream.hpp"

#include <numbers>

#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"
#include "Radiation/curvature.hpp"

namespace halfmoon::radiation {
namespace {

bool has_latitude(const Mesh& mesh) {
  return mesh.geometry() == Geometry::spherical && mesh.active(1);
}

bool nears_pole(const std::vector<double>& theta) {
  const auto is_near = [](double edge) { return nearness_to_pole(1 / std::tan(edge)) > 0; };
  return is_near(theta.front()) || is_near(theta.back());
}

/// The first cell along x2 that is south of the equator, in this rank's indices.
int first_southern_cell(const Mesh& mesh) {
  const std::vector<double> middles = midpoints_of(mesh.config().edges[1]);
  const auto northern =
      std::ranges::count_if(middles, [](double theta) { return theta <= std::numbers::pi / 2; });
  return (has_latitude(mesh) ? static_cast<int>(northern) : mesh.config().cells(1)) -
         mesh.axis(1).offset;
}

Bending bending_of(const Iterate& iterate, int sector, bool is_southern) {
  const Geometry geometry = iterate.mesh.geometry();
  return {geometry != Geometry::cartesian,
          {false, is_angle(geometry, iterate.axis(1)), is_angle(geometry, iterate.axis(2))},
          iterate.sign(sector, 0) < 0,
          has_latitude(iterate.mesh),
          (iterate.sign(sector, 1) > 0) == is_southern,
          has_latitude(iterate.mesh) && nears_pole(iterate.mesh.config().edges[1])};
}

/// The ranks that light has crossed on its way here. Outward light waits for the inward light that
/// turns into it, and equatorward light for the poleward.
int stage_of(const Iterate& iterate, const Stream& stream) {
  const Decomposition& blocks = iterate.mesh.decomposition();
  const Index place = blocks.place_of(parallel::rank());
  int stage = 0;
  for (int c = 0; c < iterate.components(); ++c) {
    const int axis = iterate.axis(c);
    stage +=
        iterate.sign(stream.sector, c) > 0 ? place[axis] : blocks.ranks()[axis] - 1 - place[axis];
  }
  if (stream.bending.is_curved && !stream.bending.is_inward) stage += blocks.ranks()[0];
  if (stream.bending.has_latitude && !stream.bending.is_poleward) stage += blocks.ranks()[1];
  return stage;
}

int stream_holding(const std::vector<Stream>& streams, int sector, int j) {
  const auto holds = [&](const Stream& stream) {
    return stream.sector == sector && j >= stream.box.begin[1] && j < stream.box.end[1];
  };
  return static_cast<int>(std::ranges::find_if(streams, holds) - streams.begin());
}

int mirrored_sector(const Iterate& iterate, int sector, Side side) {
  const Vector signs =
      vector_signs(iterate.mesh.geometry(), side, iterate.mesh.config().boundary(side));
  for (int axis = 0; axis < 3; ++axis) {
    if (signs[axis] < 0) sector = iterate.layout.twin(sector, axis);
  }
  return sector;
}

Link link_across(const Iterate& iterate, const std::vector<Stream>& streams, const Stream& stream,
                 Side side) {
  using enum Link::Kind;
  const Mesh& mesh = iterate.mesh;
  const int axis = axis_of(side);
  if (!mesh.active(axis)) return {};
  const int face = is_upper(side) ? stream.box.end[axis] : stream.box.begin[axis];
  const int place = mesh.axis(axis).offset + face;
  const bool ends_domain = place == 0 || place == mesh.config().cells(axis);
  const BoundaryKind kind = mesh.config().boundary(side);
  const int row = stream.box.begin[1];
  if (ends_domain && is_mirror(kind)) {
    return {seam, parallel::rank(), 0,
            stream_holding(streams, mirrored_sector(iterate, stream.sector, side), row)};
  }
  if (ends_domain && kind != BoundaryKind::periodic) return {open};

  const int equator = first_southern_cell(mesh);
  const bool is_seam = ends_domain || (axis == 1 && face == equator);
  // A sector may have two streams on a rank, and then two sides that face the same way.
  const int which = axis == 1 ? (ends_domain ? 2 : (is_seam ? 1 : 0)) : (row >= equator ? 1 : 0);
  const int tag = 3 * (3 * stream.sector + axis) + which;
  const bool ends_block = face == 0 || face == mesh.axis(axis).cells;
  const int peer = ends_block ? mesh.neighbour(side).value_or(0) : parallel::rank();
  if (peer != parallel::rank()) return {is_seam ? seam : rank, peer, tag};
  const int cells = mesh.axis(1).cells;
  const int beyond = axis == 1 ? (face + (is_upper(side) ? 0 : -1) + cells) % cells : row;
  return {seam, peer, tag, stream_holding(streams, stream.sector, beyond)};
}

Box layer_at(const Box& box, int axis, bool upper) {
  const int layer = upper ? box.end[axis] - 1 : box.begin[axis];
  return box.with(axis, layer, layer + 1);
}

}  // namespace

SideFlow::SideFlow(const Iterate& iterate, const Box& box, int component)
    : components_(iterate.components()) {
  // Packs of a sweep begin at any cell, and so reach beyond both ends of a row.
  if (component > 0) pitch_ = box.extent(0) + 2 * line_doubles;
  std::ptrdiff_t stride = (1 + components_) * pitch_;
  origin_ = component > 0 ? line_doubles : 0;
  for (const int axis : {1, 2}) {
    if (axis == iterate.axis(component)) continue;
    strides_[axis] = stride;
    origin_ -= box.begin[axis] * stride;
    stride *= box.extent(axis);
  }
  strides_[0] = stride;
  values_.resize((stride * iterate.layout.groups() + lanes - 1) / lanes * lanes);
}

Moments<Pack> SideFlow::get(int group, Index first) const {
  const double* row = at(group, first[1], first[2]);
  const auto moment = [&](int m) {
    if (m > components_) return Pack(0.0);
    return pitch_ == 1 ? Pack(row[m]) : load(row + m * pitch_ + first[0]);
  };
  return {moment(0), {moment(1), moment(2), moment(3)}};
}

void SideFlow::set(int group, Index first, Moments<Pack> flow) {
  double* row = at(group, first[1], first[2]);
  for (int m = 0; m <= components_; ++m) {
    const Pack moment = m == 0 ? flow.energy : flow.flux[m - 1];
    if (pitch_ == 1) {
      row[m] = lanes_of(moment)[0];
    } else {
      store(row + m * pitch_ + first[0], moment);
    }
  }
}

std::vector<Stream> make_streams(const Iterate& iterate) {
  const Box block = iterate.mesh.interior();
  const int equator = std::clamp(first_southern_cell(iterate.mesh), 0, block.end[1]);
  std::vector<Stream> streams;
  for (int s = 0; s < iterate.layout.sectors(); ++s) {
    for (const bool is_southern : {false, true}) {
      const Box box =
          is_southern ? block.with(1, equator, block.end[1]) : block.with(1, 0, equator);
      if (box.size() > 0) streams.push_back({s, box, bending_of(iterate, s, is_southern)});
    }
  }
  for (Stream& stream : streams) {
    stream.stage = stage_of(iterate, stream);
    for (int c = 0; c < iterate.components(); ++c) {
      const bool rises = iterate.sign(stream.sector, c) > 0;
      stream.upstream[c] = link_across(iterate, streams, stream, side_of(iterate.axis(c), !rises));
      stream.downstream[c] = link_across(iterate, streams, stream, side_of(iterate.axis(c), rises));
      if (iterate.mesh.active(iterate.axis(c))) stream.flow[c] = SideFlow(iterate, stream.box, c);
    }
  }
  return streams;
}

Box entry_cells(const Iterate& iterate, const Stream& stream, int component) {
  return layer_at(stream.box, iterate.axis(component), iterate.sign(stream.sector, component) < 0);
}

Box exit_cells(const Iterate& iterate, const Stream& stream, int component) {
  return layer_at(stream.box, iterate.axis(component), iterate.sign(stream.sector, component) > 0);
}

}  // namespace halfmoon::radiation
