#include "Dust/fluids.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon::dust {

Fluids::Fluids(const Model& model, const Stopping& stopping, const Mixing& mixing)
    : model_(model),
      mixing_(mixing),
      tiling_(model.mesh.shape(),
              tile_rows_for(model.mesh.shape(), 10 + 35 * model.layout.dust_fluids), false),
      forces_(model),
      transport_(model, tiling_, mixing, forces_),
      update_(model, stopping, mixing) {}

void Fluids::begin_step(double start, double middle) {
  time_ = start_time_ = start;
  middle_time_ = middle;
}

// Without a hook, the ghosts have the dust-to-gas ratio and the slip of the last cell inside.
void Fluids::fill_side(Field& state, Side side, const Box& ghosts) {
  const Mesh& mesh = model_.mesh;
  const int normal = axis_of(side);
  for_each_cell(ghosts, [&](Index cell) {
    Index inside = cell;
    inside[normal] = is_upper(side) ? mesh.axis(normal).cells - 1 : 0;
    for (int n = 0; n < model_.layout.dust_fluids; ++n) {
      DustState dust = model_.state_of(state, n, inside);
      if (model_.problem.dust_boundary) {
        const Ghost ghost{side, mesh.centre(cell), mesh.centre(inside), time_};
        model_.set_state(state, n, cell,
                         model_.problem.dust_boundary(ghost, model_.fluids[n].species, dust),
                         "dust_boundary");
        continue;
      }
      dust.rho *= state(density, cell) / state(density, inside);
      for (int c = 0; c < 3; ++c)
        dust.v[c] += state(velocity + c, cell) - state(velocity + c, inside);
      model_.set_state(state, n, cell, dust, "boundary");
    }
  });
}

void Fluids::take_stage(const SharedStage& stage) {
  stage.is_last ? finish(stage) : predict(stage);
}

void Fluids::predict(const SharedStage& stage) {
  parallel::attempt([&] {
    forces_.prepare(start_time_);
    for_each_row(model_.mesh.interior(), [&](int j, int k) {
      update_.predict(stage, forces_.on_row(state_for_rates(stage), j, k), j, k);
    });
  });
  time_ = middle_time_;
}

void Fluids::finish(const SharedStage& stage) {
  fastest_rate_ = 0;
  parallel::attempt([&] {
    forces_.prepare(time_);
    const Box interior = model_.mesh.interior();
    for (int j = 0; j < interior.end[1]; j += tiling_.tile_rows)
      sweep_tile(stage, interior.with(1, j, std::min(j + tiling_.tile_rows, interior.end[1])));
  });
  std::array<double, 2> shared{fastest_rate_, parallel::deferred_failure() ? 1.0 : 0.0};
  parallel::max_in_place(shared);
  if (shared[1] > 0) parallel::throw_if_any();
  fastest_rate_ = shared[0];
}

void Fluids::sweep_tile(const SharedStage& stage, const Box& tile) {
  const Box reach = grown(model_.mesh, tile, 1);
  const Box route = reach.with(1, reach.begin[1], reach.begin[1] + tiling_.rows_per_plane());
  for_each_row(route, [&](int j, int k) {
    transport_.advance();
    const int finished_j = tiling_.active(1) ? j - 1 : j;
    const int finished_k = tiling_.active(2) ? k - 1 : k;
    const bool borders_tile = has_row(tile.with(1, reach.begin[1], reach.end[1]), j, k) ||
                              has_row(tile.with(2, reach.begin[2], reach.end[2]), j, k);
    if (borders_tile) transport_.visit(stage, j, k, upcoming(stage, j, k));
    if (has_row(tile, finished_j, finished_k)) finish_row(stage, finished_j, finished_k);
  });
}

/// The rows that the visit after this one, and the update that follows it, are the first to touch.
Upcoming Fluids::upcoming(const SharedStage& stage, int j, int k) const {
  const Box rows = tiling_.shape.with_ghosts();
  const auto row = [&](const Field& field, int variable, int ahead) {
    const bool planes = tiling_.active(2);
    return field.row(variable,
                     std::clamp(planes ? j + 1 + std::min(ahead, 0) : j + 1 + ahead, rows.begin[1],
                                rows.end[1] - 1),
                     std::clamp(k + ahead, rows.begin[2], rows.end[2] - 1));
  };
  const int dust = model_.layout.dust(0);
  return {{row(stage.now, dust, 1), row(stage.start, dust, 0), row(stage.next, dust, -1)},
          {row(stage.start, velocity, -1), row(stage.next, 0, -1), row(update_.gifts(), 0, -1)}};
}

void Fluids::finish_row(const SharedStage& stage, int j, int k) {
  update_.finish(stage, forces_.on_row(state_for_rates(stage), j, k), transport_.finished(), j, k);
  fastest_rate_ = std::max(fastest_rate_, largest_rate(stage.next, j, k));
}

/// The mean over directions of |v|/Δl + 2D/Δl², as the gas takes it.
[[gnu::flatten]] double Fluids::largest_rate(const Field& state, int j, int k) const {
  const Mesh& mesh = model_.mesh;
  const int cells = mesh.axis(0).cells;
  const ConstRows dust = rows_of(state, j, k).from(model_.layout.dust(0));
  const int variables = GasLayout::per_dust * model_.layout.dust_fluids;
  std::array<ScaledLine, 3> per_length{};
  std::array<const double*, 3> face_speeds{};
  for (int axis = 0; axis < 3; ++axis) {
    if (mesh.active(axis)) per_length[axis] = inverse_length(model_.mesh, axis, j, k);
    face_speeds[axis] = model_.face_speeds(axis, j, k);
  }
  Pack largest(0.0);
  for (int i = 0; i < cells; i += lanes) {
    const Pack twice_diffusivity = mixing_ ? 2.0 * mixing_.strength(state, {i, j, k}) *
                                                 inverse(load(state.row(density, j, k) + i))
                                           : Pack(0.0);
    Pack rate(0.0);
    unrolled<3>([&](auto axis) HALFMOON_LAMBDA {
      if (per_length[axis].line == nullptr) return;
      const Pack frame = face_speeds[axis] != nullptr ? load(face_speeds[axis] + i) : Pack(0.0);
      Pack fastest(0.0);
      for (int n = velocity + axis; n < variables; n += GasLayout::per_dust)
        fastest = max(abs(load(dust[n] + i) - frame), fastest);
      const Pack crossings = per_length[axis].at(i);
      rate += crossings * (fastest + twice_diffusivity * crossings);
    });
    largest = max(select(lanes_below(i, cells), rate, Pack(0.0)), largest);
  }
  return largest_lane(largest) / mesh.dimensions();
}

}  // namespace halfmoon::dust
