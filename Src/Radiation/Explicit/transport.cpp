#include "Radiation/Explicit/transport.hpp"

#include "Core/simd.hpp"

namespace halfmoon::radiation {
namespace {

Shape stack_of_rows(const Shape& block, int rows) {
  return {{block.cells[0], rows, 1}, {block.ghosts[0], 0, 0}};
}

/// The rows of a layer across `axis`, which is x2 or x3.
int rows_per_layer(const Shape& block, int axis) { return axis == 2 ? block.cells[1] : 1; }

/// Places for one layer of all groups, and two to spare.
int ring_size(const Shape& block, int axis, int groups) {
  return axis == 0 ? 1 : rows_per_layer(block, axis) * groups + 2;
}

/// Each layer lies one place further back in the ring, so that a group writes over what the group
/// before it has just read, which is still in cache.
double* in_ring(Field& ring, int groups, int group, int axis, Index row) {
  const int places = ring.shape().cells[1];
  const int place = ((axis == 2 ? row[1] * groups : 0) + group - row[axis]) % places;
  return ring.row(0, place < 0 ? place + places : place);
}

/// Layers of speeds alternate between two.
template <class AnyField>
auto speeds_in(AnyField& speeds, int axis, Index row) {
  return speeds.row(row[axis] & 1, axis == 2 ? row[1] : 0);
}

}  // namespace

double tapering(const Axis& axis, int n) {
  return std::max(std::abs(axis.spreading[n]) * axis.width[n], 1.0);
}

Transport::Transport(const Model& model, const Mesh& mesh)
    : model_(model),
      mesh_(mesh),
      stencils_(mesh),
      faces_(face_kernel(model.scheme, model.layout.sectors())),
      flux_(model.kernels.flux.at(static_cast<int>(model.config.solver))),
      lower_state_(Field::rows(mesh.shape(), model.layout.per_group())) {
  const Axis& x1 = mesh.axis(0);
  context_ = {&model.layout, model.closure_options(), x1.cells, lower_state_.pitch()};
  lower_weight_ = Line(x1.cells, [&](int i) { return x1.area[i] * x1.inverse_volume[i]; });
  upper_weight_ = Line(
      x1.cells, [&](int i) { return i < x1.cells ? x1.area[i + 1] * x1.inverse_volume[i] : 0; });
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    widths_[axis] = seamless_widths(mesh, axis);
    lengths_[axis] = Line(x1.cells, [&](int i) {
      return axis == 0 ? widths_[0][i] : 1 / std::max(mesh.arc_midpoint(axis)[i], tiny);
    });
    inverse_lengths_[axis] = Line(
        x1.cells, [&](int i) { return (axis == 0 ? tapering(x1, i) : 1) / lengths_[axis][i]; });
    const Shape& block = mesh.shape();
    const Shape ring = stack_of_rows(block, ring_size(block, axis, model.layout.groups()));
    carries_[axis] = {Field(ring, model.layout.per_group()), Field(ring, model.layout.per_group()),
                      Field(stack_of_rows(block, rows_per_layer(block, axis)), 2)};
  }
}

std::size_t Transport::doubles_for(const Shape& shape, const Layout& layout) {
  std::size_t doubles = 0;
  for (const int axis : {1, 2}) {
    if (shape.ghosts[axis] == 0) continue;
    const Shape ring = stack_of_rows(shape, ring_size(shape, axis, layout.groups()));
    doubles += 2 * Field::doubles_for(ring, layout.per_group());
  }
  return doubles;
}

double Transport::length_factor(int axis, int j, int k) const {
  if (axis == 0) return 1;
  return axis == 1 ? widths_[1][j] : widths_[2][k] / mesh_.sine_midpoint()[j];
}

void Transport::reconstruct(const Field& state, int group, int axis, Index row, double* upper) {
  const auto [unused, j, k] = row;
  const double length = model_.config.diffusion_limiting ? length_factor(axis, j, k) : 0;
  faces_(context_, {axis, state.row(model_.layout.energy(group), j, k), state.stride(axis),
                    stencils_.row(axis, j, k), length_line(axis), length, model_.config.flat_below,
                    lower_state_.row(0), upper});
}

FluxDifference Transport::sweep_along_row(const Field& state, int group, Index row) {
  Carry& carry = carries_[0];
  if (group == 0) carry.speed.fill(0);
  reconstruct(state, group, 0, row, carry.upper_state.row(0));
  double* flux = carry.flux.row(0);
  flux_(context_, {0, carry.upper_state.row(0) - 1, lower_state_.row(0), flux, carry.speed.row(0),
                   upcoming_[0]});
  return {flux, flux + 1, lower_weight_.data(), upper_weight_.data(), 1, 1};
}

double* Transport::upper_state_of(int group, int axis, Index row) {
  return in_ring(carries_[axis].upper_state, model_.layout.groups(), group, axis, row);
}

double* Transport::flux_of(int group, int axis, Index row) {
  return in_ring(carries_[axis].flux, model_.layout.groups(), group, axis, row);
}

