#include "Radiation/Implicit/search.hpp"

#include <fmt/format.h>

#include "Core/error.hpp"
#include "Radiation/Implicit/iteration.hpp"

namespace halfmoon::radiation {
namespace {

/// The search gives up after this many rounds without a new best.
constexpr int patience = 200;
constexpr double rough_enough_for_rays = 0.05;

/// What is still to come of corrections that shrink geometrically, in units of the last one.
double remainder_factor(double mean, double before) {
  const double ratio = std::min(mean / std::max(before, tiny), 0.8);
  return std::max(ratio / (1 - ratio), 1.0);
}

void write_temperature(Iterate& iterate) {
  Field& gas = iterate.state.absorber();
  const double specific_heat = iterate.model.constants.specific_heat;
  for_each_pack(iterate.mesh, [&](Index first, Mask /*live*/) {
    Pack temperature = load(iterate.cells, per_cell::temperature, first);
    if (iterate.has_grains) temperature /= load(iterate.state.contrasts(), contrast::to_gas, first);
    store(gas, absorber::internal_energy, first,
          specific_heat * load(gas, absorber::density, first) * temperature);
  });
}

}  // namespace

void search_implicitly(GridState& state, bool& has_guess, const ProgressCallback& progress,
                       std::vector<std::string>& lines) {
  const EquilibriumConfig& config = state.model().config.equilibrium;
  Iteration iteration(state);
  iteration.begin(0);
  // Rays cost as much as a sweep, and wait until the temperature is roughly known.
  bool awaits_rays = iteration.rays() && !has_guess;
  has_guess = true;
  double best = std::numeric_limits<double>::infinity();
  double mean_before = best;
  for (int round = 1, best_round = 0;; ++round) {
    iteration.refresh_sides(0);
    const Correction correction = iteration.improve(!awaits_rays);
    // The boundary hooks see the state, and so does a checkpoint if the run is stopped.
    if (correction.is_finite) {
      write_temperature(iteration.iterate());
      iteration.iterate().write_light();
    }
    const double excess =
        correction.excess(config.tolerance) *
        remainder_factor(correction.mean, std::exchange(mean_before, correction.mean));
    if (excess < best) std::tie(best, best_round) = std::pair(excess, round);
    const auto summary = [&] {
      return fmt::format(
          "after {} iterations: the last correction was {:.2e} in the mean and {} in {}", round,
          correction.mean,
          correction.is_finite ? fmt::format("{:.2e}", correction.largest) : "not a number",
          iteration.worst_cell());
    };
    if (correction.is_finite && excess <= 1 && !awaits_rays)
      return lines.push_back("equilibrium " + summary());
    if (!correction.is_finite || round >= std::min(config.max_steps, best_round + patience)) {
      throw Error(
          fmt::format("no equilibrium {}. equilibrium_tolerance allows {:.2e} in the mean and ten "
                      "times that in "
                      "any cell; {}",
                      summary(), config.tolerance,
                      round >= config.max_steps
                          ? "equilibrium_max_steps allows more iterations"
                          : "check that light can leave the grid, or try `transport explicit`"));
    }
    progress(fmt::format("equilibrium: iteration {}; correction: mean {:.1e}, largest {:.1e}",
                         round, correction.mean, correction.largest),
             std::clamp(1 + std::log(excess) / std::log(config.tolerance), 0.0, 1.0));
    iteration.mix(correction);
    if (awaits_rays && correction.mean < rough_enough_for_rays) {
      awaits_rays = false;
      iteration.forget();
      best = mean_before = std::numeric_limits<double>::infinity();
    }
  }
}

}  // namespace halfmoon::radiation
