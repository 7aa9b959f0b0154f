#include "Disk/ready_disk.hpp"

#include <fmt/format.h>

#include <numbers>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Disk/cooling.hpp"

namespace halfmoon {
namespace {

/// Of the midplane's density. It keeps a grid that reaches the pole from underflowing.
constexpr double thinnest_gas = 1e-40;

/// A disk that is isothermal on cylinders, in exact balance (Nelson, Gressel & Umurhan 2013).
class BalancedDisk {
 public:
  explicit BalancedDisk(const Problem& problem)
      : problem_(problem),
        disk_(problem.config.disk.ready.value()),
        is_flat_(disk_.shape == ReadyDisk::Shape::flat) {}

  double radius_of(Position x) const { return is_flat_ ? x.x1 : std::abs(x.x1 * std::sin(x.x2)); }

  /// p/ρ as the input gives it.
  double given_warmth(double radius) const {
    const double aspect = disk_.profile.aspect_ratio(radius * problem_.units.length);
    return aspect * aspect * problem_.config.disk.gm / radius;
  }

  double density(Position x) const {
    const Position foot = foot_of(x);
    const double fall = (problem_.potential(x) - problem_.potential(foot)) / warmth(foot);
    return midplane_density(foot) * std::max(std::exp(-fall), thinnest_gas);
  }

  /// v_φ² = R dΦ/dR + c² d ln p/d ln R in the midplane, plus (Φ - Φ_midplane) d ln c²/d ln R.
  Gas gas(Position x) const {
    const Position foot = foot_of(x);
    const double warm = warmth(foot);
    // A table's slope jumps, so it is taken over a length that a grid can resolve.
    const double step = std::sqrt(warm * foot.x1 / problem_.config.disk.gm) / 8;
    const double in_midplane =
        slope([&](Position y) { return problem_.potential(y); }, foot, 1e-5) +
        warm * slope([&](Position y) { return std::log(midplane_density(y) * warmth(y)); }, foot,
                     step);
    if (in_midplane <= 0 && foot.x1 >= problem_.config.grid.edges[0].front()) {
      throw Error(fmt::format(
          "at {:.4g} au, the pressure of this [Disk] falls off so steeply that no rotation can "
          "balance it; soften the `surface_density` there, or end the grid earlier",
          foot.x1 * problem_.units.length / cgs::au));
    }
    const double height = problem_.potential(x) - problem_.potential(foot);
    const double speed2 =
        in_midplane + height * slope([&](Position y) { return std::log(warmth(y)); }, foot, step);
    Gas gas{.rho = density(x)};
    gas.prs = gas.rho * warm;
    gas.v[is_flat_ ? 1 : 2] =
        std::sqrt(std::max(speed2, 0.0)) - problem_.frame_rotation.value_or(0) * foot.x1;
    return gas;
  }

  /// ∫ ρ dr from `rim` to x, by the midpoint rule in ln r.
  double column(double rim, Position x) const {
    constexpr int points = 100;
    const double step = std::log(x.x1 / rim) / points;
    double sum = 0;
    for (int n = 0; n < points; ++n) {
      const double r = rim * std::exp((n + 0.5) * step);
      sum += density({r, x.x2, x.x3}) * r * step;
    }
    return sum;
  }

 private:
  Position foot_of(Position x) const {
    return is_flat_ ? x : Position{radius_of(x), std::numbers::pi / 2, x.x3};
  }

  /// d/d ln R.
  template <class Function>
  static double slope(Function function, Position x, double step) {
    const auto at = [&](double factor) { return function({x.x1 * factor, x.x2, x.x3}); };
    return (at(std::exp(step)) - at(std::exp(-step))) / (2 * step);
  }

  double warmth(Position foot) const {
    if (problem_.sound_speed) return std::pow(problem_.sound_speed(foot), 2);
    if (problem_.reference_temperature)
      return problem_.reference_temperature(foot) / temperature_scale(problem_);
    return given_warmth(foot.x1);
  }

  /// A flat disk is one unit of length thick.
  double midplane_density(Position foot) const {
    const double column =
        disk_.profile.surface_density(foot.x1 * problem_.units.length) * problem_.units.opacity();
    if (is_flat_) return column;
    return column * problem_.config.disk.kepler_frequency(foot.x1) /
           std::sqrt(2 * std::numbers::pi * warmth(foot));
  }

  const Problem& problem_;
  const ReadyDisk& disk_;
  bool is_flat_;
};

}  // namespace

void set_up_ready_disk(Problem& problem) {
  const Config& config = problem.config;
  const BalancedDisk disk(problem);
  problem.gamma = config.disk.ready.value().gamma;
  problem.potential = [gm = config.disk.gm](Position x) { return -gm / x.x1; };
  problem.initial = [disk](Position x) { return disk.gas(x); };
  if (config.fluid.isothermal) {
    problem.sound_speed = [disk](Position x) {
      return std::sqrt(disk.given_warmth(disk.radius_of(x)));
    };
  } else if (!config.radiation.enabled) {
    problem.outputs["temp"] = [scale = temperature_scale(problem)](const Cell& cell) {
      return scale * cell.gas.prs / cell.gas.rho;
    };
  }
  // The disk goes on inwards to its rim, and shades the grid's edge.
  if (const std::optional<StarConfig>& star = config.radiation.star; star && star->inner_rim) {
    // It is asked in every step, and costs as much as a hundred initial states.
    problem.inner_column = [disk, rim = *star->inner_rim / problem.units.length,
                            known = std::map<Vector, double>()](Position x) mutable {
      const auto [entry, is_new] = known.try_emplace({x.x1, x.x2, x.x3});
      if (is_new && x.x1 > rim) entry->second = disk.column(rim, x);
      return entry->second;
    };
  }
}

}  // namespace halfmoon
