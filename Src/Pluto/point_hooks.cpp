#include "Pluto/point_hooks.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Grid/table.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/potential_watch.hpp"
#include "Pluto/session.hpp"

namespace halfmoon::pluto {
namespace {

Vector vector_at(const PointValues& v, int first) { return {v[first], v[first + 1], v[first + 2]}; }

Gas gas_from(const PointValues& v) {
  const Variables& variables = session.code->variables;
  Gas gas{.rho = v[0], .v = vector_at(v, 1), .A = vector_at(v, variables.vector_potential)};
  if (variables.pressure >= 0) gas.prs = v[variables.pressure];
  if (variables.field >= 0) gas.B = vector_at(v, variables.field);
  std::copy(&v[variables.tracers], &v[variables.count], gas.tracers.begin());
  return gas;
}

void load_gas(Position x, const Gas& gas, PointValues& v) {
  const Variables& variables = session.code->variables;
  load_cell(x, v);
  v[0] = gas.rho;
  std::ranges::copy(gas.v, &v[1]);
  if (variables.pressure >= 0) v[variables.pressure] = gas.prs;
  if (variables.field >= 0) std::ranges::copy(gas.B, &v[variables.field]);
  std::copy_n(gas.tracers.begin(), variables.count - variables.tracers, &v[variables.tracers]);
}

/// A problem that was written for FARGO gives the orbital velocity apart from the rest.
void add_orbital_velocity(PointValues& v) {
  const double orbital = v[session.code->variables.orbital_velocity];
  if (orbital == 0) return;
  const GridConfig& grid = session.config->grid;
  const bool has_hook = session.config->fluid.internal_boundary ||
                        std::ranges::count(grid.boundaries, BoundaryKind::userdef) > 0;
  if (has_hook && !session.config->fluid.orbit.hooks_see_residual) {
    throw Error(
        "Init() sets FARGO_W, so UserDefBoundary() must be written for the residual velocity of "
        "FARGO, which is off; switch it on with -D FARGO=YES, or give the whole velocity in both");
  }
  v[grid.geometry == Geometry::spherical ? 3 : 2] += orbital;
}

PointValues call_init(Position x) {
  PointValues v;
  std::fill_n(v.begin(), session.code->variables.orbital_velocity + 1, 0.0);
  session.code->init(v.data(), x.x1, x.x2, x.x3);
  add_orbital_velocity(v);
  return v;
}

/// PLUTO asks for the force once in each sweep, and takes from it the component along g_dir. The
/// last sweep also gives those along the directions that have none.
Vector acceleration_at(Position x, const Gas& gas, double time) {
  session.set_clock(time);
  PointValues v;
  load_gas(x, gas, v);
  const OrbitConfig& orbit = session.config->fluid.orbit;
  if (orbit.hooks_see_residual)
    v[1 + orbit.axis] -= session.fields->fargo()->speed(session.grid->locate(x));
  const auto ask = [&](int direction) {
    Vector g{};
    g_dir = direction;
    session.code->acceleration(v.data(), g.data(), x.x1, x.x2, x.x3);
    return g;
  };
  const auto& active = session.config->grid.active;
  const int last = active[2] ? 2 : (active[1] ? 1 : 0);
  Vector g = ask(last);
  for (int axis = 0; axis < last && session.code->uses.direction != 0; ++axis) {
    if (active[axis]) g[axis] = ask(axis)[axis];
  }
  return g;
}

/// A face, as the sweep along its normal counts it: by the cell below.
struct Face {
  int axis;
  int index;
};

/// The face on which `x` lies, if any. Call after `GridView::locate(x)`.
std::optional<Face> face_at(Position x) {
  const Grid& grid = *session.grid->get();
  const Index cell{g_i, g_j, g_k};
  for (int axis = 2; axis >= 0; --axis) {
    // A point that was mirrored into the domain misses its face by round-off.
    const double offset = (x[axis] - grid.x[axis][cell[axis]]) / grid.dx[axis][cell[axis]];
    if (grid.nghost[axis] > 0 && std::abs(offset) >= 0.499)
      return Face{axis, offset < 0 ? cell[axis] - 1 : cell[axis]};
  }
  return std::nullopt;
}

double potential_at(Position x) {
  session.grid->locate(x);
  if (session.code->uses.direction != 0) g_dir = face_at(x).value_or(Face{}).axis;
  return session.code->potential(x.x1, x.x2, x.x3);
}

Viscosity viscosity_at(Position x, const Gas& gas, double time) {
  session.set_clock(time);
  PointValues v;
  load_gas(x, gas, v);
  Viscosity viscosity;
  session.code->viscosity(v.data(), x.x1, x.x2, x.x3, &viscosity.shear, &viscosity.bulk);
  return viscosity;
}

Opacity opacity_at(const OpacityQuery& query) {
  PointValues v;
  load_cell(query.x, v);
  v[0] = query.rho;
  v[session.code->variables.pressure] = query.rho * query.temperature / g_idealGasConst;
  Opacity opacity;
  session.code->opacities(v.data(), &opacity.absorption, &opacity.scattering);
  return opacity;
}

/// Asks the problem's SoundSpeed2, if it has one, about a line of one cell or face.
class SoundSpeed {
 public:
  std::optional<double> squared(Position x, double density_factor = 1) {
    constexpr double unset = -1;
    PointValues v;
    load_cell(x, v);
    v[0] *= density_factor;
    const std::optional<Face> face = face_at(x);
    g_dir = face ? face->axis : 0;
    const int n = face ? face->index : g_i;
    states_.resize(NMAX_POINT + 1);
    squares_.resize(NMAX_POINT + 1);
    states_[n + 1] = v.data();
    squares_[n + 1] = unset;
    const ::State line{&states_[1], &squares_[1]};
    session.code->sound_speed2(&line, n, n, face ? 1 : 0, session.grid->for_hooks());
    return squares_[n + 1] == unset ? std::nullopt : std::optional(squares_[n + 1]);
  }

