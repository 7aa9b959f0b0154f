#include "Dust/fluids.hpp"

#include "Grid/communicator.hpp"

namespace halfmoon::dust {
namespace {

std::vector<int> carried_variables(const Model& model) {
  std::vector<int> variables(model.heats_gas ? energy + 1 : energy);
  std::iota(variables.begin(), variables.end(), 0);
  return variables;
}

}  // namespace

Fluids::Fluids(const Model& model, const Stopping& stopping, const Mixing& mixing)
    : model_(model),
      mixing_(mixing),
      tiling_(model.mesh.shape(),
              tile_rows_for(model.mesh.shape(), 10 + 35 * model.layout.dust_fluids), false),
      divergence_(model.mesh, carried_variables(model)),
      forces_(model, divergence_),
      transport_(model, tiling_, mixing, forces_),
      update_(model, divergence_, stopping) {}

// Without a hook, the ghosts have the dust-to-gas ratio and the slip of the last cell inside.
void Fluids::fill_side(Field& state, Side side, const Box& ghosts, double time) {
  const Mesh& mesh = model_.mesh;
  const int normal = axis_of(side);
  for_each_cell(ghosts, [&](Index cell) {
    Index inside = cell;
    inside[normal] = is_upper(side) ? mesh.axis(normal).cells - 1 : 0;
    for (int n = 0; n < model_.layout.dust_fluids; ++n) {
      DustState dust = model_.state_of(state, n, inside);
      if (model_.problem.dust_boundary) {
        const Ghost ghost{side, mesh.centre(cell), mesh.centre(inside), time};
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
  fastest_rate_ = 0;
  parallel::attempt([&] {
    forces_.prepare(stage.time);
    const Box interior = model_.mesh.interior();
    for (int j = 0; j < interior.end[1]; j += tiling_.tile_rows)
      sweep_tile(stage, interior.with(1, j, std::min(j + tiling_.tile_rows, interior.end[1])));
  });
  if (!stage.is_last) return;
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
    transport_.visit(stage, tile, j, k);
    const int finished_j = tiling_.active(1) ? j - 1 : j;
    const int finished_k = tiling_.active(2) ? k - 1 : k;
    if (has_row(tile, finished_j, finished_k)) update_row(stage, finished_j, finished_k);
  });
}

void Fluids::update_row(const SharedStage& stage, int j, int k) {
  for (int n = 0; n < model_.layout.dust_fluids; ++n)
    update_.move(stage, n, transport_.finished(n), forces_.on_row(stage, n, j, k), j, k);
  update_.drag(stage, j, k);
  if (stage.is_last) fastest_rate_ = std::max(fastest_rate_, largest_rate(stage.next, j, k));
}

/// The mean over directions of |v|/Δl + 2D/Δl², as the gas takes it.
[[gnu::flatten]] double Fluids::largest_rate(const Field& state, int j, int k) const {
  const Mesh& mesh = model_.mesh;
  const int cells = mesh.axis(0).cells;
  const ConstRows dust = rows_of(state, j, k).from(model_.layout.dust(0));
  const int variables = GasLayout::per_dust * model_.layout.dust_fluids;
  std::array<Divergence::Profile, 3> per_length{};
  std::array<const double*, 3> face_speeds{};
  for (int axis = 0; axis < 3; ++axis) {
    if (mesh.active(axis)) per_length[axis] = divergence_.inverse_length(axis, j, k);
    face_speeds[axis] = model_.face_speeds(axis, j, k);
  }
  Pack largest(0.0);
  for (int i = 0; i < cells; i += lanes) {
    const Pack twice_diffusivity = mixing_ ? 2.0 * mixing_.strength(state, {i, j, k}) *
                                                 inverse(load(state.row(density, j, k) + i))
                                           : Pack(0.0);
    Pack rate(0.0);
    unrolled<3>([&](auto axis) HALFMOON_LAMBDA {
      if (per_length[axis].values == nullptr) return;
      const Pack frame = face_speeds[axis] != nullptr ? load(face_speeds[axis] + i) : Pack(0.0);
      Pack fastest(0.0);
      for (int n = velocity + axis; n < variables; n += GasLayout::per_dust)
        fastest = max(abs(load(dust[n] + i) - frame), fastest);
      const Pack crossings = per_length[axis].scale * load(per_length[axis].values + i);
      rate += crossings * (fastest + twice_diffusivity * crossings);
    });
    largest = max(select(lanes_below(i, cells), rate, Pack(0.0)), largest);
  }
  return largest_lane(largest) / mesh.dimensions();
}

}  // namespace halfmoon::dust