/// Reconstructs `row`, and solves the faces between it and the row before.
void Transport::flux_below(const Field& state, int group, int axis, Index row) {
  double* speed = speeds_in(carries_[axis].speed, axis, row);
  if (group == 0) std::fill_n(speed, context_.cells, 0.0);
  reconstruct(state, group, axis, row, upper_state_of(group, axis, row));
  flux_(context_, {axis, upper_state_of(group, axis, shifted(row, axis, -1)), lower_state_.row(0),
                   flux_of(group, axis, row), speed, upcoming_[axis]});
}

FluxDifference Transport::sweep_across_rows(const Field& state, int group, int axis, Index row) {
  const int n = row[axis];
  if (n == 0) {
    const Index ghost = shifted(row, axis, -1);
    reconstruct(state, group, axis, ghost, upper_state_of(group, axis, ghost));
    flux_below(state, group, axis, row);
  }
  const Index next = shifted(row, axis, 1);
  flux_below(state, group, axis, next);

  const Axis& along = mesh_.axis(axis);
  const double scale = along.inverse_volume[n] * (axis == 2 ? mesh_.sine_mean()[row[1]] : 1);
  const double* line = mesh_.arc_mean(axis).data();
  return {flux_of(group, axis, row), flux_of(group, axis, next), line, line,
          along.area[n] * scale,     along.area[n + 1] * scale};
}

/// What the next group, or the next row's first, will miss in the cache.
void Transport::plan_fetches(const Field& state, int group, Index row, const RowsToCome& to_come,
                             const Field& updated) {
  const std::ptrdiff_t group_size = model_.layout.per_group() * context_.pitch;
  const double* next = state.row(model_.layout.energy(group), row[1], row[2]) + group_size;
  const auto across = [&](int axis) {
    return Upcoming{next + 2 * state.stride(axis), upper_state_of(group + 1, axis, row),
                    flux_of(group + 1, axis, row)};
  };
  const std::ptrdiff_t own = group * group_size;
  if (rows_fit_in_cache(model_.layout, context_.pitch) || !mesh_.active(1)) {
    upcoming_[0] = {next + 2 * state.stride(1), to_come.result + own, to_come.base + own};
    upcoming_[1] = {next, to_come.absorber[0], to_come.absorber[1]};
  } else {
    upcoming_[0] = {next, next + state.stride(1), updated.row(0) + own};
    upcoming_[1] = across(1);
  }
  if (mesh_.active(2)) upcoming_[2] = across(2);
}

void Transport::update_row(const Field& state, const Field& start, const Field& sources,
                           StepRows steps, int j, int k, const RowsToCome& to_come,
                           Field& updated) {
  const Geometry geometry = mesh_.geometry();
  const int phi = azimuthal_axis(geometry);
  UpdateRow row{};
  row.inverse_radius = phi < 0 ? nullptr : mesh_.arc_mean(phi).data();
  row.is_angle = {false, is_angle(geometry, 1), is_angle(geometry, 2)};
  row.cotangent = mesh_.axis(1).spreading[j];
  row.sector_exchange = model_.sector_exchange;

  for (int group = 0; group < model_.layout.groups(); ++group) {
    const int first = model_.layout.energy(group);
    plan_fetches(state, group, {0, j, k}, to_come, updated);
    row.differences[0] = sweep_along_row(state, group, {0, j, k});
    row.directions = 1;
    for (const int axis : {1, 2}) {
      if (!mesh_.active(axis)) continue;
      row.differences[row.directions++] = sweep_across_rows(state, group, axis, {0, j, k});
    }
    row.state = state.row(first, j, k);
    row.start = start.row(first, j, k);
    row.step = steps.of(group);
    row.scattered =
        model_.scatters_starlight ? sources.row(source::scattered + group, j, k) : nullptr;
    row.updated = updated.row(first);
    model_.kernels.update(context_, row);
  }
}

double Transport::largest_rate(int j, int k) const {
  struct Direction {
    const double* lower;
    const double* upper;
    const double* inverse_length;
    double factor;
  };
  const double* along = carries_[0].speed.row(0);
  std::array<Direction, 3> directions{{{along, along + 1, inverse_lengths_[0].data(), 1}}};
  const Index row{0, j, k};
  int count = 1;
  for (const int axis : {1, 2}) {
    if (!mesh_.active(axis)) continue;
    const Field& speed = carries_[axis].speed;
    directions[count++] = {speeds_in(speed, axis, row),
                           speeds_in(speed, axis, shifted(row, axis, 1)),
                           inverse_lengths_[axis].data(),
                           tapering(mesh_.axis(axis), row[axis]) / length_factor(axis, j, k)};
  }

  Pack largest(0.0);
  for (int i = 0; i < context_.cells; i += lanes) {
    Pack rate(0.0);
    for (int d = 0; d < count; ++d) {
      const Direction& one = directions[d];
      rate +=
          max(load(one.lower + i), load(one.upper + i)) * load(one.inverse_length + i) * one.factor;
    }
    largest = max(largest, select(lanes_below(i, context_.cells), rate, Pack(0.0)));
  }
  return largest_lane(largest) / count;
}

}  // namespace halfmoon::radiation
