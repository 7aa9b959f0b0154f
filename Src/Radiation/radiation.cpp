#include "Radiation/radiation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "Core/error.hpp"
#include "Grid/communicator.hpp"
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

}  // namespace

Radiation::Radiation(Parameters parameters, const Mesh& mesh, Field& absorber)
    : model_(make_model(std::move(parameters), mesh, absorber)),
      mesh_(mesh),
      state_(model_, mesh, &absorber),
      integrator_(integrator_for(state_)) {
  require_boundary_hook(model_, mesh.config());
  if (model_.config.star) starlight_.emplace(model_, mesh);

  Field& abundances = state_.abundances();
  for (int s = 0; s < abundances.variables(); ++s) {
    for_each_checked([&](Index cell) {
      abundances(s, cell) = model_.hooks.dust_abundance(mesh.centre(cell), s);
      if (!(abundances(s, cell) >= 0))
        throw Error(fmt::format("dust_abundance is {}", abundances(s, cell)));
    });
  }
}

std::int64_t Radiation::memory_needed(const RadiationConfig& config, const SchemeConfig& scheme,
                                      const ClosureKernels& kernels, const Shape& shape) {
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
      GroupTable::doubles_for(config.groups(), std::max(static_cast<int>(config.dust.size()), 1));
  return static_cast<std::int64_t>(
      sizeof(double) * (fine + means + table + Field::doubles_for(shape, total_names.size())));
}

void Radiation::for_each_checked(const std::function<void(Index)>& visit) {
  Index current{};
  try {
    for_each_cell(mesh_.interior(), [&](Index cell) { visit(current = cell); });
  } catch (...) {
    parallel::defer_failure(mesh_.describe(current) + ": " + parallel::current_exception_text());
  }
  parallel::throw_if_any();
}

void Radiation::initialise(const std::function<Light(Position)>& initial) {
  RadiationField cells = field();
  for_each_checked([&](Index cell) { cells.set(cell, initial(mesh_.centroid(cell))); });
  if (model_.hooks.radiation_fields.initialise) model_.hooks.radiation_fields.initialise(cells);
  irradiate(0);
}

bool Radiation::irradiation_follows_gas() const {
  return (model_.config.star || model_.hooks.radiation_fields.irradiate) &&
         model_.config.irradiation_follows_gas;
}

void Radiation::irradiate(double time) {
  state_.sources().fill(0);
  if (starlight_)
    luminosity_ = starlight_->trace(absorber(), state_.abundances(), state_.sources());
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
  for_each_checked([&](Index cell) {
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

std::vector<Variable> Radiation::totals() {
  if (totals_.variables() == 0) totals_ = Field(mesh_.shape(), total_names.size());
  const RadiationField cells = field();
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const RadiationField::Totals sum = cells.totals(cell);
    totals_(0, cell) = sum.energy;
    for (int axis = 0; axis < 3; ++axis) totals_(1 + axis, cell) = sum.flux[axis];
    totals_(total_temperature, cell) = cells.temperature(cell);
  });
  std::vector<Variable> variables(total_names.size());
  for (int v = 0; v < totals_.variables(); ++v) variables[v] = {total_names[v], &totals_, v};
  return variables;
}

void Radiation::continue_from_totals() {
  RadiationField cells = field();
  for_each_checked([&](Index cell) {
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
  if (model_.config.irradiation_follows_gas) return state;
  // Starlight that was traced through an earlier density cannot be found again.
  for (int v = source::starlight; v < state_.sources().variables(); ++v) {
    const std::string name =
        v == source::starlight ? "starlight" : fmt::format("starlight_{}", v - source::starlight);
    state.variables.push_back({name, &state_.sources(), v});
  }
  return state;
}

}  // namespace halfmoon
