#include "Fluid/fluid.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Fluid/Magnetic/background.hpp"
#include "Fluid/Magnetic/staggered.hpp"
#include "Fluid/initial_state.hpp"
#include "Fluid/needed_hooks.hpp"
#include "Fluid/stepper.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

using fluid::Layout;
using fluid::Model;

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

}  // namespace

struct Fluid::Parts {
  Parts(Model its_model, Matter& its_matter)
      : model(std::move(its_model)), matter(its_matter), flags(model.mesh.shape()) {
    matter.surroundings().flags = &flags;
  }

  Model model;
  Matter& matter;
  fluid::Flags flags;
  std::optional<fluid::Stepper> stepper;
};

Fluid::Fluid(const FluidConfig& config, const SchemeConfig& scheme, const Mesh& mesh,
             const FluidHooks& hooks, Matter& matter)
    : parts_(std::make_unique<Parts>(Model(config, scheme, mesh, hooks, &matter.surroundings()),
                                     matter)) {}

Fluid::~Fluid() = default;

std::int64_t Fluid::memory_needed(const FluidConfig& config, const Shape& shape, bool moving) {
  const Layout layout(config, {shape.ghosts[0] > 0, shape.ghosts[1] > 0, shape.ghosts[2] > 0});
  const DiffusiveSet& terms = config.diffusion.in_stages;
  const int diffusion =
      terms.any() ? layout.count + fluid::DiffusiveTerms::variables_needed(terms, shape) : 0;
  const int tables = diffusion + (config.background_field ? 12 : 0) + (config.potential ? 4 : 0) +
                     (config.isothermal ? 4 : 0) + (config.viscosity ? 3 : 0) +
                     (config.well_balanced ? fluid::Balance::variables_needed(shape) : 0);
  const int variables = moving ? 3 * layout.variables() + tables : layout.variables();
  return static_cast<std::int64_t>(Field::doubles_for(shape, variables) * sizeof(double) +
                                   shape.with_ghosts().size() * sizeof(fluid::Flags::Bits));
}

void Fluid::initialise(const std::function<Gas(Position)>& initial) {
  fluid::set_initial_state(parts_->model, initial, parts_->matter.gas_to_change(), parts_->flags);
  // Only now, since a problem's initial state may be what sets these.
  const Model& model = parts_->model;
  require_equation_of_state(model);
  fluid::require_pair(model.has_background(), "BACKGROUND_FIELD YES",
                      static_cast<bool>(model.hooks.background_field), "`background_field`");
  if (!model.has_background()) return;
  parallel::attempt_together(
      [&] { parts_->matter.surroundings().background = fluid::tabulate_background(model); });
}

void Fluid::resample_at_midpoints(const std::function<Gas(Position)>& initial) {
  const Model& model = parts_->model;
  Field& gas = parts_->matter.gas_to_change();
  parallel::attempt_together([&] {
    for_each_cell(model.mesh.interior(),
                  [&](Index cell) { model.set_gas(gas, cell, initial(model.mesh.centre(cell))); });
  });
}

double Fluid::advance(double time, double dt) {
  if (!parts_->stepper) parts_->stepper.emplace(parts_->model, parts_->matter.spare_gas());
  return parts_->stepper->advance(parts_->matter.gas_to_change(), parts_->flags, time, dt);
}

std::string Fluid::step_limiter() const {
  return parts_->stepper.value().step_limiter(parts_->matter.gas());
}

double Fluid::divergence_error() const {
  return fluid::divergence_error(parts_->model, parts_->matter.gas());
}

void Fluid::centre_field() {
  const Model& model = parts_->model;
  fluid::average_faces(model.layout, parts_->matter.gas_to_change(), model.mesh.interior());
}

void Fluid::require_physical() const {
  require_equation_of_state(parts_->model);
  fluid::require_physical(parts_->model, parts_->matter.gas(), "The restored state");
}

std::int64_t Fluid::floors() const { return parts_->stepper ? parts_->stepper->floors() : 0; }

std::int64_t Fluid::retried_steps() const {
  return parts_->stepper ? parts_->stepper->retried_steps() : 0;
}

std::int64_t Fluid::halo_bytes() const { return fluid::Ghosts(parts_->model).bytes_sent(); }

}  // namespace halfmoon
