#include "Pluto/fargo.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Pluto/field_hooks.hpp"
#include "Pluto/session.hpp"
#include "Step/force_balance.hpp"

namespace halfmoon::pluto {
namespace {

double speed_from_init(Position x) {
  std::array<double, point_slots> v{};
  session.code->init(v.data(), x.x1, x.x2, x.x3);
  return v[session.code->variables.orbital_velocity];
}

/// The hook gives an angular velocity, unless the grid is Cartesian.
double speed_from_hook(Geometry geometry, int axis, Position x) {
  const double given = session.code->orbital_velocity(x.x1, x[3 - axis]);
  return geometry == Geometry::cartesian ? given : given * x.x1 * sine_at(geometry, x);
}

Fargo& running_fargo(const char* function) {
  if (session.fields && session.fields->fargo() != nullptr) return *session.fields->fargo();
  throw Error(fmt::format(
      "{}() needs FARGO, and cannot be called before InitDomain(); -D FARGO=YES switches FARGO on",
      function));
}

}  // namespace

Fargo::Fargo(const OrbitConfig& config, const Mesh& mesh, Orbit& orbit)
    : mesh_(mesh), orbit_(orbit) {
  const Box rings = orbit.speed.shape().with_ghosts();
  for_each_row(rings,
               [&](int j, int k) { rows_.push_back(orbit.speed.row(0, j, k) + rings.begin[0]); });
  if (config.hooks_see_residual) residual_ = Field(mesh.shape(), 1);
  if (config.hooks_see_residual || !config.averages) {
    for_each_cell(rings, [&](Index ring) {
      Position x = config.hooks_see_residual ? mesh.centroid(ring) : mesh.centre(ring);
      (orbit.axis == 1 ? x.x2 : x.x3) = sampled_at(mesh.config(), orbit.axis, 0, true);
      orbit.speed(0, ring) = config.hooks_see_residual
                                 ? speed_from_init(x)
                                 : speed_from_hook(mesh.geometry(), orbit.axis, x);
    });
  }
  shown_speeds_ = orbit.speed;
}

void Fargo::combine(const Data& data, double sign, double*** result) const {
  for_each_cell(mesh_.shape().with_ghosts(), [&](Index cell) {
    const auto [i, j, k] = user_index(mesh_.shape(), cell);
    result[k][j][i] = data.Vc[GasLayout::velocity + orbit_.axis][k][j][i] + sign * speed(cell);
  });
}

void Fargo::show(const Field& gas, const Box& cells) {
  if (residual() == nullptr) return;
  const int first = cells.begin[0] < 0 ? -line_doubles : cells.begin[0];
  for_each_row(cells, [&](int j, int k) {
    const double* whole = gas.row(GasLayout::velocity + orbit_.axis, j, k);
    const double* speed = orbit_.of_cells(j, k);
    double* shown = shown_speeds_.row(0, j, k);
    double* residual = residual_.row(0, j, k);
    for (int i = first - (first + line_doubles) % lanes; i < cells.end[0]; i += lanes) {
      store(shown + i, load(speed + i));
      store(residual + i, load(whole + i) - load(speed + i));
    }
  });
}

void Fargo::take(Field& gas, const Box& cells) const {
  if (residual_.variables() == 0) return;
  for_each_row(cells, [&](int j, int k) {
    double* whole = gas.row(GasLayout::velocity + orbit_.axis, j, k);
    const double* speed = orbit_.of_cells(j, k);
    const double* shown = shown_speeds_.row(0, j, k);
    const double* residual = residual_.row(0, j, k);
    for (int i = cells.begin[0]; i < cells.end[0]; ++i) {
      if (speed[i] != shown[i] || residual[i] != whole[i] - shown[i])
        whole[i] = speed[i] + residual[i];
    }
  });
}

}  // namespace halfmoon::pluto

using halfmoon::pluto::running_fargo;

double** FARGO_Velocity() { return running_fargo("FARGO_Velocity").speeds(); }

double** FARGO_GetVelocity() { return running_fargo("FARGO_GetVelocity").speeds(); }

void FARGO_ComputeTotalVelocity(const Data* d, double*** total, Grid* /*grid*/) {
  halfmoon::pluto::Fargo& fargo = running_fargo("FARGO_ComputeTotalVelocity");
  fargo.combine(*d, fargo.residual() != nullptr ? 1 : 0, total);
}

void FARGO_ComputeResidualVelocity(const Data* d, double*** residual, Grid* /*grid*/) {
  running_fargo("FARGO_ComputeResidualVelocity").combine(*d, -1, residual);
}