  double operator()(Position x) {
    const std::optional<double> given = is_replaced_ ? squared(x) : std::nullopt;
    is_replaced_ = given.has_value();
    return given ? std::sqrt(*given) : g_isoSoundSpeed;
  }

 private:
  bool is_replaced_ = true;
  std::vector<double*> states_;
  std::vector<double> squares_;
};

/// The solver tabulates an isothermal sound speed once, and knows that of an ideal gas.
void require_usable_sound_speed(const Mesh& mesh) {
  SoundSpeed sound_speed;
  if (!sound_speed.squared(mesh.centre({0, 0, 0}))) return;
  const int pressure = session.code->variables.pressure;
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Position x = mesh.centre(cell);
    PointValues v;
    load_cell(x, v);
    const double given = sound_speed.squared(x).value_or(0);
    const double usable =
        pressure >= 0 ? g_gamma * v[pressure] / v[0] : sound_speed.squared(x, 2).value_or(0);
    if (std::abs(given - usable) <= 1e-10 * usable) return;
    throw Error(pressure >= 0
                    ? "with EOS IDEAL, a SoundSpeed2() other than g_gamma p/rho is not implemented"
                    : "a SoundSpeed2() that depends on the density is not implemented");
  });
}

/// The solver asks these hooks once for each cell, not once in each sweep.
template <class Hook>
void require_same_in_all_sweeps(const char* name, const Mesh& mesh, Hook hook) {
  for_each_cell(mesh.interior(), [&](Index cell) {
    const Position x = mesh.centre(cell);
    PointValues v{};
    load_cell(x, v);
    const auto in_sweep = [&](int direction) {
      g_dir = direction;
      return hook(x, gas_from(v));
    };
    for (const int axis : {1, 2}) {
      if (!mesh.active(axis) || in_sweep(axis) == in_sweep(0)) continue;
      throw Error(fmt::format("a {}() that depends on g_dir is not implemented", name));
    }
  });
}

}  // namespace

void load_cell(Position x, PointValues& v) {
  const int count = session.code->variables.count;
  session.grid->locate(x);
  const Data& data = session.fields->data();
  for (int n = 0; n < count; ++n) v[n] = data.Vc[n][g_k][g_j][g_i];
}

PointValues initial_values(const Mesh& mesh, Index cell) {
  if (!session.config->fluid.initial_smoothing) return call_init(mesh.centroid(cell));
  const std::vector<Position> points = smoothing_points(mesh, cell);
  PointValues mean{};
  for (const Position x : points) {
    const PointValues v = call_init(x);
    for (int n = 0; n < session.code->variables.count; ++n) {
      mean[n] += v[n] / static_cast<double>(points.size());
    }
  }
  return mean;
}

void require_usable_point_hooks(const Config& config, const Mesh& mesh) {
  require_usable_sound_speed(mesh);
  if (session.code->uses.direction == 0) return;
  if (config.fluid.viscosity) {
    require_same_in_all_sweeps("Visc_nu", mesh, [](Position x, const Gas& gas) {
      const Viscosity viscosity = viscosity_at(x, gas, session.view->clock.time);
      return std::pair{viscosity.shear, viscosity.bulk};
    });
  }
  if (config.radiation.enabled && session.code->variable_opacities != 0) {
    require_same_in_all_sweeps("UserDefOpacities", mesh, [](Position x, const Gas& gas) {
      const Opacity opacity = opacity_at({x, gas.rho, GetTemperature(gas.rho, gas.prs)});
      return std::pair{opacity.absorption, opacity.scattering};
    });
  }
}

void connect_point_hooks(Problem& problem) {
  const Config& config = problem.config;
  problem.initial = [&problem](Position x) {
    if (session.fields && session.fields->awaits_radiation()) return Gas{};
    const Gas gas = gas_from(call_init(x));
    if (!session.fields) pass_constants(problem);
    return gas;
  };
  if (config.fluid.isothermal) problem.sound_speed = SoundSpeed();
  if (config.fluid.acceleration) problem.acceleration = acceleration_at;
  if (config.fluid.background_field) {
    problem.background_field = [](Position x) {
      Vector field{};
      session.grid->locate(x);
      session.code->background_field(x.x1, x.x2, x.x3, field.data());
      return field;
    };
  }
  if (config.fluid.potential) {
    problem.potential = potential_at;
    problem.fluid_fields.potential_has_changed = PotentialWatch(potential_at);
  }
  if (config.radiation.enabled && session.code->variable_opacities != 0) {
    problem.opacity = opacity_at;
  }
}

}  // namespace halfmoon::pluto
