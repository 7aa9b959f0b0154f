#include "Fluid/forces.hpp"

#include "Core/simd.hpp"
#include "Fluid/Balance/climbs.hpp"
#include "Grid/failures.hpp"

namespace halfmoon::fluid {
namespace {

HALFMOON_INLINE void add_to(double* rate, Pack more) { store(rate, load(rate) + more); }

}  // namespace

Forces::Forces(const Model& model, const Divergence& divergence, const Table& sound_speed2)
    : model_(model),
      divergence_(divergence),
      sound_speed2_(sound_speed2),
      cells_(model.mesh.shape().cells[0]),
      rotation_(model.hooks.frame_rotation.value_or(0)),
      scratch_(Field::rows(model.mesh.shape(), 3)) {
  const Mesh& mesh = model.mesh;
  if (model.hooks.potential) {
    static_potential_ = Table(mesh, model.hooks.potential, true, 0);
    static_potential_.require_at_least(std::numeric_limits<double>::lowest(), "potential");
    if (!model.hooks.fluid_fields.potential_has_changed) static_potential_.drop_repeats();
  }
  if (model.hooks.moving_potential) {
    potential_now_ = Table(
        mesh, [](Position) { return 0.0; }, true, 0);
  }
  const Axis& x1 = mesh.axis(0);
  const Axis& x2 = mesh.axis(1);
  const bool spherical = mesh.geometry() == Geometry::spherical;
  edge_squared_ = Line(x1.cells, [&](int i) { return square(x1.edge[i]); });
  centre_squared_ = Line(x1.cells, [&](int i) { return square(x1.centre[i]); });
  edge_sine_ = Line(x2.cells, [&](int j) { return spherical ? std::sin(x2.edge[j]) : 1; });
  centre_sine_ = Line(x2.cells, [&](int j) { return spherical ? std::sin(x2.centre[j]) : 1; });
}

bool Forces::prepare(double time) {
  const auto& has_changed = model_.hooks.fluid_fields.potential_has_changed;
  const bool is_stale = static_potential_ && has_changed && has_changed(time);
  parallel::attempt([&] {
    if (is_stale) static_potential_.set_to_sum({}, model_.hooks.potential);
    if (!potential_now_) return;
    const auto moving = [&](Position x) { return model_.hooks.moving_potential(x, time); };
    if (model_.config.well_balanced) return potential_now_.set_to_sum({}, moving);
    potential_now_.set_to_sum(static_potential_, moving);
  });
  return is_stale;
}

void Forces::add(const StageFields& stage, const CellFluxes& fluxes, int j, int k, Rows rates) {
  const ConstRows cells = rows_of(stage.now, j, k);
  const bool curved = model_.mesh.geometry() != Geometry::cartesian;
  if (curved) add_curvature(cells, j, k, rates);
  if (rotation_ != 0 && curved) add_curved_rotation(fluxes, j, k, rates);
  if (rotation_ != 0 && !curved) add_cartesian_rotation(cells, j, rates);
  if (static_potential_ && (!potential_now_ || model_.config.well_balanced))
    add_potential(static_potential_, cells, fluxes, j, k, rates);
  if (potential_now_) add_potential(potential_now_, cells, fluxes, j, k, rates);
  if (model_.surroundings != nullptr && !model_.surroundings->masses.empty())
    add_point_masses(cells, fluxes, j, k, rates);
  if (model_.hooks.acceleration) add_acceleration(stage, fluxes, j, k, rates);
}

/// The stresses ρv² - B² + P along the angles push outwards: by 1/r, and by cot θ/r along θ. With
/// the velocity of the inertial frame, that holds the centrifugal force and Coriolis's across φ.
/// With WELL_BALANCED, the pressure and the rotation are the balance's.
void Forces::add_curvature(ConstRows cells, int j, int k, Rows rates) const {
  const Mesh& mesh = model_.mesh;
  const Layout layout = model_.layout;
  const int phi = azimuthal_axis(mesh.geometry());
  const bool spherical = mesh.geometry() == Geometry::spherical;
  const double* inverse_radius = mesh.arc_mean(phi).data();
  const double* radius = mesh.axis(0).centre.data();
  const double* sound_speed2 = layout.thermal ? nullptr : sound_speed2_.row(centred, j, k);
  const double spin = rotation_ * centre_sine_[j];
  const double cotangent = mesh.axis(1).spreading[j];
  const ConstRows background = model_.background(centred, j, k);
  const bool is_balanced = model_.config.well_balanced;
  if (is_balanced && !spherical && !layout.magnetic) return;
  const int end = cells_;
  for (int i = 0; i < end; i += lanes) {
    const Pack rho = load(cells[Layout::density] + i);
    const Pack p =
        layout.thermal ? load(cells[Layout::pressure] + i) : rho * load(sound_speed2 + i);
    Pack along_phi =
        p + rho * square(load(cells[Layout::velocity + phi] + i) + spin * load(radius + i));
    Pack along_theta = p + rho * square(load(cells[Layout::velocity + 1] + i));
    if (is_balanced) {
      along_phi = 0.0;
      along_theta = rho * square(load(cells[Layout::velocity + 1] + i));
    }
    if (layout.magnetic) {
      const auto b2 = [&](int axis) {
        const Pack b = load(cells[layout.field + axis] + i);
        return background.first == nullptr ? b * b : b * (b + 2.0 * load(background[axis] + i));
      };
      const Pack magnetic_pressure = 0.5 * (b2(0) + b2(1) + b2(2));
      along_phi += magnetic_pressure - b2(phi);
      along_theta += magnetic_pressure - b2(1);
    }
    const Pack curvature = load(inverse_radius + i);
    add_to(rates[Layout::velocity] + i,
           curvature * (spherical ? along_phi + along_theta : along_phi));
    if (spherical) add_to(rates[Layout::velocity + 1] + i, curvature * cotangent * along_phi);
  }
}

/// The fluxes along an axis lack the mass that orbital advection carries at this speed, if any.
const double* Forces::orbital_speed(int axis, int j, int k) const {
  const Orbit* orbit = model_.orbit();
  return orbit != nullptr && orbit->axis == axis ? orbit->of_cells(j, k) : nullptr;
}

/// The work comes from the mass fluxes, so that the sum of E and ρΦ is conserved.
void Forces::add_potential(const Table& potential, ConstRows cells, const CellFluxes& fluxes, int j,
                           int k, Rows rates) const {
  const int end = cells_;
  for (int axis = 0; axis < 3; ++axis) {
    if (!model_.mesh.active(axis)) continue;
    const Index above = shifted({0, j, k}, axis, 1);
    const double* lower = potential.row(axis, j, k);
    const double* upper = potential.row(axis, above[1], above[2]) + above[0];
    const ScaledLine per_length = inverse_length(model_.mesh, axis, j, k);
    double* rate = rates[Layout::velocity + axis];
    const double* orbit = model_.layout.thermal ? orbital_speed(axis, j, k) : nullptr;
    const bool is_in_balance = &potential == &static_potential_ && is_balanced(model_, axis);
    for (int i = 0; i < end && !is_in_balance && lower != upper; i += lanes) {
      const Pack pull = (load(lower + i) - load(upper + i)) * per_length.at(i);
      const Pack rho = load(cells[Layout::density] + i);
      add_to(rate + i, rho * pull);
      if (orbit != nullptr) add_to(rates[Layout::pressure] + i, rho * load(orbit + i) * pull);
    }
    if (!model_.layout.thermal) continue;
    divergence_.add_release(axis, fluxes, {lower}, {potential.row(centred, j, k)}, {upper}, j, k,
                            rates[Layout::pressure]);
  }
}

void Forces::add_point_masses(ConstRows cells, const CellFluxes& fluxes, int j, int k, Rows rates) {
  const Rows pull = rows_of(scratch_);
  const int end = cells_;
  find_pull_of_masses(*model_.surroundings, model_.mesh, j, k, pull);
  for (int i = 0; i < end; i += lanes) {
    const Pack rho = load(cells[Layout::density] + i);
    unrolled<3>([&](auto c) HALFMOON_LAMBDA {
      add_to(rates[Layout::velocity + c] + i, rho * load(pull[c] + i));
    });
  }
  for (int axis = 0; axis < 3 && model_.layout.thermal; ++axis) {
    if (!model_.mesh.active(axis)) continue;
    const double* orbit = orbital_speed(axis, j, k);
    for (int i = 0; i < end; i += lanes) {
      Pack mass_flux = 0.5 * (load(fluxes.lower[axis][Layout::density] + i) +
                              load(fluxes.upper[axis][Layout::density] + i));
      if (orbit != nullptr) mass_flux += load(cells[Layout::density] + i) * load(orbit + i);
      add_to(rates[Layout::pressure] + i, mass_flux * load(pull[axis] + i));
    }
  }
}

/// Gas that moves outwards keeps R v_φ + ΩR² and its energy less Ω²R²/2. Taking both changes from
/// the mass fluxes conserves the angular momentum of the inertial frame (Kley 1998).
void Forces::add_curved_rotation(const CellFluxes& fluxes, int j, int k, Rows rates) {
  const Mesh& mesh = model_.mesh;
  const int end = cells_;
  double* release = scratch_.row(0);
  std::fill_n(release, end, 0.0);
  const double* edge = edge_squared_.data();
  const double* centre = centre_squared_.data();
  const double sine2 = square(centre_sine_[j]);
  divergence_.add_release(0, fluxes, {edge, sine2}, {centre, sine2}, {edge + 1, sine2}, j, k,
                          release);
  if (mesh.geometry() == Geometry::spherical && mesh.active(1)) {
    divergence_.add_release(1, fluxes, {centre, square(edge_sine_[j])}, {centre, sine2},
                            {centre, square(edge_sine_[j + 1])}, j, k, release);
  }
  const int phi = azimuthal_axis(mesh.geometry());
  const double* inverse_radius = mesh.arc_midpoint(phi).data();
  const double torque = rotation_ / centre_sine_[j];
  const double work = -0.5 * square(rotation_);
  for (int i = 0; i < end; i += lanes) {
    add_to(rates[Layout::velocity + phi] + i,
           torque * load(inverse_radius + i) * load(release + i));
    if (model_.layout.thermal) add_to(rates[Layout::pressure] + i, work * load(release + i));
  }
}

void Forces::add_cartesian_rotation(ConstRows cells, int j, Rows rates) const {
  const Mesh& mesh = model_.mesh;
  for (int i = 0; i < cells_; i += lanes) {
    const Pack spin = rotation_ * load(cells[Layout::density] + i);
    const Pack vx = load(cells[Layout::velocity] + i);
    const Pack vy = load(cells[Layout::velocity + 1] + i);
    const Pack frame_vy = rotation_ * load(mesh.axis(0).centre.data() + i);
    const double frame_vx = -rotation_ * mesh.axis(1).centre[j];
    add_to(rates[Layout::velocity] + i, spin * (2.0 * vy + frame_vy));
    add_to(rates[Layout::velocity + 1] + i, -spin * (2.0 * vx + frame_vx));
    if (model_.layout.thermal) {
      add_to(rates[Layout::pressure] + i, spin * (vx * frame_vy - vy * frame_vx));
    }
  }
}

void Forces::add_acceleration(const StageFields& stage, const CellFluxes& fluxes, int j, int k,
                              Rows rates) const {
  const Mesh& mesh = model_.mesh;
  for (int i = 0; i < cells_; ++i) {
    const Gas gas = model_.gas(stage.now, {i, j, k});
    const Vector g = model_.hooks.acceleration(mesh.centre({i, j, k}), gas, stage.time);
    for (int axis = 0; axis < 3; ++axis) {
      rates[Layout::velocity + axis][i] += gas.rho * g[axis];
      if (!model_.layout.thermal) continue;
      const double mass_flux = mesh.active(axis) ? 0.5 * (fluxes.lower[axis][Layout::density][i] +
                                                          fluxes.upper[axis][Layout::density][i])
                                                 : gas.rho * gas.v[axis];
      rates[Layout::pressure][i] += mass_flux * g[axis];
      if (const double* orbit = orbital_speed(axis, j, k))
        rates[Layout::pressure][i] += gas.rho * orbit[i] * g[axis];
    }
  }
}

}  // namespace halfmoon::fluid
