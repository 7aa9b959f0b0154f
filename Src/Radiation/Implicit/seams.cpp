#include "Radiation/Implicit/seams.hpp"

#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon::radiation {
namespace {

/// Whether light in transparent gas crosses the seams of an axis again and again, and with it its
/// errors. Along a wide angle, straight rays soon leave through the outer side.
bool traps_light(const GridConfig& grid, int axis) {
  const auto is_closed = [&](Side side) {
    return is_mirror(grid.boundary(side)) || grid.boundary(side) == BoundaryKind::periodic;
  };
  const bool is_wide_angle =
      is_angle(grid.geometry, axis) && grid.edges[axis].back() - grid.edges[axis].front() > 1;
  return is_closed(side_of(axis, false)) && is_closed(side_of(axis, true)) &&
         (!is_wide_angle || is_closed(Side::x1_end));
}

}  // namespace

// Between two mirrors, an error changes sides with every sweep. Leaving half of each mismatch out
// cancels it.
Seams::Seams(const Iterate& iterate, std::vector<Stream>& streams)
    : iterate_(iterate), streams_(streams) {
  const GridConfig& grid = iterate.mesh.config();
  for (Stream& stream : streams) {
    for (int c = 0; c < iterate.components(); ++c) {
      const SideFlow& like = stream.flow[c];
      const bool traps = traps_light(grid, iterate.axis(c));
      // A cavity traps light too, but in 3D the other seams take too much memory to mix as well.
      const bool is_mixed = traps || c == 0 || iterate.mesh.dimensions() < 3;
      const bool bounces = traps && is_mirror(grid.boundary(side_of(iterate.axis(c), false)));
      if (stream.downstream[c].kind == Link::Kind::seam)
        exits_.push_back({&stream, c, is_mixed, bounces ? 0.5 : 0, like, like});
      if (stream.upstream[c].kind == Link::Kind::seam) entries_.push_back({&stream, c, like, like});
    }
  }
}

std::size_t Seams::unknowns() const {
  std::size_t count = 0;
  for (const Exit& exit : exits_) count += exit.is_mixed ? exit.carried.size() : 0;
  return count;
}

template <class Visit>
void Seams::for_each_exit_pack(const Exit& exit, Visit visit) const {
  const Box cells = exit_cells(iterate_, *exit.stream, exit.component);
  for_each_side_pack(iterate_, cells, [&](int group, Index first) {
    visit(group, first, lanes_below(first[0], cells.end[0]));
  });
}

Seams::Face Seams::face_at(const Exit& exit, int group, Index first) const {
  const int axis = iterate_.axis(exit.component);
  const int sign = iterate_.sign(exit.stream->sector, exit.component);
  const FaceLine face = iterate_.metric.face(axis, sign, first[1], first[2]);
  const auto optics = [&](int which, int by) {
    return load(iterate_.optics, optic::of(group, which), shifted(first, axis, by));
  };
  const int i = first[0];
  Transmission parts =
      transmission(optics(optic::damping, 0), optics(optic::damping, sign), face.length.at(i));
  const Pack source =
      source_on_face(optics(optic::source, 0), optics(optic::source, sign), face.share.at(i));
  return {face.area.at(i) * parts.transmitted,
          face.area.at(i) * parts.replaced * source * (1.0 / iterate_.layout.sectors())};
}

Moments<Pack> Seams::carried_by(const Exit& exit, const Iterate::Light& light) const {
  Moments<Pack> flow = no_light();
  add_scaled(flow, light.energy, iterate_.model.kernels.sweep->flux(light.cosines, exit.component));
  return flow;
}

void Seams::begin() {
  for (Exit& exit : exits_) {
    for_each_exit_pack(exit, [&](int g, Index first, Mask live) {
      const Iterate::Light light = iterate_.swept_light(g, exit.stream->sector, first);
      exit.carried.set(g, first, where(live, carried_by(exit, light)));
    });
  }
}

