#include "Dust/forces.hpp"

namespace halfmoon::dust {
namespace {

Position moved(Position x, int axis, double by) {
  (axis == 0 ? x.x1 : (axis == 1 ? x.x2 : x.x3)) += by;
  return x;
}

/// The length of a unit step in the coordinate.
double scale_factor(Geometry geometry, int axis, Position x) {
  if (!is_angle(geometry, axis)) return 1;
  return std::abs(x.x1 * (axis == 2 ? sine_at(geometry, x) : 1));
}

}  // namespace

Forces::Forces(const Model& model)
    : model_(model),
      shared_pull_(Field::rows(model.mesh.shape(), 3)),
      own_pull_(Field::rows(model.mesh.shape(), 3 * model.layout.dust_fluids)) {
  const Mesh& mesh = model.mesh;
  const bool is_curved = mesh.geometry() != Geometry::cartesian;
  const auto gravity = [&](Position x) {
    return model.problem.potential ? model.problem.potential(x) : 0;
  };
  const auto with_frame = [&](Position x) {
    const double radius = is_curved ? model.radius_of(x) : std::hypot(x.x1, x.x2);
    return gravity(x) - square(model.rotation * radius) / 2;
  };
  if (model.problem.potential || (model.rotation != 0 && !is_curved))
    tabulate_pull(is_curved ? Table::Function(gravity) : with_frame);
  if (model.heats_gas && (model.problem.potential || model.rotation != 0)) {
    potential_ = Table(mesh, with_frame, true, 0);
    potential_.drop_repeats();
  }
  if (is_curved && model.rotation != 0) {
    frame_speed_ = Table(
        mesh, [&](Position x) { return model.rotation * model.radius_of(x); }, true, 0);
    frame_speed_.drop_repeats();
  }
  if (model.problem.moving_potential)
    moving_potential_ = Table(
        mesh, [](Position) { return 0.0; }, true, 0);
  radius_ = Line(mesh.axis(0).cells, [&](int i) { return model.sample_point({i, 0, 0}).x1; });
  inverse_radius_ = Line(mesh.axis(0).cells, [&](int i) { return inverse_or_zero(radius_[i]); });
}

void Forces::tabulate_pull(const Table::Function& potential) {
  constexpr double share_of_cell = 1e-3;
  const Mesh& mesh = model_.mesh;
  has_static_pull_ = true;
  static_pull_ = RowTable(mesh.shape(), 3);
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Position x = model_.sample_point(cell);
    for (int axis = 0; axis < 3; ++axis) {
      // The centrifugal force of a Cartesian frame acts along y even if that has no cells.
      if (!mesh.active(axis) &&
          !(axis == 1 && mesh.geometry() == Geometry::cartesian && model_.rotation != 0))
        continue;
      const double step = share_of_cell * mesh.axis(axis).width[cell[axis]];
      static_pull_(axis, cell) =
          (potential(moved(x, axis, -step)) - potential(moved(x, axis, step))) /
          (2 * step * scale_factor(mesh.geometry(), axis, x));
    }
  });
  for (const int axis : {1, 2}) {
    const auto repeats = [&](int c) {
      return static_pull_.repeats_along(axis, c, mesh.interior());
    };
    if (mesh.active(axis) && repeats(0) && repeats(1) && repeats(2))
      static_pull_.make_constant_along(axis);
  }
}

void Forces::prepare(double time) {
  time_ = time;
  if (!moving_potential_) return;
  moving_potential_.set_to_sum(
      {}, [&](Position x) { return model_.problem.moving_potential(x, time); });
}

/// That of planets and of a moving potential. Returns whether there is any.
bool Forces::find_shared_pull(int j, int k) {
  const Mesh& mesh = model_.mesh;
  const Surroundings& surroundings = model_.matter.surroundings();
  const bool has_masses = !surroundings.masses.empty();
  if (has_masses) find_pull_of_masses(surroundings, mesh, j, k, rows_of(shared_pull_));
  if (!moving_potential_) return has_masses;
  if (!has_masses) shared_pull_.fill(0);
  for (int axis = 0; axis < 3; ++axis) {
    if (!mesh.active(axis)) continue;
    const Index above = shifted({0, j, k}, axis, 1);
    const double* lower = moving_potential_.row(axis, j, k);
    const double* upper = moving_potential_.row(axis, above[1], above[2]) + above[0];
    const ScaledLine per_length = inverse_length(model_.mesh, axis, j, k);
    double* pull = shared_pull_.row(axis);
    for (int i = 0; i < mesh.axis(0).cells; i += lanes) {
      store(pull + i, load(pull + i) + (load(lower + i) - load(upper + i)) * per_length.at(i));
    }
  }
  return true;
}

/// Adds what depends on the fluid's own velocity: Coriolis's force in a Cartesian frame, and the
/// hook, which sees the gas with that velocity.
void Forces::find_own_pull(const Blend& state, int fluid, bool has_shared, int j, int k) {
  const Mesh& mesh = model_.mesh;
  const int cells = mesh.axis(0).cells;
  const ConstRows v = rows_of(state.after, j, k).from(model_.layout.dust(fluid) + velocity);
  const double twice_spin = mesh.geometry() == Geometry::cartesian ? 2 * model_.rotation : 0;
  const Rows pull = rows_of(own_pull_).from(3 * fluid);
  for (int i = 0; i < cells; i += lanes) {
    const Triple<Pack> shared =
        has_shared ? load_triple(shared_pull_.row(0) + i, pull.pitch) : Triple<Pack>{0.0, 0.0, 0.0};
    store_triple(pull[0] + i, pull.pitch,
                 {shared[0] + twice_spin * load(v[1] + i), shared[1] - twice_spin * load(v[0] + i),
                  shared[2]});
  }
  for (int i = 0; i < cells && model_.problem.acceleration; ++i) {
    Gas gas = state.gas(model_, {i, j, k});
    gas.v = {v[0][i], v[1][i], v[2][i]};
    const Vector more = model_.problem.acceleration(mesh.centre({i, j, k}), gas, time_);
    for (int c = 0; c < 3; ++c) pull[c][i] += more[c];
  }
}

RowForces Forces::on_row(const Blend& state, int j, int k) {
  const Mesh& mesh = model_.mesh;
  const bool is_curved = mesh.geometry() != Geometry::cartesian;
  RowForces forces;
  forces.potential = potential(centred, j, k);
  forces.frame_speed = frame_speed(centred, j, k);
  if (has_static_pull_) forces.static_pull = static_pull_.row(0, j, k);

  const bool has_shared = find_shared_pull(j, k);
  if (model_.problem.acceleration || (model_.rotation != 0 && !is_curved)) {
    for (int n = 0; n < model_.layout.dust_fluids; ++n) find_own_pull(state, n, has_shared, j, k);
    forces.other_pull = own_pull_.row(0);
    forces.to_next_fluid = 3 * own_pull_.pitch();
  } else if (has_shared) {
    forces.other_pull = shared_pull_.row(0);
  }

  if (!is_curved) return forces;
  forces.phi = azimuthal_axis(mesh.geometry());
  forces.is_spherical = mesh.geometry() == Geometry::spherical;
  const Position x = model_.sample_point({0, j, k});
  forces.radius = radius_.data();
  forces.inverse_radius = inverse_radius_.data();
  forces.spin = model_.rotation * sine_at(mesh.geometry(), x);
  if (mesh.geometry() == Geometry::spherical && mesh.active(1))
    forces.cotangent = 1 / std::tan(x.x2);
  return forces;
}

}  // namespace halfmoon::dust
