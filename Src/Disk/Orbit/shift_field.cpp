// The shift of a staggered field, as constrained transport with the flux that passes each edge.
#include "Disk/Orbit/shift.hpp"

#include "Grid/packs.hpp"

namespace halfmoon::orbit {

/// The field of the faces that pass the edges at `along` in this step, times their number.
void Shift::sweep_edges(const Row& row, int along, double* swept) const {
  const std::ptrdiff_t field = layout_.faces[row.normal] * scratch_[0].pitch();
  const double* fractions = row.displacement.fraction.data();
  for (const auto [begin, end, cells] : row.displacement.stretches) {
    const Neighbourhood last(window_, along - cells - 1, row.across, is_parabolic_);
    for (int i = begin; i < end; i += lanes) {
      const Pack fraction = load(fractions + i);
      store(swept + i, fraction * (last.value(field + i) + last.excess_ahead(field + i, fraction)));
    }
    const double sign = cells > 0 ? 1 : -1;
    for (int n = std::min(0, -cells); n < std::max(0, -cells); ++n) {
      const double* whole = window_.row(along + n, row.across) + field;
      for (int i = begin; i < end; i += lanes)
        store(swept + i, load(swept + i) + sign * load(whole + i));
    }
  }
}

/// The field along the orbit gains the divergence of what was swept, which keeps ∇·B.
void Shift::wind_up(const Row& row, int along, const double* swept, Field& result) const {
  const Axis& normal = mesh_.axis(row.normal);
  const int cells = mesh_.axis(0).cells;
  const double* inverse_radius = mesh_.arc_mean(axis_).data();
  const auto add = [&](int across, auto divergence) {
    const double length = width_ / (axis_ == 2 ? mesh_.sine_mean()[across] : 1);
    double* field = window_.row_of(result, along, across) + layout_.faces[axis_] * result.pitch();
    for (int i = 0; i < cells; i += lanes)
      store(field + i,
            load(field + i) + length * inverse(load(inverse_radius + i)) * divergence(i));
  };
  if (row.normal == 0) {
    const double* area = normal.area.data();
    return add(row.across, [&](int i) {
      return load(normal.inverse_volume.data() + i) *
             (load(area + i + 1) * load(swept + i + 1) - load(area + i) * load(swept + i));
    });
  }
  for (const int across : {row.across - 1, row.across}) {
    if (across < 0 || across == normal.cells) continue;
    const double weight =
        (across < row.across ? 1 : -1) * normal.area[row.across] * normal.inverse_volume[across];
    add(across, [&](int i) {
      return weight * load(mesh_.arc_mean(row.normal).data() + i) * load(swept + i);
    });
  }
}

void Shift::shift_faces(const Row& row, Field& result) {
  const std::ptrdiff_t field = layout_.faces[row.normal] * result.pitch();
  const int faces = row.displacement.stretches.back().end;
  for (int along = 0; along <= mesh_.axis(axis_).cells; ++along) {
    std::swap(scratch_[0], scratch_[1]);
    const double* entering = scratch_[0].row(0);
    double* leaving = scratch_[1].row(0);
    sweep_edges(row, along, leaving);
    wind_up(row, along, leaving, result);
    if (along == 0) continue;
    const double* before = window_.row(along - 1, row.across) + field;
    double* after = window_.row_of(result, along - 1, row.across) + field;
    for (int i = 0; i < faces; i += lanes)
      store(after + i, load(before + i) + (load(entering + i) - load(leaving + i)));
  }
}

/// The cells have brought their total energy, so the gas pays for the field that the faces have.
void Shift::centre_field(Field& result) {
  for_each_pack(mesh_, [&](Index first, Mask live) {
    Pack spread(0.0);
    for (int axis = 0; axis < 3; ++axis) {
      if (!layout_.staggered(axis)) continue;
      const int faces = layout_.faces[axis];
      const Pack mean =
          0.5 * (load(result, faces, first) + load(result, faces, shifted(first, axis, 1)));
      const Pack carried = load(result, layout_.field + axis, first);
      spread += (carried - mean) * (carried + mean);
      store(result, layout_.field + axis, first, mean);
    }
    if (layout_.thermal)
      store(result, GasLayout::pressure, first,
            heated(load(result, GasLayout::pressure, first), spread, live));
  });
}

}  // namespace halfmoon::orbit
