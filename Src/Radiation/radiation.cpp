#include "Radiation/radiation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "Grid/checked_loop.hpp"
#include "Grid/communicator.hpp"
#include "Grid/error_norms.hpp"
#include "Radiation/Exchange/grains.hpp"
#include "Radiation/Explicit/substeps.hpp"
#include "Radiation/Implicit/steps.hpp"
#include "Radiation/equilibrium.hpp"

namespace halfmoon {
namespace {

using namespace radiation;

constexpr std::array total_names{"enr", "fr1", "fr2", "fr3", "temp"};
constexpr int total_temperature = 4;

/// For `groups auto`. With a star: from a black grain at the inner edge, which small grains outdo
/// and shaded ones fall short of, to half that of one at the outer edge. Otherwise the gas's range.
TemperatureRange temperature_range(const Parameters& given, const Mesh& mesh,
                                   const Field& absorber) {
  if (given.config.star) {
    const std::vector<double>& radii = mesh.config().edges[0];
    const auto black_grain = [&](double radius) {
      const double area = 16 * std::numbers::pi * std::pow(radius * given.units.length, 2);
      return std::pow(luminosity_of(*given.config.star) / (area * cgs::stefan_boltzmann), 0.25);
    };
    constexpr double sublimation = 2000;
    const double hottest = std::min(1.5 * black_grain(radii.front()), sublimation);
    return {std::min(black_grain(radii.back()), hottest) / 2, hottest,
            colour_of(*given.config.star)};
  }
  const double specific_heat =
      constants_of(given.config, given.units, given.gamma, given.hooks).specific_heat;
  TemperatureRange range{std::numeric_limits<double>::infinity(), 0};
  for_each_cell(mesh.interior(), [&](Index cell) {
    const double temperature = absorber::temperature(absorber, cell, specific_heat);
    range = {std::min(range.coldest, temperature), std::max(range.hottest, temperature)};
  });
  return {parallel::min(range.coldest), parallel::max(range.hottest)};
}

Model make_model(Parameters given, const Mesh& mesh, const Field& absorber) {
  const TemperatureRange range = temperature_range(given, mesh, absorber);
  return {std::move(given), range};
}

std::unique_ptr<Integrator> integrator_for(GridState& state) {
  if (state.model().config.is_implicit) return std::make_unique<ImplicitSteps>(state);
  return std::make_unique<Substeps>(state);
}

void require_boundary_hook(const Model& model, const GridConfig& grid) {
  if (model.hooks.radiation_boundary || model.hooks.radiation_fields.boundary) return;
  for (const Side side : all_sides) {
    if (!grid.active[axis_of(side)] || grid.boundary(side) != BoundaryKind::userdef) continue;
    throw Error(fmt::format("X{}-{} is userdef, but the problem sets no `radiation_boundary`",
                            axis_of(side) + 1, is_upper(side) ? "end" : "beg"));
  }
}

void require_star_within_hole(double star, double hole) {
  if (star <= hole * (1 + 1e-9)) return;
  throw Error(fmt::format("star_sphere is {:.6g} cm, but the grid begins inside it, at {:.6g} cm",
                          star, hole));
}

/// Each rank holds the whole plane of r and θ for what it traces along lines.
std::size_t doubles_for_lines(const RadiationConfig& config, const GridConfig& grid) {
  const std::size_t cells = static_cast<std::size_t>(grid.cells(0)) * grid.cells(1);
  std::size_t doubles =
      config.rays.corrects ? RayCorrection::doubles_for(cells, config.groups()) : 0;
  if (config.sky) doubles += DirectLight::doubles_for(cells, config.sky->frequency.size());
  if (config.star && config.star->sphere) {
    doubles += DirectLight::doubles_for(
        cells, std::max(config.star->frequency.size(), config.dust.at(0).table.frequency.size()));
  }
  return doubles;
}

}  // namespace

Radiation::Radiation(Parameters parameters, const Mesh& mesh, Field& absorber)
    : model_(make_model(std::move(parameters), mesh, absorber)),
      mesh_(mesh),
      state_(model_, mesh, &absorber),
      integrator_(integrator_for(state_)) {
  require_boundary_hook(model_, mesh.config());
  if (const std::optional<StarConfig>& star = model_.config.star; star && star->sphere) {
    require_star_within_hole(*star->sphere, mesh.config().edges[0].front() * model_.units.length);
    direct_lights_.emplace_back(model_, mesh, DirectLight::Source::star);
  } else if (star) {
    starlight_.emplace(model_, mesh);
  }
  if (model_.config.sky) direct_lights_.emplace_back(model_, mesh, DirectLight::Source::sky);
  if (model_.config.sublimation) sublimation_.emplace(state_);
}

std::int64_t Radiation::memory_needed(const RadiationConfig& config, const SchemeConfig& scheme,
                                      const ClosureKernels& kernels, const GridConfig& grid,
                                      const Shape& shape) {
  const Layout layout(config.groups(), kernels.split_axes, config.split_axes);
  const std::size_t stages = Stepper::doubles_for(shape, layout, config, scheme);
  const std::size_t iterates = Iteration::doubles_for(shape, layout);
  const bool seeks = config.mode != RadiationMode::real_time;
  const std::size_t fine = GridState::doubles_for(shape, layout, config) +
                           std::max(config.is_implicit ? iterates : stages,
                                    seeks && config.equilibrium.is_implicit ? iterates : 0);
  // Coarser and half grids take the room of the stages, and add only copies and means of the gas.
  constexpr int gas_variables = 16;
  const std::size_t means = seeks ? Field::doubles_for(shape, gas_variables) : 0;
  const std::size_t table =
      GroupTable::doubles_for(config.groups(), std::max(config.absorbers(), 1)) +
      (config.dust.size() > 1 ? MixtureTable::doubles_for(config.groups()) : 0);
  return static_cast<std::int64_t>(sizeof(double) *
                                   (fine + means + table + doubles_for_lines(config, grid) +
                                    Field::doubles_for(shape, total_names.size())));
}

void Radiation::initialise(const std::function<Light(Position)>& initial) {
  RadiationField cells = field();
  for_each_checked(mesh_, [&](Index cell) { cells.set(cell, initial(mesh_.centroid(cell))); });
  if (model_.hooks.radiation_fields.initialise) model_.hooks.radiation_fields.initialise(cells);
  follow_dust();
  irradiate(0);
}

void Radiation::follow_dust() {
  if (model_.write_abundances) {
    model_.write_abundances(state_.abundances());
  } else {
    state_.abundances().fill(1);
  }
  if (sublimation_) sublimation_->thin_out();
}

void Radiation::sublimate(double dt) {
  sublimation_.value().relax(dt);
  follow_dust();
}

bool Radiation::irradiation_follows_gas() const {
  return (model_.config.is_irradiated() || model_.hooks.radiation_fields.irradiate) &&
         model_.config.irradiation_follows_gas;
}

void Radiation::irradiate(double time) {
  state_.sources().fill(0);
  Field& own = state_.dust();
  for (int s = 0; s < own.variables() / dust::per_species; ++s)
    for_each_cell(mesh_.interior(), [&](Index cell) { own(dust::starlight(s), cell) = 0; });
  luminosity_ = starlight_ ? starlight_->trace(state_) : LuminosityBudget{};
  for (const DirectLight& light : direct_lights_) luminosity_.absorbed += light.trace(state_);
  RadiationField cells = field();
  if (model_.hooks.radiation_fields.irradiate) model_.hooks.radiation_fields.irradiate(cells, time);
}

void Radiation::update_heating(double time) {
  if (!model_.has_sources()) return;
  Field& sources = state_.sources();
  for_each_row(mesh_.interior(), [&](int j, int k) {
    std::copy_n(sources.row(source::starlight, j, k), mesh_.axis(0).cells,
                sources.row(source::heating, j, k));
  });
  if (!model_.hooks.heating) return;
  for_each_checked(mesh_, [&](Index cell) {
    sources(source::heating, cell) +=
        model_.hooks.heating(mesh_.centre(cell), absorber()(absorber::density, cell), time);
  });
}

double Radiation::advance(double time, double duration) {
  // An implicit step takes all its rates at its end.
  update_heating(time + (model_.config.is_implicit ? duration : duration / 2));
  return integrator_->advance(time, duration);
}

std::vector<std::string> Radiation::solve_equilibrium(const ProgressCallback& progress) {
  return sublimation_ ? search_with_sublimation(progress) : search(progress);
}

std::vector<std::string> Radiation::search_with_sublimation(const ProgressCallback& progress) {
  constexpr int most_rounds = 3000;
  const EquilibriumConfig& config = model_.config.equilibrium;
  Sublimation& sublimation = sublimation_.value();
  if (has_equilibrium_guess_ == 0) sublimation.clear_around_star();
  std::string status = "sublimation round 1";
  double done = 0;
  for (int round = 1;; ++round) {
    follow_dust();
    irradiate(0);
    std::vector<std::string> lines = search([&](const std::string& line, double) {
      progress(fmt::format("{}; {}", status, line), done);
    });
    sublimation.relax(no_limit);
    const ErrorNorms mismatch =
        norms_of(mesh_, [&](Index cell) { return sublimation.last_mismatch(cell); });
    const std::string summary =
        fmt::format("after {} rounds: its temperature was out of balance by {:.2e} in {}", round,
                    mismatch.largest, mismatch.where);
    const double excess = mismatch.largest / config.tolerance;
    if (excess <= 1) {
      follow_dust();
      irradiate(0);
      lines.push_back("the sublimation front settled " + summary);
      return lines;
    }
    if (round >= std::min(most_rounds, config.max_steps)) {
      throw Error(fmt::format(
          "the sublimation front had not settled {}. equilibrium_tolerance allows {:.2e}; a larger "
          "sublimation_width softens the front",
          summary, config.tolerance));
    }
    status = fmt::format("sublimation round {}, mismatch {:.1e}", round + 1, mismatch.largest);
    done = std::clamp(1 + std::log(excess) / std::log(config.tolerance), 0.0, 1.0);
    progress(status, done);
  }
}

std::vector<std::string> Radiation::search(const ProgressCallback& progress) {
  update_heating(0);
  bool has_guess = has_equilibrium_guess_ != 0;
  const ProgressCallback noting = [&](const std::string& line, double fraction) {
    has_equilibrium_guess_ = has_guess ? 1 : 0;
    progress(line, fraction);
  };
  std::vector<std::string> lines = find_equilibrium(state_, has_guess, noting);
  has_equilibrium_guess_ = 1;
  return lines;
}

RadiationField::Totals Radiation::totals(Index cell) {
  RadiationField::Totals sum = field().totals(cell);
  const Layout& layout = model_.layout;
  for (int g = 0; g < state_.ray_corrections().variables(); ++g) {
    double energy = 0;
    for (int s = 0; s < layout.sectors(); ++s)
      energy += state_.radiation()(layout.energy(g, s), cell);
    sum.energy += unswept_light(state_.ray_corrections()(g, cell), energy);
  }
  return sum;
}

std::vector<Variable> Radiation::dust_temperatures() {
  const RadiationConfig& config = model_.config;
  if (config.has_collisions()) find_dust_temperatures(state_);
  const int species = config.own_dust_temperatures ? static_cast<int>(config.dust.size()) : 0;
  std::vector<Variable> variables;
  variables.reserve(species);
  for (int s = 0; s < species; ++s) {
    variables.push_back(
        {fmt::format("temp_dust{}", s + 1), &state_.dust(), dust::temperature(s), centred, true});
  }
  return variables;
}

std::vector<Variable> Radiation::solid_shares() {
  return sublimation_ ? sublimation_->solid_shares() : std::vector<Variable>{};
}

std::vector<Variable> Radiation::totals() {
  if (totals_.variables() == 0) totals_ = Field(mesh_.shape(), total_names.size());
  const RadiationField cells = field();
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const RadiationField::Totals sum = totals(cell);
    totals_(0, cell) = sum.energy;
    for (int axis = 0; axis < 3; ++axis) totals_(1 + axis, cell) = sum.flux[axis];
    totals_(total_temperature, cell) = cells.temperature(cell);
  });
  std::vector<Variable> variables(total_names.size());
  for (int v = 0; v < totals_.variables(); ++v) variables[v] = {total_names[v], &totals_, v};
  return variables;
}

