#include "Pluto/data_view.hpp"

#include <utility>

namespace halfmoon::pluto {

DataView::DataView(const Variables& variables, FluidFields& fields, Field& totals, Field* residual)
    : variables_(variables),
      layout_(fields.layout),
      totals_(totals),
      residual_(residual),
      orbit_axis_(residual == nullptr ? 0 : fields.surroundings->orbit.value().axis),
      scratch_(PointerTable<double>::scratch(fields.mesh.shape())),
      flags_(fields.mesh.shape(), {}, [&](int j, int k) { return fields.flags.row(j, k); }) {
  data_.flag = flags_.get();
  show_vector_potential(nullptr);
}

Data* DataView::over(Field& primitives) {
  if (std::exchange(shown_storage_, primitives.row(0)) == primitives.row(0)) return &data_;
  // A step that is retried in parts brings storage that never comes back.
  constexpr std::size_t most_tables = 8;
  if (tables_.size() > most_tables) tables_.clear();
  auto found = tables_.find(primitives.row(0));
  if (found == tables_.end())
    found = tables_.emplace(primitives.row(0), make_tables(primitives)).first;
  data_.Vc = found->second.centred.data();
  data_.Vs = found->second.faces.data();
  return &data_;
}

DataView::Tables DataView::make_tables(Field& primitives) {
  Tables tables;
  const auto table = [&](Field& field, int variable, Index shift = {}) {
    return tables.owned.emplace_back(field, variable, shift).get();
  };
  tables.centred.assign(variables_.orbital_velocity + 1, scratch_.get());
  const auto show = [&](int first, int count, Field& field, int source) {
    for (int n = 0; first >= 0 && n < count; ++n)
      tables.centred[first + n] = table(field, source + n);
  };
  show(0, 4, primitives, fluid::Layout::density);
  if (residual_ != nullptr) show(fluid::Layout::velocity + orbit_axis_, 1, *residual_, 0);
  show(variables_.field, 3, primitives, layout_.field);
  show(variables_.pressure, 1, primitives, fluid::Layout::pressure);
  show(variables_.radiation, totals_.variables(), totals_, 0);
  show(variables_.tracers, variables_.count - variables_.tracers, primitives, layout_.tracers);

  for (int axis = 0; axis < 3; ++axis) {
    tables.faces[axis] = layout_.staggered(axis) ? table(primitives, layout_.faces[axis],
                                                         face_shift(primitives.shape(), axis))
                                                 : scratch_.get();
  }
  return tables;
}

void DataView::show_vector_potential(Field* potential) {
  const std::array arrays{&data_.Ax1, &data_.Ax2, &data_.Ax3};
  for (int component = 0; component < 3; ++component) {
    *arrays[component] = scratch_.get();
    if (potential == nullptr) continue;
    potential_[component] = {*potential, component, edge_shift(potential->shape(), component)};
    *arrays[component] = potential_[component].get();
  }
}

Slab::Slab(const Field& field, const Box& box, int skipped)
    : box_(box), skipped_(skipped), values_(box.size() * field.variables()) {
  save(field);
}

/// Calls `copy(value in the field, value in the slab)` for each.
template <class AnyField, class Value, class Copy>
void Slab::for_each_value(AnyField& field, Value* values, Copy copy) const {
  const int width = box_.extent(0);
  const int variables = field.variables();
  const std::ptrdiff_t pitch = field.pitch();
  for_each_row(box_, [&](int j, int k) {
    auto* row = field.row(0, j, k) + box_.begin[0];
    for (int n = 0; n < variables; ++n, row += pitch, values += width) {
      if (n == skipped_) continue;
      for (int i = 0; i < width; ++i) copy(row[i], values[i]);
    }
  });
}

void Slab::save(const Field& field) {
  for_each_value(field, values_.data(), [](double from, double& to) { to = from; });
}

void Slab::restore(Field& field) const {
  for_each_value(field, values_.data(), [](double& to, double from) { to = from; });
}

Box ghosts_beyond(const Shape& shape, Side side) {
  const int axis = axis_of(side);
  const int first = is_upper(side) ? shape.cells[axis] : -shape.ghosts[axis];
  return shape.with_ghosts().with(axis, first, first + shape.ghosts[axis]);
}

bool fills_side(const Mesh& mesh, Side side) {
  return mesh.active(axis_of(side)) && !mesh.neighbour(side) &&
         mesh.config().boundary(side) == BoundaryKind::userdef;
}

}  // namespace halfmoon::pluto
