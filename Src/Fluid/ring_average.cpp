#include "Fluid/ring_average.hpp"

#include "Fluid/chunk_profile.hpp"
#include "Grid/packs.hpp"
#include "Grid/scaled_line.hpp"

namespace halfmoon::fluid {
namespace {

HALFMOON_INLINE void put(Field& state, int variable, Index first, Mask live, Pack value) {
  store(state, variable, first, select(live, value, load(state, variable, first)));
}

HALFMOON_INLINE Pack half_square(const Field& state, int first_variable, Index first) {
  const Triple<Pack> v =
      load_triple(state.row(first_variable, first[1], first[2]) + first[0], state.pitch());
  return 0.5 * dot(v, v);
}

/// Those that are a quantity per mass.
std::vector<int> specific_variables(const Layout& layout) {
  std::vector<int> variables = layout.carried();
  std::erase_if(variables, [&](int n) {
    return n == Layout::density || (layout.thermal && n == Layout::pressure);
  });
  return variables;
}

}  // namespace

RingAverage::RingAverage(const Model& model)
    : model_(model),
      phi_(azimuthal_axis(model.mesh.geometry())),
      normal_(phi_ - 1),
      cells_(model.mesh.axis(phi_).cells),
      per_chunk_(model.mesh.axis(normal_).cells, [&](int n) { return 1.0 / chunk_of(n); }),
      means_(cells_),
      kept_slopes_(cells_) {}

int RingAverage::chunk_of(int ring) const {
  const GridConfig& grid = model_.mesh.config();
  const int from_start = model_.mesh.axis(normal_).offset + ring;
  int chunk = 1;
  for (const bool upper : {false, true}) {
    if (grid.boundary(side_of(normal_, upper)) != BoundaryKind::polaraxis) continue;
    const int distance = upper ? grid.cells(normal_) - 1 - from_start : from_start;
    // The ghost ring stands for the second, since the face on the axis copies the next one.
    chunk = std::max(chunk, model_.config.ring_chunk >> std::min(std::abs(distance), 30));
  }
  return chunk;
}

/// Of the cells, or of their faces along an axis other than φ.
template <class Visit>
void RingAverage::for_each_circle(int face_axis, Visit visit) const {
  const Box interior = model_.mesh.interior();
  const Box places =
      (face_axis == centred ? interior : faces_of(interior, face_axis)).with(phi_, 0, 1);
  for (int ring = 0; ring < places.end[normal_]; ++ring) {
    const int chunk = std::min(chunk_of(ring), chunk_of(face_axis == normal_ ? ring - 1 : ring));
    if (chunk == 1) continue;
    const Box box = places.with(normal_, ring, ring + 1);
    for_each_row(box, [&](int j, int k) {
      for (int i = box.begin[0]; i < box.end[0]; i += lanes)
        visit(Circle{{i, j, k}, lanes_below(i, box.end[0]), chunk});
    });
  }
}

template <class Visit>
void RingAverage::for_each_place(const Circle& circle, Visit visit) const {
  for (int n = 0; n < cells_; ++n) visit(n, shifted(circle.first, phi_, n));
}

void RingAverage::find_flat_chunks(const Circle& circle, const Flags& flags) {
  std::ranges::fill(kept_slopes_, Pack(1.0));
  for_each_place(circle, [&](int n, Index first) {
    if ((flags.in_row(first[1], first[2]) & Flags::flat) == 0) return;
    LaneValues kept = lanes_of(kept_slopes_[n / circle.chunk]);
    for (int lane = 0; lane < std::min(lanes, model_.mesh.axis(0).cells - first[0]); ++lane) {
      if ((flags(shifted(first, 0, lane)) & Flags::flat) != 0) kept[lane] = 0;
    }
    kept_slopes_[n / circle.chunk] = load(kept.data());
  });
}

void RingAverage::average(const Circle& circle, Field& state, int variable, bool obeys_flags) {
  const int size = circle.chunk;
  const int chunks = cells_ / size;
  std::fill_n(means_.begin(), chunks, Pack(0.0));
  for_each_place(circle, [&](int n, Index first) {
    means_[n / size] += (1.0 / size) * load(state, variable, first);
  });
  for (int chunk = 0; chunk < chunks; ++chunk) {
    const auto mean = [&](int offset) { return means_[(chunk + chunks + offset) % chunks]; };
    const ChunkProfile profile({mean(-2), mean(-1), mean(0), mean(1), mean(2)},
                               model_.config.ring_order);
    const Pack kept = obeys_flags ? kept_slopes_[chunk] : Pack(1.0);
    for (int n = 0; n < size; ++n) {
      put(state, variable, shifted(circle.first, phi_, chunk * size + n), circle.live,
          mean(0) + kept * profile.excess(n, size));
    }
  }
}

void RingAverage::to_conserved(const Circle& circle, Field& state) const {
  const Layout& layout = model_.layout;
  const std::vector<int> specific = specific_variables(layout);
  for_each_place(circle, [&](int /*n*/, Index first) {
    const Pack rho = load(state, Layout::density, first);
    if (layout.thermal) {
      Pack energy = load(state, Layout::pressure, first) / (model_.hooks.gamma - 1) +
                    rho * half_square(state, Layout::velocity, first);
      if (layout.magnetic) energy += half_square(state, layout.field, first);
      put(state, Layout::pressure, first, circle.live, energy);
    }
    for (const int n : specific) put(state, n, first, circle.live, rho * load(state, n, first));
  });
}

void RingAverage::close_faces(const Circle& circle, Field& state) const {
  const Mesh& mesh = model_.mesh;
  const Layout& layout = model_.layout;
  for_each_place(circle, [&](int n, Index first) {
    const auto per_volume = [&](int axis) {
      return inverse_volume(mesh, axis, first[1], first[2]).at(first[0]);
    };
    const auto face = [&](int axis, int upper) {
      return load(state, layout.faces[axis], shifted(first, axis, upper));
    };
    Pack outflow(0.0);
    for (const int axis : {normal_, 3 - normal_ - phi_}) {
      if (!layout.staggered(axis)) continue;
      const double* areas = mesh.axis(axis).area.data() + first[axis];
      const auto area = [&](int upper) {
        return axis == 0 ? load(areas + upper) : Pack(areas[upper]);
      };
      outflow += per_volume(axis) * (area(1) * face(axis, 1) - area(0) * face(axis, 0));
    }
    if ((n + 1) % circle.chunk != 0) {
      put(state, layout.faces[phi_], shifted(first, phi_, 1), circle.live,
          face(phi_, 0) - outflow / per_volume(phi_));
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (layout.staggered(axis))
        put(state, layout.field + axis, first, circle.live, 0.5 * (face(axis, 0) + face(axis, 1)));
    }
  });
}

// The heat is averaged last, so that it takes what the motion and the field have lost.
void RingAverage::to_primitive(const Circle& circle, Field& state) {
  const Layout& layout = model_.layout;
  const std::vector<int> specific = specific_variables(layout);
  for_each_place(circle, [&](int /*n*/, Index first) {
    const Pack rho = load(state, Layout::density, first);
    for (const int n : specific) put(state, n, first, circle.live, load(state, n, first) / rho);
    if (!layout.thermal) return;
    Pack heat =
        load(state, Layout::pressure, first) - rho * half_square(state, Layout::velocity, first);
    if (layout.magnetic) heat -= half_square(state, layout.field, first);
    put(state, Layout::pressure, first, circle.live, (model_.hooks.gamma - 1) * heat);
  });
  if (layout.thermal) average(circle, state, Layout::pressure, true);
}

void RingAverage::apply(Field& state, const Flags& flags, std::vector<Index>& suspects) {
  const Layout& layout = model_.layout;
  for_each_circle(centred, [&](const Circle& circle) { to_conserved(circle, state); });
  for (int axis = 0; axis < 3 && layout.magnetic; ++axis) {
    if (axis == phi_) continue;
    for_each_circle(layout.staggered(axis) ? axis : centred, [&](const Circle& circle) {
      average(circle, state, layout.faces[axis], false);
    });
  }
  const std::vector<int> specific = specific_variables(layout);
  for_each_circle(centred, [&](const Circle& circle) {
    find_flat_chunks(circle, flags);
    average(circle, state, Layout::density, true);
    for (const int n : specific) average(circle, state, n, true);
    if (layout.magnetic) close_faces(circle, state);
    to_primitive(circle, state);
    for_each_place(circle, [&](int /*n*/, Index first) {
      Mask is_good = load(state, Layout::density, first) > Pack(model_.config.density_floor);
      if (layout.thermal)
        is_good =
            is_good && load(state, Layout::pressure, first) > Pack(model_.config.pressure_floor);
      if (any(circle.live && !is_good)) suspects.push_back({0, first[1], first[2]});
    });
  });
}

void RingAverage::slow_signals(int axis, int j, double* speeds) const {
  if (axis != phi_) return;
  for (int i = 0; i < model_.mesh.axis(0).cells; i += lanes)
    store(speeds + i,
          load(speeds + i) * (normal_ == 0 ? load(per_chunk_.data() + i) : Pack(per_chunk_[j])));
}

}  // namespace halfmoon::fluid
