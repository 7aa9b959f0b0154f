#include "Pluto/gas_edits.hpp"

#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"
#include "Pluto/packs.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::pluto {

using GasLayout = fluid::Layout;

void show_absorber(const Field& absorber, double gamma, Field& gas, const Box& cells) {
  const std::ptrdiff_t pitch = gas.pitch();
  for_each_pack(cells, gas.shape().cells[0], [&](int i, int j, int k, auto put) {
    const double* from = absorber.row(0, j, k) + i;
    double* to = gas.row(0, j, k) + i;
    for (int v = 0; v < absorber::variables; ++v) {
      absorber.fetch_rows_ahead(from + v * pitch);
      gas.fetch_rows_ahead(to + v * pitch);
    }
    const Pack volume = Pack(1.0) / load(to);
    for (int c = 0; c < 3; ++c) {
      put(to + (GasLayout::velocity + c) * pitch,
          volume * load(from + (absorber::momentum + c) * pitch));
    }
    put(to + GasLayout::pressure * pitch,
        (gamma - 1) * load(from + absorber::internal_energy * pitch));
  });
}

void take_absorber(const Field& gas, double gamma, Field& absorber, Field& start) {
  for_each_cell(gas.shape().interior(), [&](Index cell) {
    const double rho = gas(GasLayout::density, cell);
    const bool denser = rho != start(absorber::density, cell);
    const auto take = [&](int variable, double value, double as_shown, double factor) {
      if (denser || value != as_shown) absorber(variable, cell) = factor * value;
      if (denser) start(variable, cell) = factor * value;
    };
    take(absorber::density, rho, rho, 1);
    for (int c = 0; c < 3; ++c) {
      take(absorber::momentum + c, gas(GasLayout::velocity + c, cell),
           1 / rho * absorber(absorber::momentum + c, cell), rho);
    }
    take(absorber::internal_energy, gas(GasLayout::pressure, cell),
         (gamma - 1) * absorber(absorber::internal_energy, cell), 1 / (gamma - 1));
  });
}

CentredField::CentredField(const GasLayout& layout, Field& gas)
    : layout_(layout), gas_(gas), before_(gas.shape(), 3) {
  for_each_cell(gas.shape().interior(), [&](Index cell) {
    for (int axis = 0; axis < 3; ++axis) before_(axis, cell) = gas(layout.field + axis, cell);
  });
}

bool CentredField::has_changed(Index cell) const {
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int axis) {
    return layout_.staggered(axis) && before_(axis, cell) != gas_(layout_.field + axis, cell);
  });
}

bool CentredField::has_changed() const {
  bool changed = false;
  for_each_cell(gas_.shape().interior(), [&](Index cell) { changed |= has_changed(cell); });
  return parallel::max(changed ? 1 : 0) > 0;
}

void CentredField::move_to_faces() {
  const Box cells = gas_.shape().with_ghosts();
  for (int axis = 0; axis < 3; ++axis) {
    if (!layout_.staggered(axis)) continue;
    for_each_cell(faces_of(cells, axis), [&](Index face) {
      const auto beside = [&](int offset) {
        Index cell = face;
        cell[axis] = std::clamp(face[axis] + offset, cells.begin[axis], cells.end[axis] - 1);
        return gas_(layout_.field + axis, cell);
      };
      gas_(layout_.faces[axis], face) = (beside(-1) + beside(0)) / 2;
    });
  }
}

void CentredField::move_changes_to_faces(const Mesh& mesh) {
  constexpr double unchanged = std::numeric_limits<double>::quiet_NaN();
  Field& changed = before_;
  const auto mark = [&](Index cell, bool has_changed) {
    for (int axis = 0; axis < 3; ++axis)
      changed(axis, cell) = has_changed ? gas_(layout_.field + axis, cell) : unchanged;
  };
  for_each_cell(mesh.interior(), [&](Index cell) { mark(cell, has_changed(cell)); });
  Boundaries(mesh, {centred, centred, centred}, [](int n, Side, BoundaryKind) {
    return Image{n};
  }).fill(changed, [&](Side /*side*/, const Box& ghosts) {
    for_each_cell(ghosts, [&](Index ghost) { mark(ghost, false); });
  });
  for (int axis = 0; axis < 3; ++axis) {
    if (!layout_.staggered(axis)) continue;
    for_each_cell(faces_of(mesh.interior(), axis), [&](Index face) {
      const double mean = (changed(axis, shifted(face, axis, -1)) + changed(axis, face)) / 2;
      if (!std::isnan(mean)) gas_(layout_.faces[axis], face) = mean;
    });
  }
}

}  // namespace halfmoon::pluto
