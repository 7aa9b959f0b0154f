#include "Driver/plausibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Core/config.hpp"
#include "Core/text.hpp"
#include "IO/log.hpp"
#include "Problem/problem.hpp"
#include "Radiation/Rays/star_spectrum.hpp"

namespace halfmoon {
namespace {

using radiation::Band;
using std::numbers::pi;

constexpr double solar_luminosity = 3.828e33;
/// The share of the light that may be lost or misplaced without a warning.
constexpr double tolerated_share = 0.05;

/// Puts the file, line and text of a key before each finding.
class Review {
 public:
  Review(const Setup& setup, Log& log) : setup_(setup), log_(log) {}

  void note(const char* key, const std::string& text) { log_.note(at(key, text)); }
  void warn(const char* key, const std::string& text) { log_.warning(at(key, text)); }
  void refuse(const char* key, const std::string& cause) { errors_.push_back(at(key, cause)); }
  const std::vector<std::string>& errors() const { return errors_; }

 private:
  std::string at(const char* key, const std::string& text) const {
    return setup_.places.at(key) + ": " + text;
  }

  const Setup& setup_;
  Log& log_;
  std::vector<std::string> errors_;
};

/// The star, or the blackbody with the colour and the luminosity of its spectrum.
struct Star : StarConfig {
  explicit Star(const StarConfig& given) : StarConfig(given), bolometric(luminosity_of(given)) {
    if (!is_tabulated()) return;
    temperature = radiation::colour_of(given);
    radius = std::sqrt(bolometric / (4 * pi * cgs::stefan_boltzmann)) / (temperature * temperature);
  }

  bool is_tabulated() const { return !frequency.empty(); }
  const char* key() const { return is_tabulated() ? "star_spectrum" : "star"; }
  const char* form() const {
    return is_tabulated() ? "the columns are the wavelength in micron and L_ν in erg/s/Hz"
                          : "the line gives the temperature in K and then the radius in cm";
  }
  /// Luminosity per logarithm of the frequency.
  double nu_l_nu(std::size_t n) const { return frequency[n] * luminosity[n]; }

  /// By the trapezoid rule in ln ν, which is nearly exact for a spectrum that falls at both ends.
  double light_in(Band band) const {
    if (!is_tabulated()) return bolometric * radiation::planck_share(band, temperature);
    double sum = 0;
    for (std::size_t n = 1; n < frequency.size(); ++n) {
      const double span =
          std::log(std::min(frequency[n], band.high) / std::max(frequency[n - 1], band.low));
      sum += std::max(span, 0.0) * (nu_l_nu(n - 1) + nu_l_nu(n)) / 2;
    }
    return sum;
  }

