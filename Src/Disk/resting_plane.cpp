#include "Disk/resting_plane.hpp"

#include <algorithm>
#include <numbers>

namespace halfmoon {
namespace {

constexpr int most_passes = 200;

/// Balance across the faces fixes only the means of v_φ² over pairs of shells. Of the solutions
/// `fixed` + x `free`, this is the x of that whose r v_φ² has the least second differences.
double smoothest(const std::vector<double>& radius, const std::vector<double>& fixed,
                 const std::vector<double>& free) {
  const auto bend = [&](const std::vector<double>& speed2, std::size_t i) {
    const double outer =
        i + 1 < radius.size() ? radius[i + 1] * speed2[i + 1] : radius[i] * speed2[i];
    return radius[i - 1] * speed2[i - 1] - 2 * radius[i] * speed2[i] + outer;
  };
  double cross = 0;
  double norm = 0;
  for (std::size_t i = 1; i < std::max<std::size_t>(radius.size() - 1, 2); ++i) {
    cross += bend(fixed, i) * bend(free, i);
    norm += bend(free, i) * bend(free, i);
  }
  return -cross / norm;
}

}  // namespace

RestingPlane::RestingPlane(const GridConfig& grid, const std::function<double(Position)>& potential,
                           double phi, bool at_midpoints, Values sound_speed2)
    : shells_(grid.cells(0)), rows_(grid.cells(1)), sound_speed2_(std::move(sound_speed2)) {
  const std::vector<double> theta = midpoints_of(grid.edges[1]);
  first_row_ =
      static_cast<int>(std::ranges::min_element(
                           theta, {}, [](double x) { return std::abs(x - std::numbers::pi / 2); }) -
                       theta.begin());
  const auto point = [&](int i, int j) {
    return Position{sampled_at(grid, 0, std::max(i, 0), at_midpoints),
                    sampled_at(grid, 1, std::max(j, 0), at_midpoints), phi};
  };
  for (int i = 0; i < shells_; ++i) radius_.push_back(point(i, 0).x1);
  for (int j = 0; j < rows_; ++j) {
    for (int i = 0; i < shells_; ++i) {
      climbs_[0].push_back(climb_between(grid.geometry, potential, point(i - 1, j), point(i, j)));
      climbs_[1].push_back(climb_between(grid.geometry, potential, point(i, j - 1), point(i, j)));
    }
  }
}

// The balance with the row `before` makes ln p = base + gain v_φ², and that along r then gives each
// shell's v_φ² from the last one's. The first row has its ln p already.
void RestingPlane::fill_row(int j, int before, Values& log_pressure, Values& speed2) const {
  std::vector<double> base(&log_pressure[at(0, before)], &log_pressure[at(0, before)] + shells_);
  std::vector<double> gain(shells_);
  for (int i = 0; i < shells_ && j != before; ++i) {
    const Climb<double>& climb = climbs_[1][at(i, std::max(j, before))];
    const double scale = (j > before ? 1 : -1) * inverse_mean(at(i, j), at(i, before));
    base[i] -= scale * (climb.rise -
                        (j > before ? climb.lower_spin : climb.upper_spin) * speed2[at(i, before)]);
    gain[i] = scale * (j > before ? climb.upper_spin : climb.lower_spin);
  }
  std::vector<double> fixed(shells_);
  std::vector<double> free(shells_, 1);
  for (int i = 1; i < shells_; ++i) {
    const Climb<double>& climb = climbs_[0][at(i, j)];
    const double scale = inverse_mean(at(i - 1, j), at(i, j));
    const double own = scale * climb.upper_spin - gain[i];
    const double inner = scale * climb.lower_spin + gain[i - 1];
    fixed[i] = (scale * climb.rise + base[i] - base[i - 1] - inner * fixed[i - 1]) / own;
    free[i] = -inner * free[i - 1] / own;
  }
  const double first = smoothest(radius_, fixed, free);
  for (int i = 0; i < shells_; ++i) {
    speed2[at(i, j)] = fixed[i] + first * free[i];
    log_pressure[at(i, j)] = base[i] + gain[i] * speed2[at(i, j)];
  }
}

void RestingPlane::solve(const std::function<double(const Values&, int)>& excess, Values& density,
                         Values& speed2) const {
  Values log_pressure(density.size());
  for (std::size_t n = 0; n < density.size(); ++n)
    log_pressure[n] = std::log(density[n] * sound_speed2_[n]);
  speed2.resize(density.size());
  double largest = 1;
  for (int pass = 0; pass < most_passes && largest > 1e-12; ++pass) {
    for (int j = first_row_; j >= 0; --j)
      fill_row(j, std::min(j + 1, first_row_), log_pressure, speed2);
    for (int j = first_row_ + 1; j < rows_; ++j) fill_row(j, j - 1, log_pressure, speed2);
    for (std::size_t n = 0; n < density.size(); ++n)
      density[n] = std::exp(log_pressure[n]) / sound_speed2_[n];
    largest = 0;
    for (int i = 0; i < shells_; ++i) {
      const double too_much = excess(density, i);
      log_pressure[at(i, first_row_)] -= too_much;
      largest = std::max(largest, std::abs(too_much));
    }
  }
}

}  // namespace halfmoon
