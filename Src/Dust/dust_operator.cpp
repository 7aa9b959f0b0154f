#include "Dust/dust_operator.hpp"

#include <fmt/format.h>

#include <utility>

#include "Core/error.hpp"
#include "Dust/fluids.hpp"
#include "Dust/settling.hpp"
#include "Grid/checked_loop.hpp"
#include "Grid/communicator.hpp"

namespace halfmoon {
namespace {

using namespace dust;

void require_use_for_hooks(const Config& config, const Problem& problem) {
  const auto require = [](bool is_set, const char* hook, bool has_use, const char* need) {
    if (is_set && !has_use)
      throw Error(fmt::format("The problem sets `{}`, which needs {}.", hook, need));
  };
  const bool has_fluids = config.dust.has_fluids();
  const bool is_dragged = has_fluids || config.dust.has_settled();
  constexpr const char* fluids = "DUST_FLUID YES";
  constexpr const char* dragged = "DUST_FLUID YES or `dust_profile settled`";
  require(static_cast<bool>(problem.initial_dust), "initial_dust", has_fluids, fluids);
  require(static_cast<bool>(problem.dust_boundary), "dust_boundary", has_fluids, fluids);
  require(static_cast<bool>(problem.stopping_time), "stopping_time", is_dragged, dragged);
  require(static_cast<bool>(problem.dust_diffusivity), "dust_diffusivity", is_dragged, dragged);
}

void note_replaced_keys(const OperatorContext& context) {
  const DustConfig& config = context.config.dust;
  const bool sizes_count =
      config.drag == DragLaw::epstein && context.config.radiation.has_collisions();
  if (context.problem.stopping_time && config.drag != DragLaw::none && !sizes_count)
    context.reporter.note("The hook `stopping_time` replaces the drag law of " +
                          context.config.ini_name);
  if (context.problem.dust_diffusivity && config.alpha)
    context.reporter.note("The hook `dust_diffusivity` replaces `dust_alpha`");
}

}  // namespace

struct DustOperator::Parts {
  explicit Parts(const OperatorContext& context) : model(context) {
    const DustConfig& config = context.config.dust;
    if (!config.has_fluids() && !config.has_settled()) return;
    stopping.emplace(model);
    mixing.emplace(model);
    if (config.has_fluids() && !context.matter.is_frozen())
      fluids.emplace(model, *stopping, *mixing);
  }