void Radiation::continue_from_totals() {
  if (sublimation_) sublimation_->continue_from_shares();
  RadiationField cells = field();
  for_each_checked(mesh_, [&](Index cell) {
    cells.set(cell,
              moments(totals_(0, cell), {totals_(1, cell), totals_(2, cell), totals_(3, cell)}));
  });
}

std::vector<Variable> Radiation::sectors() {
  const Layout& layout = model_.layout;
  std::vector<Variable> variables;
  for (int g = 0; g < layout.groups(); ++g) {
    for (int s = 0; s < layout.sectors(); ++s) {
      std::string signs;
      for (const double sign : layout.sector(s).sign)
        signs += sign > 0 ? "p" : (sign < 0 ? "m" : "");
      for (int m = 0; m < Layout::moments; ++m) {
        variables.push_back({fmt::format("{}_{}{}", total_names[m], g + 1, signs),
                             &state_.radiation(), layout.energy(g, s) + m});
      }
    }
  }
  return variables;
}

SavedState Radiation::saved_state() {
  SavedState state = integrator_->saved_state();
  std::ranges::copy(sectors(), std::inserter(state.variables, state.variables.begin()));
  state.scalars.push_back({"equilibrium_guess", &has_equilibrium_guess_});
  const auto back = std::back_inserter(state.variables);
  if (model_.config.has_free_dust()) std::ranges::copy(dust_temperatures(), back);
  if (sublimation_) std::ranges::copy(sublimation_->saved_variables(), back);
  for (int v = 0; v < state_.contrasts().variables(); ++v)
    state.variables.push_back(
        {fmt::format("dust_contrast_{}", v), &state_.contrasts(), v, centred, true});
  for (int g = 0; g < state_.ray_corrections().variables(); ++g) {
    state.variables.push_back(
        {fmt::format("ray_correction_{}", g + 1), &state_.ray_corrections(), g, centred, true});
  }
  if (model_.config.irradiation_follows_gas) return state;
  // Starlight that was traced through an earlier density cannot be found again.
  for (int v = source::starlight; v < state_.sources().variables(); ++v) {
    const std::string name =
        v == source::starlight ? "starlight" : fmt::format("starlight_{}", v - source::starlight);
    state.variables.push_back({name, &state_.sources(), v});
  }
  for (int s = 0; model_.config.has_collisions() && s < model_.table.species(); ++s) {
    state.variables.push_back({fmt::format("starlight_dust{}", s + 1), &state_.dust(),
                               dust::starlight(s), centred, true});
  }
  return state;
}

}  // namespace halfmoon