  double bolometric;  ///< erg/s
};

void describe_star(const Star& star, Review& review) {
  const std::string luminosity = fmt::format("luminosity {:.4g} erg/s = {:.4g} L☉", star.bolometric,
                                             star.bolometric / solar_luminosity);
  if (star.is_tabulated()) {
    review.note(star.key(),
                fmt::format("{}, at {} wavelengths from {:.4g} to {:.4g} micron and none beyond, "
                            "like a blackbody of {:.4g} K and {:.3g} R☉",
                            luminosity, star.frequency.size(), micron_of(star.frequency.back()),
                            micron_of(star.frequency.front()), star.temperature,
                            star.radius / cgs::solar_radius));
    return;
  }
  // The values of hν/kT below and above which a blackbody has 0.5 % of its light.
  constexpr double low_x = 0.4899;
  constexpr double high_x = 10.87;
  const double hertz = cgs::boltzmann * star.temperature / cgs::planck;
  review.note(star.key(),
              fmt::format("{}, from a radius of {:.4g} R☉, with 99 % of the light between {:.3g} "
                          "and {:.3g} micron",
                          luminosity, star.radius / cgs::solar_radius, micron_of(high_x * hertz),
                          micron_of(low_x * hertz)));
}

void review_spectrum(const Star& star, Review& review) {
  bool cut = false;
  for (const std::size_t end : {star.frequency.size() - 1, std::size_t{0}}) {
    if (star.nu_l_nu(end) <= tolerated_share * star.bolometric) continue;
    cut = true;
    double peak = 0;
    for (std::size_t n = 0; n < star.frequency.size(); ++n) peak = std::max(peak, star.nu_l_nu(n));
    review.warn(star.key(),
                fmt::format("the spectrum is cut off at {:.4g} micron, where νL_ν is still {:.0f} "
                            "% of its peak, so the light at {} wavelengths is missing; extend it, "
                            "with zeros if the star is dark there",
                            micron_of(star.frequency[end]), 100 * star.nu_l_nu(end) / peak,
                            end == 0 ? "longer" : "shorter"));
  }
  const double doubt = std::abs(star.bolometric / star.light_in({}) - 1);
  if (cut || doubt <= tolerated_share) return;
  review.warn(star.key(), fmt::format("the wavelengths lie so far apart that the luminosity is "
                                      "uncertain by {:.0f} %; give more of them",
                                      100 * doubt));
}

/// Small stars are judged against the grid, so that a lamp in a laboratory passes.
void review_size(const Star& star, double inner_edge, double outer_edge, Review& review) {
  constexpr double below_any_star = 1e5;  // cm; a neutron star has 1e6
  constexpr double below_a_giant_planet = 3e9;
  const std::string radius = fmt::format(
      "{} {:.4g} cm",
      star.is_tabulated() ? "its luminosity and colour make the radius" : "the radius is",
      star.radius);
  // A spectrum only suggests a radius, so nothing is refused for it.
  const auto object = [&](bool impossible, const std::string& text) {
    const std::string message = fmt::format("{}, {}; {}", radius, text, star.form());
    if (impossible && !star.is_tabulated()) {
      review.refuse(star.key(), message);
    } else {
      review.warn(star.key(), message);
    }
  };
  if (inner_edge < (star.is_tabulated() ? 0.5 : 0.999) * star.radius) {
    const bool whole = outer_edge <= star.radius;
    object(whole, fmt::format("so the grid, from {:.4g} to {:.4g} cm by UNIT_LENGTH, {} inside the "
                              "star",
                              inner_edge, outer_edge, whole ? "lies" : "begins"));
  } else if (star.radius < below_a_giant_planet && outer_edge > 1e4 * star.radius) {
    object(
        star.radius < below_any_star,
        fmt::format("which is too small to light a grid of {:.4g} cm (a solar radius is {:.3g} cm)",
                    outer_edge, cgs::solar_radius));
  }
}

void review_rim(const Star& star, double rim, double inner_edge, Review& review) {
  if (rim < (star.is_tabulated() ? 0.1 : 0.999) * star.radius) {
    review.refuse("inner_rim", fmt::format("this is in cm, and lies inside the star, whose radius "
                                           "is {:.4g} cm",
                                           star.radius));
  } else if (rim > 1.001 * inner_edge) {
    review.warn("inner_rim", fmt::format("the hidden disk must begin inside the grid's inner edge, "
                                         "which is at {:.4g} cm",
                                         inner_edge));
  }
}

void review_star(const Star& star, const GridConfig& grid, const Units& units, Review& review) {
  if (!(star.bolometric > 0 && std::isfinite(star.bolometric * star.temperature))) {
    review.refuse(star.key(),
                  fmt::format("the luminosity is {:.4g} erg/s; {}", star.bolometric, star.form()));
    return;
  }
  describe_star(star, review);
  if (star.is_tabulated()) review_spectrum(star, review);
  // From the coldest brown dwarfs to the hottest white dwarfs.
  if (star.temperature < 200 || star.temperature > 3e5) {
    review.warn(star.key(), fmt::format("no star has the colour of {:.4g} K; {}", star.temperature,
                                        star.form()));
  } else if (star.bolometric > 1e8 * solar_luminosity) {
    review.warn(star.key(), fmt::format("no star has {:.3g} L☉; {}",
                                        star.bolometric / solar_luminosity, star.form()));
  }
  const double inner_edge = grid.edges[0].front() * units.length;
  review_size(star, inner_edge, grid.edges[0].back() * units.length, review);
  if (star.inner_rim) review_rim(star, *star.inner_rim, inner_edge, review);
}

void review_table(const DustSpecies& dust, const std::optional<Star>& star, Review& review) {
  const Band covered{dust.table.frequency.front(), dust.table.frequency.back()};
  const double shortest = micron_of(covered.high);
  const double longest = micron_of(covered.low);
  const double missed = star ? 1 - star->light_in(covered) / star->light_in({}) : 0;
  std::string lack;
  if (missed > tolerated_share) {
    lack = fmt::format("{:.0f} % of the starlight", 100 * missed);
  } else if (longest < 10 || shortest > 30) {
    lack = "the infrared, in which dust emits";
  }
  if (lack.empty()) return;
  review.warn("opacity_table",
              fmt::format("{} runs from {:.4g} to {:.4g} micron and misses {}, so that opacity is "
                          "extrapolated; extend the table, or convert its wavelengths to micron",
                          dust.file, shortest, longest, lack));
}

/// `absorption 0`, or a `constant_opacity` of zero, says that a vacuum is meant. The adapter of an
/// init.c sets the latter from PLUTO's defaults, so there it says nothing.
void review_opacity(const RadiationConfig& config, const Problem& problem, Review& review) {
  if (!config.dust.empty()) {
    const auto absorbs = [](const DustSpecies& x) {
      return std::ranges::max(x.table.absorption) > 0;
    };
    if (std::ranges::none_of(config.dust, absorbs)) {
      review.warn("opacity_table", "the absorption is zero at every wavelength");
    }
    return;
  }
  if (config.absorption || config.scattering || problem.opacity) return;
  if (const auto& constant = problem.constant_opacity) {
    const bool adapted = static_cast<bool>(problem.radiation_fields.initialise);
    if (!adapted || constant->absorption > 0 || constant->scattering > 0) return;
  }
  review.warn("RADIATION",
              "the gas has no opacity, so it neither absorbs nor emits; set `absorption` or "
              "`opacity_table`, or write `absorption 0` if a vacuum is meant");
}

/// Without the exchange, each half of a uniform field spreads as a stream along θ would: E falls
/// as 1/sin θ. This is the share that it loses from the grid's highest latitude to its lowest.
double thinning_towards_equator(const std::vector<double>& theta) {
  const double least = std::min(std::sin(theta.front()), std::sin(theta.back()));
  return 1 - least / std::sin(std::clamp(pi / 2, theta.front(), theta.back()));
}

/// A sky holds the error to the thinning; between mirrors it builds up, and through an `outflow`
/// side the light drains away. A fifth of E is 5 % of T, about the closure's own error in a disk.
double tolerated_thinning(const GridConfig& grid) {
  const auto has = [&](BoundaryKind kind) {
    return grid.boundary(Side::x2_beg) == kind || grid.boundary(Side::x2_end) == kind;
  };
  if (grid.continues_disk(Side::x2_beg) || grid.continues_disk(Side::x2_end)) return 0.2;
  if (has(BoundaryKind::outflow)) return 0;
  return has(BoundaryKind::userdef) ? 0.2 : 0.01;
}

void review_pole(const Config& config, Review& review) {
  constexpr double near = pi / 4;
  const GridConfig& grid = config.grid;
  const bool halves = config.radiation.closure.split_axes == 1 && config.radiation.splits_along(1);
  if (!halves || grid.geometry != Geometry::spherical || !grid.active[1]) return;
  if (grid.edges[1].front() > near && grid.edges[1].back() < pi - near) return;
  review.warn("RADIATION_CLOSURE",
              "half moments that are split along θ push radial light towards the pole, where the "
              "temperature can be wrong by a factor of two; on this grid, take QUADRANT");
}

/// Light that is copied into the outer ghost cells converges on its way back in. M1 has no inward
/// sectors to copy, and the implicit sweeps limit the gain.
void review_outer_side(const Config& config, Review& review) {
  const GridConfig& grid = config.grid;
  const RadiationConfig& radiation = config.radiation;
  const bool copies_light =
      grid.boundary(Side::x1_end) == BoundaryKind::outflow && !grid.continues_disk(Side::x1_end);
  if (!copies_light || grid.geometry == Geometry::cartesian) return;
  if (radiation.closure.split_axes == 0 || radiation.has_implicit_transport()) return;
  review.warn("X1-end",
              "on a curved grid, light comes back in through this side and can heat the gas "
              "without end; make it `userdef`, with a sky in `radiation_boundary`");
}

/// That fix stretches the flux, and with it any small part that points along the azimuth.
void review_flux_fix(const Config& config, Review& review) {
  const GridConfig& grid = config.grid;
  if (config.radiation.flux_fix != FluxFix::v1 || !config.radiation.closure.has_flux_fixes) return;
  if (grid.geometry == Geometry::cartesian || !grid.active[1] || !grid.active[2]) return;
  review.warn("flux_fix",
              "in 3D, this fix can change the temperature of an axisymmetric disk by a quarter "
              "along the azimuth; take RADIATION_CLOSURE OCTANT with `transport implicit`");
}

void review_sectors(const Config& config, Review& review) {
  const GridConfig& grid = config.grid;
  const RadiationConfig& radiation = config.radiation;
  const bool halves = radiation.closure.split_axes == 1;
  if (grid.geometry != Geometry::spherical || !grid.active[1] || !radiation.splits_along(1)) return;

  // The exchange grows as cot θ, and next to a pole outruns the step that the fluxes allow.
  constexpr double polar_cfl = 0.1;
  const std::vector<double>& theta = grid.edges[1];
  const bool too_fast = radiation.mode != RadiationMode::equilibrium &&
                        config.scheme.cfl > polar_cfl &&
                        (theta.front() < 0.09 || theta.back() > pi - 0.09);
  if (radiation.sector_exchange.value_or(!halves)) {
    if (!too_fast) return;
    review.note("CFL",
                fmt::format("next to a pole, sectors split along θ keep thin gas uniform only "
                            "with CFL {}; above that, its temperature may be 10 % off",
                            polar_cfl));
    return;
  }
  const std::string fault = "sectors split along θ do not keep a uniform field in thin gas";
  if (radiation.sector_exchange) {
    review.note("sector_exchange", "without it, " + fault);
  } else if (thinning_towards_equator(theta) > tolerated_thinning(grid)) {
    review.warn("RADIATION_SPLIT_DIR",
                fmt::format("on this grid, {}, whose temperature then drifts; add "
                            "`sector_exchange yes` to {}{}, or `sector_exchange no` to accept that",
                            fault, config.ini_name,
                            too_fast ? fmt::format(" (and CFL {}, for the pole)", polar_cfl) : ""));
  } else {
    review.note("sector_exchange", "off by default, which suits a wedge around the midplane");
  }
}

}  // namespace

void review_input(const Setup& setup, const Problem& problem, Log& log) {
  const Config& config = setup.config;
  if (!config.radiation.enabled) return;
  Review review(setup, log);
  const std::optional<Star> star(config.radiation.star);
  if (star) review_star(*star, config.grid, problem.units, review);
  for (const DustSpecies& dust : config.radiation.dust) review_table(dust, star, review);
  review_opacity(config.radiation, problem, review);
  review_sectors(config, review);
  review_pole(config, review);
  review_outer_side(config, review);
  review_flux_fix(config, review);
  if (!review.errors().empty()) throw_input_errors(review.errors());
}

}  // namespace halfmoon