  Model model;
  std::optional<Stopping> stopping;
  std::optional<Mixing> mixing;
  std::optional<Fluids> fluids;
};

DustOperator::DustOperator(const OperatorContext& context) {
  require_use_for_hooks(context.config, context.problem);
  note_replaced_keys(context);
  parallel::attempt_together([&] { parts_ = std::make_unique<Parts>(context); });
  if (parts_->fluids) context.matter.surroundings().passenger = &*parts_->fluids;
  if (parts_->stopping || context.problem.dust_abundance) {
    context.matter.dust_profiles() =
        Field(context.mesh.shape(), static_cast<int>(context.config.dust.species.size()));
  }
  find_profiles();
  start_fluids();
}

DustOperator::~DustOperator() = default;

std::int64_t DustOperator::memory_needed(const Config& config, const Shape& shape) {
  if (!config.dust.has_fluids() && !config.dust.has_settled()) return 0;
  constexpr int most_tables = 16;
  const auto species = static_cast<int>(config.dust.species.size());
  return static_cast<std::int64_t>(sizeof(double) *
                                   Field::doubles_for(shape, 2 * species + most_tables));
}

FixedSettings DustOperator::fixed_settings(const Config& config) {
  std::string species;
  for (const DustFluid& fluid : config.fluid.dust_fluids)
    species += fmt::format("{}{}", species.empty() ? "species " : " ", fluid.species + 1);
  return {{"dust_fluids", species.empty() ? unset_setting : species}};
}

void DustOperator::find_profiles() {
  const Model& model = parts_->model;
  Field& profiles = model.matter.dust_profiles();
  profiles.fill(1);
  for (int s = 0; s < profiles.variables(); ++s) {
    const auto ask_hook = [&](Index cell) {
      const double abundance = profiles(s, cell) =
          model.problem.dust_abundance(model.mesh.centre(cell), s);
      if (!(abundance >= 0 && std::isfinite(abundance)))
        throw Error(fmt::format("dust_abundance is {}", abundance));
    };
    if (model.problem.dust_abundance) for_each_checked(model.mesh, ask_hook);
    if (model.config.dust.species[s].is_settled)
      settle(model, parts_->stopping.value(), parts_->mixing.value(), s, profiles);
  }
}

double DustOperator::density_of(int species, Index cell) {
  const Model& model = parts_->model;
  const Field& profiles = model.matter.dust_profiles();
  return model.config.dust.species[species].dust_to_gas * model.matter.gas()(density, cell) *
         (profiles.variables() > 0 ? profiles(species, cell) : 1);
}

void DustOperator::start_fluids() {
  const Model& model = parts_->model;
  for (int n = 0; n < model.layout.dust_fluids; ++n) {
    const int species = model.fluids[n].species;
    Field& state = model.matter.dust_to_change();
    parallel::attempt_together([&] {
      for_each_cell(model.mesh.interior(), [&](Index cell) {
        DustState dust{density_of(species, cell), model.layout.get(state, cell).v};
        if (model.problem.initial_dust)
          dust = model.problem.initial_dust(model.sample_point(cell), species, dust);
        model.set_state(state, n, cell, dust, "initial_dust");
      });
    });
  }
}

void DustOperator::follow_matter(double /*time*/) {
  if (parts_->model.config.dust.has_settled()) find_profiles();
  start_fluids();
}

bool DustOperator::takes_steps() const { return parts_->fluids.has_value(); }

double DustOperator::advance(const Interval& /*interval*/) {
  return parts_->fluids.value().stable_step();
}

StepEstimate DustOperator::estimate_step() {
  return {.step = parts_->fluids.value().stable_step()};
}

std::vector<OutputVariable> DustOperator::outputs() {
  using Role = OutputVariable::Role;
  const Model& model = parts_->model;
  const auto group = OutputVariable::Group::dust;
  const std::vector<DustConfig::Species>& species = model.config.dust.species;
  const int listed = model.matter.dust_profiles().variables();
  if (densities_.variables() == 0)
    densities_ = Field(model.mesh.shape(), listed - model.layout.dust_fluids);
  std::vector<OutputVariable> outputs;
  for (int s = 0, fluid = 0; s < listed; ++s) {
    if (species[s].is_fluid) {
      for (int n = 0; n < GasLayout::per_dust; ++n) {
        outputs.push_back({model.matter.variable(model.layout.dust(fluid) + n), group,
                           n == density ? Role::required_and_positive : Role::required});
      }
      ++fluid;
      continue;
    }
    for_each_cell(model.mesh.interior(),
                  [&](Index cell) { densities_(s - fluid, cell) = density_of(s, cell); });
    outputs.push_back({{fmt::format("rho_dust{}", s + 1), &densities_, s - fluid},
                       group,
                       species[s].is_settled ? Role::required : Role::none});
  }
  return outputs;
}

void DustOperator::continue_from_outputs(double /*time*/) {
  const Model& model = parts_->model;
  const std::vector<DustConfig::Species>& species = model.config.dust.species;
  for (int s = 0, fluids = 0; s < std::ssize(species); ++s) {
    fluids += species[s].is_fluid ? 1 : 0;
    if (species[s].is_fluid || !species[s].is_settled) continue;
    for_each_cell(model.mesh.interior(), [&](Index cell) {
      model.matter.dust_profiles()(s, cell) =
          densities_(s - fluids, cell) /
          (species[s].dust_to_gas * model.matter.gas()(density, cell));
    });
  }
}

SavedState DustOperator::saved_state() {
  const Model& model = parts_->model;
  const std::vector<DustConfig::Species>& species = model.config.dust.species;
  SavedState state;
  for (int n = model.layout.dust(0); n < model.layout.variables(); ++n)
    state.variables.emplace_back(model.matter.variable(n)).is_optional = true;
  if (model.config.dust.has_fluids())
    state.scalars.push_back({"has_dust_fluids", &knows_fluids_, 0});
  if (model.config.dust.has_settled())
    state.scalars.push_back({"has_settled_dust", &knows_profiles_, 0});
  for (int s = 0; s < std::ssize(species); ++s) {
    if (species[s].is_fluid || !species[s].is_settled) continue;
    state.variables.push_back(
        {fmt::format("dust_profile_{}", s + 1), &model.matter.dust_profiles(), s, centred, true});
  }
  return state;
}

void DustOperator::resume(double /*time*/) {
  const Model& model = parts_->model;
  if (std::exchange(knows_profiles_, 1) == 0) {
    model.reporter.note("The checkpoint has no settled dust, so it settles now, in that gas");
    find_profiles();
  }
  if (std::exchange(knows_fluids_, 1) == 0) {
    model.reporter.note("The checkpoint has no dust fluids, so they start now, in its gas");
    start_fluids();
    model.matter.mark_start_of_dust();
  }
}

void DustOperator::describe(Index index, Cell& cell) {
  const Model& model = parts_->model;
  const std::vector<DustConfig::Species>& species = model.config.dust.species;
  for (int s = 0, fluid = 0; s < std::ssize(species); ++s) {
    cell.dust.push_back(species[s].is_fluid ? model.state_of(model.matter.gas(), fluid++, index)
                                            : DustState{density_of(s, index), cell.gas.v});
  }
}

void DustOperator::add_statistics(Statistics& statistics) {
  if (!parts_->fluids) return;
  const Model& model = parts_->model;
  const Field& state = model.matter.gas();
  double kinetic = 0;
  for (int n = 0; n < model.layout.dust_fluids; ++n) {
    for_each_cell(model.mesh.interior(), [&](Index cell) {
      const DustState dust = model.state_of(state, n, cell);
      kinetic += dust.rho * dot(dust.v, dust.v) / 2 * model.mesh.volume(cell);
    });
  }
  if (model.config.fluid.dust_feedback)
    statistics.energies.push_back({"dust", parallel::sum(kinetic)});
  statistics.floors += parallel::sum(parts_->fluids->floors());
}

}  // namespace halfmoon
