#include "Radiation/Rays/lines.hpp"

#include <numbers>

namespace halfmoon::radiation {
namespace {

constexpr double right_angle = std::numbers::pi / 2;
/// The cells at the inner edge meet only the lines through the hole, so these get many strata.
constexpr int strata_in_hole = 8;
constexpr int strata_outside = 24;
constexpr int latitude_steps = 1024;

double hole_radius(const Meridian& meridian) {
  return meridian.radii()[meridian.radii()[0] > 0 || meridian.shells() == 1 ? 0 : 1];
}

/// Coordinate 0 or 1 of point `n` of Sobol's sequence, with some bits flipped by `seed`.
double sobol(std::uint32_t n, int coordinate, std::uint32_t seed) {
  std::uint32_t bits = 0x9e3779b9U * (2 * seed + coordinate + 1);
  for (std::uint32_t direction = 1U << 31; n != 0; n >>= 1) {
    if ((n & 1) != 0) bits ^= direction;
    direction = coordinate == 0 ? direction >> 1 : direction ^ (direction >> 1);
  }
  return (bits + 0.5) * 0x1p-32;
}

/// Half of the lines are spread evenly in latitude, and half as the rows of the grid are.
std::vector<double> latitude_shares_of(const Meridian& meridian) {
  std::vector<double> shares;
  for (int n = 0; n <= latitude_steps; ++n) shares.push_back(0.5 * n / latitude_steps);
  for (int j = 0; j < meridian.rows(); ++j) {
    const double high = meridian.latitude(j);
    const double low = meridian.latitude(j + 1);
    for (int n = 0; n <= latitude_steps; ++n) {
      const double limit = right_angle * n / latitude_steps;
      const double within = std::clamp(high, -limit, limit) - std::clamp(low, -limit, limit);
      shares[n] += 0.5 * within / ((high - low) * meridian.rows());
    }
  }
  return shares;
}

}  // namespace

Lines Lines::everywhere(const Meridian& meridian, int count) {
  const double hole = std::max(hole_radius(meridian), 1e-12);
  std::vector<double> impacts;
  impacts.reserve(strata_in_hole + strata_outside + 1);
  for (int n = 0; n < strata_in_hole; ++n)
    impacts.push_back(hole * std::sin(right_angle * n / strata_in_hole));
  for (int n = 0; n <= strata_outside; ++n)
    impacts.push_back(std::pow(hole, 1 - static_cast<double>(n) / strata_outside));
  return {meridian, impacts, count};
}

Lines Lines::through_sphere(const Meridian& meridian, int count, double radius) {
  return {meridian, {0, radius / meridian.unit_length()}, count};
}

std::size_t Lines::floats_for(std::size_t cells) {
  return 2 * cells * (strata_in_hole + strata_outside);
}

Lines::Lines(const Meridian& meridian, std::vector<double> impacts, int count)
    : meridian_(meridian),
      impacts_(std::move(impacts)),
      per_stratum_(std::max(count / (strata() * static_cast<int>(meridian.views().size())), 1)),
      latitude_shares_(latitude_shares_of(meridian)),
      scales_(strata(), std::vector<float>(meridian.cells())),
      is_crossed_(meridian.plane()) {
  calibrate();
}

/// In the hole, evenly in the angle under which a line meets its wall, and outside in ln b. The
/// weight is b db, in units of the stratum's largest b².
Lines::Sample Lines::impact_at(int stratum, double share) const {
  const double low = impacts_[stratum];
  const double high = impacts_[stratum + 1];
  if (stratum >= strata_in_hole) {
    const double impact = low * std::pow(high / low, share);
    return {impact, square(impact / high) * std::log(high / low)};
  }
  const double wall = std::max(hole_radius(meridian_), high);
  const double from = std::asin(low / wall);
  const double span = std::asin(high / wall) - from;
  const double angle = from + share * span;
  return {wall * std::sin(angle), 0.5 * std::sin(2 * angle) * span * square(wall / high)};
}

Lines::Sample Lines::latitude_at(double share) const {
  const auto above =
      std::upper_bound(latitude_shares_.begin() + 1, latitude_shares_.end() - 1, share);
  const double step = *above - *(above - 1);
  const double steps =
      static_cast<double>(above - latitude_shares_.begin()) - (*above - share) / step;
  return {right_angle * steps / latitude_steps, 1 / (step * latitude_steps)};
}

/// A line has the latitude λ of its direction and is rolled around that by χ. Its weight is
/// b db cos λ dλ dχ. Far out, a line lies at the latitude λ, so an even spacing in λ gives all rows
/// their share.
void Lines::draw(int stratum, const std::function<void(Path&, double weight)>& visit) const {
  Path path(meridian_);
  const double offset = sobol(0, 0, stratum + strata());
  for (int n = 0; n < per_stratum_; ++n) {
    const Sample latitude = latitude_at((n + offset) / per_stratum_);
    const Sample impact = impact_at(stratum, sobol(n, 0, stratum));
    const Sample roll = latitude_at(sobol(n, 1, stratum));
    const double level = std::cos(latitude.value);
    const StraightLine line{impact.value, impact.value * level * std::sin(roll.value),
                            std::sin(latitude.value)};
    // In spherical symmetry, the angles would only add noise.
    const double angles =
        meridian_.views()[0].edges.empty() ? 1 : level * latitude.weight * roll.weight;
    for (const Meridian::Zones& view : meridian_.views()) {
      path.follow(line, view);
      visit(path, impact.weight * angles);
    }
  }
}

/// The share of a shell's directions that pass the origin within b: 1 − √(1 − b²/r²), by volume.
double Lines::directions_within(double impact, int shell) const {
  constexpr int points = 16;
  double sum = 0;
  double volume = 0;
  for (int n = 0; n < points; ++n) {
    const double squared = square(
        std::lerp(meridian_.radii()[shell], meridian_.radii()[shell + 1], (n + 0.5) / points));
    const double x = std::min(square(impact) / squared, 1.0);
    sum += squared * x / (1 + std::sqrt(1 - x));
    volume += squared;
  }
  return sum / volume;
}

/// The mean of a few chords leans towards the directions that were drawn most often. So strata are
/// pooled, from the outermost on, until they have enough. Turns the cell's sums into its scales.
void Lines::pool_strata(int cell, std::span<const double> shares,
                        const std::vector<std::vector<int>>& counts) {
  constexpr double least_share = 0.2;
  int left = 0;
  for (const std::vector<int>& count : counts) left += count[cell];
  is_crossed_[cell] = left > 0 ? 1 : 0;
  for (int end = strata(), begin = end; left > 0; end = begin) {
    double sampled = 0;
    const auto is_narrow = [&] { return shares[begin] > least_share * shares[end]; };
    for (int pooled = 0; begin > 0 && (pooled == 0 || left == 0 || is_narrow());) {
      --begin;
      pooled += counts[begin][cell];
      left -= counts[begin][cell];
      sampled += scales_[begin][cell] * square(impacts_[begin + 1]);
    }
    const double scale = (shares[end] - shares[begin]) / shares.back() * inverse_or_zero(sampled);
    for (int n = begin; n < end; ++n)
      scales_[n][cell] = static_cast<float>(scale * square(impacts_[n + 1]));
  }
}

void Lines::calibrate() {
  std::vector counts(strata(), std::vector<int>(meridian_.cells()));
  for (int stratum = 0; stratum < strata(); ++stratum) {
    Plane sampled = meridian_.plane();
    draw(stratum, [&](Path& path, double weight) {
      for (const Chord& chord : path.chords()) {
        sampled[chord.cell] += weight * chord.length;
        counts[stratum][chord.cell] += chord.length > 0 ? 1 : 0;
      }
    });
    std::copy_n(sampled.begin(), meridian_.cells(), scales_[stratum].begin());
  }
  for (int i = 0; i < meridian_.shells(); ++i) {
    std::vector<double> shares;
    for (const double impact : impacts_) shares.push_back(directions_within(impact, i));
    for (int j = 0; j < meridian_.rows(); ++j) pool_strata(meridian_.index(i, j), shares, counts);
  }
}

void Lines::for_each_path(int stratum, const std::function<void(Path&)>& visit) const {
  const float* scales = scales_[stratum].data();
  draw(stratum, [&](Path& path, double weight) {
    for (Chord& chord : path.chords())
      chord.weight = static_cast<float>(weight) * chord.length * scales[chord.cell];
    visit(path);
  });
}

}  // namespace halfmoon::radiation
