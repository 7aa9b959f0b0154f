#include "Disk/hydrostatic_plane.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace halfmoon {
namespace {

constexpr double equator = std::numbers::pi / 2;
constexpr int most_passes = 50;

}  // namespace

HydrostaticPlane::HydrostaticPlane(const GridConfig& grid, Potential potential,
                                   double density_floor, const Values& density, Values sound_speed2)
    : grid_(grid),
      potential_(std::move(potential)),
      floor_(density_floor),
      sound_speed2_(std::move(sound_speed2)),
      shells_(grid.cells(0)),
      rows_(grid.cells(1)),
      radius_(midpoints_of(grid.edges[0])),
      theta_(midpoints_of(grid.edges[1])) {
  northern_rows_ = static_cast<int>(std::ranges::lower_bound(theta_, equator) - theta_.begin());
  for (int j = 0; j < rows_; ++j)
    solid_angle_.push_back(std::cos(grid.edges[1][j]) - std::cos(grid.edges[1][j + 1]));
  for (int i = 0; i < shells_; ++i) masses_.push_back(mass(density, i));
}

double HydrostaticPlane::mass(const Values& density, int i, double scale) const {
  double sum = 0;
  for (int j = 0; j < rows_; ++j)
    sum += std::max(scale * density[at(i, j)], floor_) * solid_angle_[j];
  return sum;
}

int HydrostaticPlane::row_before(int j) const {
  if (j == northern_rows_ - 1 || j == northern_rows_) return -1;
  return j < northern_rows_ ? j + 1 : j - 1;
}

// Ghost cells that copy or mirror the last shell leave it half of its gradient.
double HydrostaticPlane::gradient_share(int i) const {
  if (i > 0 && i < shells_ - 1) return 1;
  return grid_.boundary(side_of(0, i > 0)) == BoundaryKind::userdef ? 1 : 0.5;
}

// Without v_φ, the two force balances give
//   ∂ln p/∂θ - cot θ ∂ln p/∂ln r = (cot θ r ∂Φ/∂r - ∂Φ/∂θ)/c².
// Its characteristics are the lines of constant r sin θ, along which d ln p = -dΦ/c².
HydrostaticPlane::Plumb HydrostaticPlane::plumb(int i, int j) const {
  const int before = row_before(j);
  const double foot_theta = before < 0 ? equator : theta_[before];
  const double foot = radius_[i] * std::sin(theta_[j]) / std::sin(foot_theta);
  const auto above = static_cast<int>(std::ranges::lower_bound(radius_, foot) - radius_.begin());
  const int shell = std::clamp(above - 1, 0, shells_ - 2);
  const double weight =
      std::log(foot / radius_[shell]) / std::log(radius_[shell + 1] / radius_[shell]);
  const double* speed2 = &sound_speed2_[at(shell, before < 0 ? j : before)];
  const double foot_speed2 = std::lerp(speed2[0], speed2[1], std::max(weight, 0.0));
  const double rise = potential_(radius_[i], theta_[j]) - potential_(foot, foot_theta);
  const double felt = std::lerp(static_cast<double>(i - shell), weight, gradient_share(i));
  return {shell, felt, rise * (1 / foot_speed2 + 1 / sound_speed2_[at(i, j)]) / 2};
}

/// The density for a given ln p at the equator.
HydrostaticPlane::Values HydrostaticPlane::march(const std::vector<Plumb>& plumbs,
                                                 const std::vector<double>& midplane) const {
  Values values(plumbs.size());
  const auto fill_row = [&](int j) {
    const double* before = row_before(j) < 0 ? midplane.data() : &values[at(0, row_before(j))];
    for (int i = 0; i < shells_; ++i) {
      const Plumb& line = plumbs[at(i, j)];
      values[at(i, j)] =
          std::lerp(before[line.shell], before[line.shell + 1], line.weight) - line.drop;
    }
  };
  for (int j = northern_rows_ - 1; j >= 0; --j) fill_row(j);
  for (int j = northern_rows_; j < rows_; ++j) fill_row(j);
  for (std::size_t n = 0; n < values.size(); ++n)
    values[n] = std::exp(values[n]) / sound_speed2_[n];
  return values;
}

HydrostaticPlane::Values HydrostaticPlane::balanced_density() const {
  std::vector<Plumb> plumbs;
  for (int j = 0; j < rows_; ++j) {
    for (int i = 0; i < shells_; ++i) plumbs.push_back(plumb(i, j));
  }
  // A shell's upper layers rest on the midplane of shells further in, so this takes a few passes.
  std::vector<double> midplane(shells_);
  for (int i = 0; i < shells_; ++i)
    midplane[i] = std::log(masses_[i] * sound_speed2_[at(i, std::min(northern_rows_, rows_ - 1))]);
  Values density;
  double largest = 1;
  for (int pass = 0; pass < most_passes && largest > 1e-10; ++pass) {
    density = march(plumbs, midplane);
    largest = 0;
    for (int i = 0; i < shells_; ++i) {
      const double missing = std::log(masses_[i] / mass(density, i));
      midplane[i] += missing;
      largest = std::max(largest, std::abs(missing));
    }
  }
  keep_masses(density);
  return density;
}

void HydrostaticPlane::keep_masses(Values& density) const {
  for (int i = 0; i < shells_; ++i) {
    double scale = 1;
    double ratio = 0;
    // Cells at the floor do not follow the scale.
    for (int pass = 0; pass < most_passes && std::abs(ratio - 1) > 1e-14; ++pass) {
      ratio = masses_[i] / mass(density, i, scale);
      scale *= ratio;
    }
    for (int j = 0; j < rows_; ++j) density[at(i, j)] = std::max(scale * density[at(i, j)], floor_);
  }
}

double HydrostaticPlane::inward_pull(const Values& density, int i, int j) const {
  const std::vector<double>& edges = grid_.edges[0];
  // The same difference as the fluid takes: any other would start epicycles.
  const double gravity = (potential_(edges[i + 1], theta_[j]) - potential_(edges[i], theta_[j])) /
                         (edges[i + 1] - edges[i]);
  const int inner = std::max(i - 1, 0);
  const int outer = std::min(i + 1, shells_ - 1);
  const auto pressure = [&](int shell) {
    return density[at(shell, j)] * sound_speed2_[at(shell, j)];
  };
  const double slope =
      std::log(pressure(outer) / pressure(inner)) / std::log(radius_[outer] / radius_[inner]);
  return gravity + gradient_share(i) * sound_speed2_[at(i, j)] * slope / radius_[i];
}

}  // namespace halfmoon
