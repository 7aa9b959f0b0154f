#include "Radiation/Implicit/iteration.hpp"

#include "Grid/communicator.hpp"
#include "Grid/exact_sum.hpp"

namespace halfmoon::radiation {
namespace {

/// Light below this share of the brightest need not converge, unless it matters to the temperature.
constexpr double faintest_share = 1e-3;
/// Above this correction, the iteration is too far from linear for mixing.
constexpr double largest_to_mix = 0.3;
constexpr int residuals_per_cell = 2;

std::size_t padded_cells(const Shape& shape) {
  const std::size_t packs = (shape.cells[0] + lanes - 1) / lanes;
  return packs * lanes * shape.cells[1] * shape.cells[2];
}

/// Each cell has two, and at most each moment of each group at each face has one.
std::int64_t most_residuals(const Iterate& iterate) {
  return iterate.mesh.domain().size() * (residuals_per_cell + 3 * iterate.layout.variables());
}

/// Applies Newton's step `ratio` = δT/T to Tⁿ, in which the cell's losses are nearly linear.
HALFMOON_INLINE Pack warmed(Pack temperature, Pack ratio, Pack exponent) {
  const Pack growth = clamp(1.0 + exponent * ratio, Pack(0.2), Pack(1e4));
  return temperature * xsimd::exp(xsimd::log(growth) * inverse(exponent));
}

/// At most 1, also for a NaN.
HALFMOON_INLINE Pack size_of(Pack x) { return min(abs(x), Pack(1.0)); }

}  // namespace

Iteration::Iteration(GridState& state)
    : iterate_(state),
      optics_(Optics::create(iterate_)),
      open_sides_(iterate_),
      sweep_(iterate_, open_sides_),
      diffusion_(iterate_, open_sides_),
      anderson_(state.mesh(),
                residuals_per_cell * padded_cells(state.mesh().shape()) + sweep_.seams().unknowns(),
                (1 + iterate_.layout.groups()) * padded_cells(state.mesh().shape()) +
                    sweep_.seams().unknowns(),
                most_residuals(iterate_)) {
  if (state.model().config.rays.corrects) rays_.emplace(iterate_, open_sides_);
}

std::size_t Iteration::doubles_for(const Shape& shape, const Layout& layout) {
  const std::size_t cells = padded_cells(shape);
  const std::size_t floats =
      Multigrid::floats_for(shape, layout.groups()) +
      Anderson::floats_for(residuals_per_cell * cells, (1 + layout.groups()) * cells);
  return Iterate::doubles_for(shape, layout) + Field::doubles_for(shape, 1) + floats / 2;
}

void Iteration::begin(double inertia) {
  iterate_.inertia = inertia;
  iterate_.read_light();
  for_each_pack(iterate_.mesh, [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    Pack temperature = iterate_.state.gas_temperature(first);
    if (iterate_.has_grains)
      temperature *= load(iterate_.state.contrasts(), contrast::to_gas, first);
    store(iterate_.cells, per_cell::temperature, first, temperature);
    store(iterate_.cells, per_cell::first_temperature, first, temperature);
    store(iterate_.cells, per_cell::first_light, first, iterate_.total_light(first));
  });
  sweep_.seams().begin();
  anderson_.forget();
}

Correction Iteration::improve(bool renews_rays) {
  const Brightness brightness = optics_->update();
  sweep_.run();
  if (rays_ && renews_rays) rays_->renew();
  diffusion_.solve(sweep_.seams(), brightness);
  return correct(faintest_share * brightness.light + tiny);
}

Correction Iteration::correct(double faint) {
  Anderson::Notes notes = anderson_.begin_notes();
  Field& cells = iterate_.cells;
  const bool is_frozen = iterate_.model.config.freeze_temperature;
  const std::int64_t count = iterate_.mesh.domain().size();
  ExactSum errors(1, count);
  ExactSum changes(1, count);
  Pack largest(0.0);
  Mask is_broken(false);

  for_each_pack(iterate_.mesh, [&](Index first, Mask live) HALFMOON_LAMBDA {
    Pack gain = load(cells, per_cell::gas_gain, first);
    Pack slope(0.0);
    Pack light_before(0.0);
    Pack light(0.0);
    Pack light_error(0.0);
    for (int g = 0; g < iterate_.layout.groups(); ++g) {
      const auto of_group = [&](int which) HALFMOON_LAMBDA {
        return load(iterate_.groups, per_group::of(g, which), first);
      };
      const Pack correction = diffusion_.correction(g, first);
      const Pack seen = iterate_.seen_energy(g, first);
      const Pack energy = max(0.2 * seen, seen + correction);
      gain += of_group(per_group::absorption) * correction;
      slope += of_group(per_group::emission_slope);
      light_before += of_group(per_group::energy);
      light += energy;
      // Light that needed no correction has converged, and so has light that no longer changes.
      light_error += min(abs(correction), abs(energy - of_group(per_group::energy)));
      notes.add_step(of_group(per_group::energy), energy, live);
      store(iterate_.groups, per_group::of(g, per_group::energy), first, energy);
    }

    const Pack before = load(cells, per_cell::temperature, first);
    const Pack inertia = gas_inertia(iterate_, first);
    const Pack total_slope = inertia + slope + tiny;
    const Pack exponent =
        total_slope *
        inverse(inertia + slope * inverse(load(cells, per_cell::exponent, first)) + tiny);
    const Pack temperature =
        is_frozen ? before : warmed(before, gain * inverse(total_slope * before), exponent);
    store(cells, per_cell::temperature, first, temperature);
    store(cells, per_cell::warming, first, temperature - before);
    store(cells, per_cell::gas_gain, first, gain);

    const Pack per_light = 0.25 * inverse(light + faint);
    const Pack warming = relative_step(before, temperature);
    const Pack brightening = clamp((light - light_before) * per_light, Pack(-1.0), Pack(1.0));
    notes.add_step(before, temperature, live);
    notes.add_residual(warming, live);
    notes.add_residual(brightening, live);
    const auto if_live = [&](Pack x) HALFMOON_LAMBDA { return select(live, x, Pack(0.0)); };
    const Pack error = if_live(max(size_of(warming), size_of(light_error * per_light)));
    Pack change =
        max(size_of(relative_step(load(cells, per_cell::first_temperature, first), temperature)),
            size_of((light - load(cells, per_cell::first_light, first)) * per_light));
    if (iterate_.has_grains && iterate_.inertia > 0) {
      const Pack heat = load(iterate_.state.absorber(), absorber::internal_energy, first);
      change = max(change,
                   size_of(relative_step(heat, heat_beside_grains(iterate_, first, temperature))));
    }
    store(cells, per_cell::error, first, error);
    errors.add(error);
    changes.add(if_live(change));
    largest = max(error, largest);
    is_broken = is_broken | (live & ~(abs(gain) + light + temperature < Pack(1e300)));
  });

  sweep_.seams().update(notes, faint);

  std::array<double, 3> maxima{largest_lane(largest), largest_lane(notes.largest),
                               any(is_broken) ? 1.0 : 0.0};
  parallel::max_in_place(maxima);
  std::array<double, 2> sums{errors.part(), changes.part()};
  add_parts(iterate_.mesh, sums);
  anderson_.end_notes(maxima[1]);
  const auto per_cell = 1 / static_cast<double>(count);
  return {sums[0] * per_cell, maxima[0], sums[1] * per_cell, maxima[2] == 0};
}

void Iteration::mix(const Correction& correction) {
  if (correction.largest > largest_to_mix) return anderson_.forget();
  std::optional<Anderson::Offsets> offsets = anderson_.mix();
  if (!offsets) return;
  for_each_pack(iterate_.mesh, [&](Index first, Mask /*live*/) HALFMOON_LAMBDA {
    for (int g = 0; g < iterate_.layout.groups(); ++g)
      offsets->shift(&iterate_.groups(per_group::of(g, per_group::energy), first));
    offsets->shift(&iterate_.cells(per_cell::temperature, first));
  });
  sweep_.seams().shift(*offsets);
}

std::string Iteration::worst_cell() const {
  return norms_of(iterate_.mesh, [&](Index cell) { return iterate_.cells(per_cell::error, cell); })
      .where;
}

}  // namespace halfmoon::radiation
