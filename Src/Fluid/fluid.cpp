#include "Fluid/fluid.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Core/simd.hpp"
#include "Fluid/Magnetic/staggered.hpp"
#include "Fluid/initial_state.hpp"
#include "Fluid/stepper.hpp"
#include "Grid/communicator.hpp"
#include "Step/absorber.hpp"

namespace halfmoon {
namespace {

using fluid::Layout;
using fluid::Model;

double norm_squared(const Vector& v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2]; }

void require_equation_of_state(const Model& model) {
  const FluidHooks& hooks = model.hooks;
  if (model.layout.thermal && hooks.sound_speed) {
    throw Error("The problem sets `sound_speed`, which needs EOS ISOTHERMAL in definitions.h.");
  }
  if (!model.layout.thermal && !hooks.sound_speed) {
    throw Error("EOS ISOTHERMAL needs the problem to set `sound_speed`.");
  }
  if (model.layout.thermal && !(hooks.gamma > 1 && std::isfinite(hooks.gamma))) {
    throw Error(fmt::format("An ideal gas needs gamma > 1, not {}.", hooks.gamma));
  }
}

void require_ideal_gas(const Layout& layout) {
  if (!layout.thermal) throw Error("Radiation needs EOS IDEAL, since it heats and cools the gas.");
}

}  // namespace

struct Fluid::Parts {
  explicit Parts(Model its_model)
      : model(std::move(its_model)),
        state(model.mesh.shape(), model.layout.count),
        flags(model.mesh.shape()) {}

  Model model;
  Field state;
  fluid::Flags flags;
  std::optional<fluid::Stepper> stepper;
};

Fluid::Fluid(const FluidConfig& config, const SchemeConfig& scheme, const Mesh& mesh,
             const FluidHooks& hooks)
    : parts_(std::make_unique<Parts>(Model(config, scheme, mesh, hooks))) {}

Fluid::~Fluid() = default;

std::int64_t Fluid::memory_needed(const FluidConfig& config, const Shape& shape, bool moving) {
  const Layout layout(config, {shape.ghosts[0] > 0, shape.ghosts[1] > 0, shape.ghosts[2] > 0});
  const int tables =
      (config.potential ? 4 : 0) + (config.isothermal ? 4 : 0) + (config.viscosity ? 3 : 0);
  const int variables = moving ? 3 * layout.count + tables : layout.count;
  return static_cast<std::int64_t>(Field::doubles_for(shape, variables) * sizeof(double) +
                                   shape.with_ghosts().size() * sizeof(fluid::Flags::Bits));
}

void Fluid::initialise(const std::function<Gas(Position)>& initial) {
  fluid::set_initial_state(parts_->model, initial, parts_->state, parts_->flags);
  // Only now, since a problem's initial state may be what sets these.
  require_equation_of_state(parts_->model);
}

double Fluid::advance(double time, double dt) {
  if (!parts_->stepper) parts_->stepper.emplace(parts_->model);
  return parts_->stepper->advance(parts_->state, parts_->flags, time, dt);
}

void Fluid::export_matter(Field& matter) const {
  const Model& model = parts_->model;
  require_ideal_gas(model.layout);
  const Pack energy_per_pressure(1 / (model.hooks.gamma - 1));
  const std::ptrdiff_t pitch = matter.pitch();
  const int cells = model.mesh.shape().cells[0];
  for_each_row(model.mesh.interior(), [&](int j, int k) {
    const double* from = parts_->state.row(0, j, k);
    double* to = matter.row(0, j, k);
    for (int i = 0; i < cells; i += lanes) {
      const Pack rho = load(from + i);
      store(to + absorber::density * pitch + i, rho);
      for (int c = 0; c < 3; ++c) {
        store(to + (absorber::momentum + c) * pitch + i,
              rho * load(from + (Layout::velocity + c) * pitch + i));
      }
      store(to + absorber::internal_energy * pitch + i,
            energy_per_pressure * load(from + Layout::pressure * pitch + i));
    }
  });
}