/// Takes what the streams hold at their exits to the entries across the seams.
void Seams::deliver(SideFlow Entry::*target) {
  std::vector<parallel::Message> sends;
  std::vector<parallel::Message> receives;
  for (const Exit& exit : exits_) {
    const Link& link = exit.stream->downstream[exit.component];
    if (link.stream < 0)
      sends.push_back({link.peer, link.tag, exit.stream->flow[exit.component].all()});
  }
  for (Entry& entry : entries_) {
    const Link& link = entry.stream->upstream[entry.component];
    if (link.stream < 0) {
      receives.push_back({link.peer, link.tag, (entry.*target).all()});
    } else {
      std::ranges::copy(streams_[link.stream].flow[entry.component].all(),
                        (entry.*target).all().begin());
    }
  }
  parallel::exchange(sends, receives);
}

void Seams::set_inflows() {
  for (Exit& exit : exits_) {
    for_each_exit_pack(exit, [&](int g, Index first, Mask live) {
      Face face = face_at(exit, g, first);
      Moments<Pack> flow = no_light();
      add_scaled(flow, face.passing, exit.carried.get(g, first));
      add_isotropic_flow<3>(flow, exit.component, face.isotropic);
      exit.sent.set(g, first, where(live, flow));
    });
    exit.stream->flow[exit.component] = exit.sent;
  }
  deliver(&Entry::assumed);
  for (Entry& entry : entries_) entry.stream->flow[entry.component] = entry.assumed;
}

void Seams::report(const Mismatch& mismatch) {
  deliver(&Entry::arrived);
  for (const Entry& entry : entries_) {
    const Box cells = entry_cells(iterate_, *entry.stream, entry.component);
    for_each_side_pack(iterate_, cells, [&](int g, Index first) {
      const Pack power = entry.arrived.get(g, first).energy - entry.assumed.get(g, first).energy;
      mismatch(g, first, select(lanes_below(first[0], cells.end[0]), power, Pack(0.0)));
    });
  }
}

/// What the sweep sent out takes the place of what was assumed, and the correction is added to it.
void Seams::update(Anderson::Notes& notes, double faint) {
  for (Exit& exit : exits_) {
    const int sector = exit.stream->sector;
    SideFlow& next = exit.stream->flow[exit.component];
    SideFlow& residual = exit.sent;
    for_each_exit_pack(exit, [&](int g, Index first, Mask live) {
      const Pack gain = (1 - exit.damping) * inverse(face_at(exit, g, first).passing + tiny);
      const Pack per_light =
          exit.is_mixed ? inverse(iterate_.total_light(first) + faint) : Pack(0.0);
      Moments<Pack> flow = next.get(g, first);
      Moments<Pack> change = exit.sent.get(g, first);
      for_each_moment<3>(
          [&](Pack& out, Pack& sent, Pack before, Pack swept, Pack corrected) {
            out = max(before + gain * (out - sent) + (corrected - swept), Pack(0.0));
            sent = clamp((out - before) * per_light, Pack(-1.0), Pack(1.0));
          },
          flow, change, exit.carried.get(g, first),
          carried_by(exit, iterate_.swept_light(g, sector, first)),
          carried_by(exit, iterate_.corrected_light(g, sector, first)));
      next.set(g, first, where(live, flow));
      residual.set(g, first, where(live, change));
    });
    for (std::size_t n = 0; exit.is_mixed && n < next.size(); n += lanes) {
      notes.add_step(load(&exit.carried.all()[n]), load(&next.all()[n]), Mask(true));
      notes.add_residual(load(&residual.all()[n]), Mask(true));
    }
    std::swap(exit.carried, next);
  }
}

void Seams::shift(Anderson::Offsets& offsets) {
  for (Exit& exit : exits_) {
    for (std::size_t n = 0; exit.is_mixed && n < exit.carried.size(); n += lanes)
      offsets.shift(&exit.carried.all()[n]);
  }
}

}  // namespace halfmoon::radiation
