#include "Radiation/Implicit/steps.hpp"

#include <fmt/format.h>

#include "Grid/communicator.hpp"
#include "Radiation/Implicit/energy_repair.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int most_halvings = 6;
/// Of a step that has met the tolerance, but not yet resolved its own change.
constexpr int most_extra_rounds = 12;

/// A change below the tolerance must still be found to a share of itself, or small waves would
/// decay at the wrong rate. If the first guess was good, the rate alters little within the step,
/// and one correction leaves less than the error of backward Euler. Otherwise the step may end a
/// decay, and what remains of that is far smaller than the change.
double share_to_resolve(const Correction& first) {
  constexpr double good_guess = 0.2;
  return first.mean <= good_guess * first.mean_change ? good_guess : 1e-3;
}

}  // namespace

ImplicitSteps::ImplicitSteps(GridState& state) : state_(state), trend_(state.mesh().shape(), 1) {}

double ImplicitSteps::advance(double time, double duration) {
  if (!iteration_) {
    const Iterate& iterate = iteration_.emplace(state_).iterate();
    parallel::attempt([&] {
      for_each_cell(state_.mesh().interior(),
                    [&](Index cell) { require_split_flux(iterate, cell); });
    });
  }
  advance_in_parts(time, duration, most_halvings);
  const RayConfig& rays = state_.model().config.rays;
  if (!rays.corrects || ++steps_since_rays_ >= rays.interval) steps_since_rays_ = 0;
  return next_step_;
}

void ImplicitSteps::advance_in_parts(double time, double dt, int halvings_left) {
  const Correction last = solve(time, dt);
  Iteration& iteration = iteration_.value();
  if (has_converged(last)) {
    repaired_ += std::abs(repair_energy(iteration));
    iteration.iterate().write_light();
    write_gas(dt);
    next_step_ = accurate_step(dt, last.mean_change);
    last_step_ = dt;
    return;
  }
  if (halvings_left == 0) {
    throw Error(fmt::format(
        "the implicit transport did not converge, even in a step {} times as short. Its last "
        "correction was {:.2e} in the mean and {} in {}. implicit_tolerance allows {:.2e} in the "
        "mean and ten times that in any cell; implicit_max_iterations allows more iterations",
        1 << most_halvings, last.mean,
        last.is_finite ? fmt::format("{:.2e}", last.largest) : "not a number",
        iteration.worst_cell(), state_.model().config.implicit_tolerance));
  }
  ++retries_;
  advance_in_parts(time, dt / 2, halvings_left - 1);
  advance_in_parts(time + dt / 2, dt / 2, halvings_left - 1);
}

Correction ImplicitSteps::solve(double time, double dt) {
  Iteration& iteration = iteration_.value();
  iteration.refresh_sides(time + dt);
  iteration.begin(1 / (state_.model().constants.light_speed * dt));
  guess_temperature(dt);
  double share = 0;
  for (int round = 1, extra_rounds = 0;; ++round) {
    const Correction correction = iteration.improve(round == 1 && steps_since_rays_ == 0);
    ++iterations_;
    if (round == 1) share = share_to_resolve(correction);
    const bool is_resolved =
        correction.mean <= share * correction.mean_change + negligible_change();
    const bool is_done =
        has_converged(correction) && (is_resolved || ++extra_rounds > most_extra_rounds);
    if (is_done || !correction.is_finite || round >= state_.model().config.implicit_max_iterations)
      return correction;
    iteration.mix(correction);
  }
}

bool ImplicitSteps::has_converged(const Correction& correction) const {
  return correction.is_finite && correction.excess(state_.model().config.implicit_tolerance) <= 1;
}

double ImplicitSteps::negligible_change() const {
  return 1e-6 * state_.model().config.implicit_tolerance;
}

/// The radiation will do to the gas about what it did in the last step.
void ImplicitSteps::guess_temperature(double dt) {
  constexpr double boldest = 0.1;
  const double span = std::min(dt, 2 * last_step_);
  Field& cells = iteration_.value().iterate().cells;
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    const Pack change = clamp(span * load(trend_, 0, first), Pack(-boldest), Pack(boldest));
    store(cells, per_cell::temperature, first,
          load(cells, per_cell::temperature, first) * (1.0 + change));
  });
}

/// The gas takes the new temperature and the momentum that the light has lost. Its heat pays for
/// the kinetic energy that it gains, as far as it can spare it.
void ImplicitSteps::write_gas(double dt) {
  const Model& model = state_.model();
  if (model.config.freeze_temperature) return;
  const Iterate& iterate = iteration_.value().iterate();
  Field& gas = state_.absorber();
  for_each_pack(state_.mesh(), [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    const Pack density = load(gas, absorber::density, first);
    const Pack temperature = load(iterate.cells, per_cell::temperature, first);
    const Pack before = load(iterate.cells, per_cell::first_temperature, first);
    store(trend_, 0, first, (temperature - before) * inverse(before * dt));
    Pack work(0.0);
    for (int c = 0; c < iterate.components() && !model.config.freeze_gas; ++c) {
      Pack kick(0.0);
      for (int g = 0; g < iterate.layout.groups(); ++g) {
        kick += dt * load(iterate.optics, optic::of(g, optic::damping), first) *
                iterate.swept_flux(g, c, first);
      }
      const int variable = absorber::momentum + iterate.axis(c);
      const Pack momentum = load(gas, variable, first);
      work += kick * (momentum + 0.5 * kick);
      store(gas, variable, first, momentum + kick);
    }
    Pack heat = model.constants.specific_heat * density * temperature;
    if (iterate.has_grains) {
      const Pack of_gas = heat_beside_grains(iterate, first, temperature);
      store(state_.contrasts(), contrast::to_gas, first, heat * inverse(of_gas));
      heat = of_gas;
    }
    store(gas, absorber::internal_energy, first, max(0.5 * heat, heat - work * inverse(density)));
  });
}

/// A backward Euler step is wrong by half as much as the rate of change alters within it. Frozen
/// gas has no other limit on its steps, so they stop growing where that reaches 1 %.
double ImplicitSteps::accurate_step(double dt, double change) {
  constexpr double accuracy = 0.01;
  const double rate = change / dt;
  const double before = std::exchange(last_rate_, rate);
  if (change < negligible_change()) return no_limit;
  const double error = std::max(std::abs(rate - before) / (rate + before), change);
  return dt * std::max(accuracy / error, 1.0);
}

SavedState ImplicitSteps::saved_state() {
  return {{{"radiative_trend", &trend_, 0, centred, true}},
          {{"implicit_last_step", &last_step_},
           {"implicit_last_rate", &last_rate_},
           {"steps_since_rays", &steps_since_rays_}}};
}

void ImplicitSteps::add_statistics(Statistics& statistics) const {
  statistics.ratios.push_back({"implicit iterations a step", iterations_, std::nullopt, 2});
  statistics.retried_steps += retries_;
  if (iterations_ > 0) statistics.repairs.push_back({"the implicit iterations", repaired_});
  if (!iteration_) return;
  if (const std::optional<RayCorrection>& rays = iteration_->rays()) {
    const double light_speed = state_.model().constants.light_speed;
    statistics.powers.push_back({"the ray correction", light_speed * parallel::sum(rays->power())});
  }
}

}  // namespace halfmoon::radiation