void Fluid::import_matter(const Field& matter) {
  const Model& model = parts_->model;
  require_ideal_gas(model.layout);
  const Pack pressure_per_energy(model.hooks.gamma - 1);
  const std::ptrdiff_t pitch = matter.pitch();
  const int cells = model.mesh.shape().cells[0];
  for_each_row(model.mesh.interior(), [&](int j, int k) {
    const double* from = matter.row(0, j, k);
    double* to = parts_->state.row(0, j, k);
    for (int i = 0; i < cells; i += lanes) {
      const Pack rho = load(from + absorber::density * pitch + i);
      const Pack volume = inverse(rho);
      store(to + i, rho);
      for (int c = 0; c < 3; ++c) {
        store(to + (Layout::velocity + c) * pitch + i,
              volume * load(from + (absorber::momentum + c) * pitch + i));
      }
      store(to + Layout::pressure * pitch + i,
            pressure_per_energy * load(from + absorber::internal_energy * pitch + i));
    }
  });
}

Gas Fluid::gas(Index cell) const { return parts_->model.gas(parts_->state, cell); }

void Fluid::set_gas(Index cell, const Gas& gas) { parts_->model.set_gas(parts_->state, cell, gas); }

double Fluid::fastest_signal() const {
  const Model& model = parts_->model;
  const double gamma = model.layout.thermal ? model.hooks.gamma : 1;
  double fastest = 0;
  for_each_cell(model.mesh.interior(), [&](Index index) {
    const Gas cell = gas(index);
    const double fast = std::sqrt((gamma * cell.prs + norm_squared(cell.B)) / cell.rho);
    fastest = std::max(fastest, std::sqrt(norm_squared(cell.v)) + fast);
  });
  return parallel::max(fastest);
}

double Fluid::total_energy() const {
  const Model& model = parts_->model;
  const double energy_per_pressure = model.layout.thermal ? 1 / (model.hooks.gamma - 1) : 0;
  double energy = 0;
  for_each_cell(model.mesh.interior(), [&](Index index) {
    const Gas cell = model.layout.get(parts_->state, index);
    const double motion_and_field = (cell.rho * norm_squared(cell.v) + norm_squared(cell.B)) / 2;
    energy += (energy_per_pressure * cell.prs + motion_and_field) * model.mesh.volume(index);
  });
  return parallel::sum(energy);
}

double Fluid::divergence_error() const {
  return fluid::divergence_error(parts_->model, parts_->state);
}

std::vector<Variable> Fluid::output_variables() {
  const Layout& layout = parts_->model.layout;
  std::vector<Variable> variables;
  const auto add = [&](int first, int last) {
    for (int n = first; n < last; ++n) {
      variables.push_back({layout.name(n), &parts_->state, n, layout.face_axis(n)});
    }
  };
  add(Layout::density, Layout::pressure);
  add(layout.field, layout.tracers);
  add(Layout::pressure, layout.field);
  add(layout.tracers, layout.count);
  return variables;
}

void Fluid::continue_from_outputs() {
  const Model& model = parts_->model;
  fluid::average_faces(model.layout, parts_->state, model.mesh.interior());
  resume();
}

SavedState Fluid::saved_state() { return {output_variables(), {}}; }

void Fluid::resume() {
  require_equation_of_state(parts_->model);
  fluid::require_physical(parts_->model, parts_->state, "The restored state");
}

std::int64_t Fluid::floors() const { return parts_->stepper ? parts_->stepper->floors() : 0; }

std::int64_t Fluid::retried_steps() const {
  return parts_->stepper ? parts_->stepper->retried_steps() : 0;
}

std::int64_t Fluid::halo_bytes() const { return fluid::Ghosts(parts_->model).bytes_sent(); }

}  // namespace halfmoon
