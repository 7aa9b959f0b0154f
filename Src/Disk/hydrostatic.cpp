#include "Disk/hydrostatic.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "Core/config.hpp"
#include "Core/error.hpp"
#include "Disk/resting_plane.hpp"
#include "Grid/communicator.hpp"
#include "Grid/error_norms.hpp"
#include "Grid/transfer.hpp"
#include "Problem/fluid_hooks.hpp"
#include "Step/absorber.hpp"

namespace halfmoon {
namespace {

/// The least part of the way to balance that ln ρ goes in an iteration.
constexpr double shortest_stride = 0.25;
/// Of a shell's largest density. Below it, products of densities and fluxes underflow.
constexpr double thinnest_gas = 1e-100;

/// The variables of the field that holds what the present temperature asks for.
namespace target {
constexpr int density = 0;
constexpr int next_density = 1;  ///< a `stride` of the way there
constexpr int speed2 = 2;        ///< v_φ² in the inertial frame
constexpr int mismatch = 3;
constexpr int variables = 4;
}  // namespace target

void require_suitable(const Config& config, const FluidHooks& hooks, const GridConfig& grid) {
  const auto require = [](bool holds, const char* what) {
    if (!holds) throw Error(fmt::format("`mode hydrostatic_first` needs {}", what));
  };
  require(grid.geometry == Geometry::spherical && grid.active[0] && grid.active[1],
          "GEOMETRY SPHERICAL, with cells along both r and θ");
  const std::vector<double>& theta = grid.edges[1];
  const double slack = (theta.back() - theta.front()) / grid.cells(1) / 10;
  require(std::cos(theta.front()) > -slack && std::cos(theta.back()) < slack,
          "an X2-grid that reaches the equator, θ = π/2");
  require(config.fluid.potential && hooks.potential,
          "BODY_FORCE POTENTIAL and the star's gravity as the problem's `potential`");
  require(!config.radiation.freeze_gas,
          "gas that may move: neither `freeze_gas` nor `freeze_temperature`");
}

std::string forces_left_out(const Config& config, const FluidHooks& hooks) {
  std::string names;
  if (hooks.moving_potential) names += ", `moving_potential`";
  if (hooks.acceleration) names += ", `acceleration`";
  if (config.fluid.magnetic) names += ", the magnetic field";
  return names.empty() ? names : names.substr(2);
}

class DiskBalance {
 public:
  DiskBalance(const Config& config, const FluidHooks& hooks, const Mesh& mesh, Field& gas)
      : hooks_(hooks),
        mesh_(mesh),
        floor_(config.fluid.density_floor),
        is_well_balanced_(config.fluid.well_balanced),
        gas_(gas),
        targets_(mesh.shape(), target::variables) {}

  /// Finds the balance for the present temperature, and how far the gas is from it.
  ErrorNorms solve(double stride);
  /// Keeps the temperature and the velocity.
  void set_density(int variable);
  void set_rotation();

 private:
  void solve_plane(const Patch& densities, const Patch& energies, int k, double stride);

  const FluidHooks& hooks_;
  const Mesh& mesh_;
  double floor_;
  bool is_well_balanced_;
  Field& gas_;
  Field targets_;
};

ErrorNorms DiskBalance::solve(double stride) {
  const auto layers = static_cast<int>(parallel::max(mesh_.axis(2).cells));
  for (int k = 0; k < layers; ++k) {
    const auto plane = [&](int rank) {
      const Box block = mesh_.decomposition().block(rank);
      return mesh_.domain().with(2, block.begin[2] + k,
                                 std::min(block.begin[2] + k + 1, block.end[2]));
    };
    const Patch densities = gather_patch(mesh_, gas_, absorber::density, plane);
    const Patch energies = gather_patch(mesh_, gas_, absorber::internal_energy, plane);
    if (k >= mesh_.axis(2).cells) continue;
    parallel::attempt([&] { solve_plane(densities, energies, k, stride); });
  }
  parallel::throw_if_any();
  return norms_of(mesh_, [&](Index cell) { return targets_(target::mismatch, cell); });
}

/// Every rank with cells in the plane solves all of it, so the bits cannot depend on the ranks.
void DiskBalance::solve_plane(const Patch& densities, const Patch& energies, int k, double stride) {
  const Index first = mesh_.block().begin;
  const Box whole = mesh_.domain().with(2, first[2] + k, first[2] + k + 1);
  HydrostaticPlane::Values density;
  HydrostaticPlane::Values sound_speed2;
  for_each_cell(whole, [&](Index cell) {
    density.push_back(densities(cell));
    sound_speed2.push_back((hooks_.gamma - 1) * energies(cell) / density.back());
  });
  const double phi = mesh_.axis(2).centre[k];
  const HydrostaticPlane plane(
      mesh_.config(),
      [&](double r, double theta) {
        return hooks_.potential({r, theta, phi});
      },
      floor_, density, sound_speed2);

  HydrostaticPlane::Values balanced = plane.balanced_density();
  HydrostaticPlane::Values speed2;
  if (is_well_balanced_) {
    RestingPlane(mesh_.config(), hooks_.potential, phi, hooks_.fluid_fields.values_at_midpoints,
                 sound_speed2)
        .solve([&](const HydrostaticPlane::Values& trial, int i) { return plane.excess(trial, i); },
               balanced, speed2);
    plane.keep_masses(balanced);
  }
  HydrostaticPlane::Values next(density.size());
  std::vector<double> densest(whole.extent(0));
  for_each_cell(whole, [&](Index cell) {
    const int n = plane.at(cell[0], cell[1]);
    next[n] = density[n] * std::pow(balanced[n] / density[n], stride);
    densest[cell[0]] = std::max(densest[cell[0]], balanced[n]);
  });
  plane.keep_masses(next);

  for_each_cell(mesh_.interior().with(2, k, k + 1), [&](Index cell) {
    const int i = first[0] + cell[0];
    const int j = first[1] + cell[1];
    const int n = plane.at(i, j);
    if (!(balanced[n] > thinnest_gas * densest[i])) {
      throw Error(
          fmt::format("hydrostatic balance asks for a density of {:.3g} in {}; check the "
                      "`potential`, and narrow the X2-grid or set a `density_floor`",
                      balanced[n], mesh_.describe(cell)));
    }
    targets_(target::density, cell) = balanced[n];
    targets_(target::next_density, cell) = next[n];
    targets_(target::speed2, cell) =
        is_well_balanced_ ? speed2[n]
                          : plane.inward_pull(balanced, i, j) / mesh_.arc_mean(2)[cell[0]];
    // ln(ρ_max/ρ) goes as 1/T, so this is about the relative error of the temperature below.
    targets_(target::mismatch, cell) =
        std::abs(std::log(balanced[n] / density[n])) / (1 + std::log(densest[i] / balanced[n]));
  });
}

void DiskBalance::set_density(int variable) {
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const double factor = targets_(variable, cell) / gas_(absorber::density, cell);
    for (int v = absorber::momentum; v < absorber::variables; ++v) gas_(v, cell) *= factor;
    gas_(absorber::density, cell) = targets_(variable, cell);
  });
}

void DiskBalance::set_rotation() {
  std::optional<std::string> failure;
  for_each_cell(mesh_.interior(), [&](Index cell) {
    const double speed2 = targets_(target::speed2, cell);
    if (!(speed2 >= 0)) {
      if (failure) return;
      failure = fmt::format(
          "no rotation balances the radial forces in {}: pressure pushes outwards more than the "
          "`potential` pulls inwards, and v_φ² would be {:.3g}",
          mesh_.describe(cell), speed2);
      return;
    }
    const bool at_midpoint = !is_well_balanced_ || hooks_.fluid_fields.values_at_midpoints;
    const Position x = at_midpoint ? mesh_.centre(cell) : mesh_.centroid(cell);
    const double frame = hooks_.frame_rotation.value_or(0) * x.x1 * std::sin(x.x2);
    // The disk keeps the sense of rotation that the problem gave it.
    const double before =
        gas_(absorber::momentum + 2, cell) / gas_(absorber::density, cell) + frame;
    const double speed = before < 0 ? -std::sqrt(speed2) : std::sqrt(speed2);
    gas_(absorber::momentum, cell) = 0;
    gas_(absorber::momentum + 1, cell) = 0;
    gas_(absorber::momentum + 2, cell) = gas_(absorber::density, cell) * (speed - frame);
  });
  parallel::throw_if_any(failure);
}

std::vector<std::string> iterate(const OperatorContext& context, const ThermalPhysics& thermal) {
  const Config& config = context.config;
  const FluidHooks& hooks = context.problem;
  const double tolerance = config.radiation.equilibrium.hydrostatic_tolerance;
  const int most_iterations = config.radiation.equilibrium.hydrostatic_max_iterations;
  DiskBalance balance(config, hooks, context.mesh, context.matter.absorber());
  std::string status = "hydrostatic iteration 1";
  double done = 0;
  double stride = 1;
  double mean_before = 1;
  for (int iteration = 1;; ++iteration) {
    std::vector<std::string> lines = thermal.find_equilibrium([&](const std::string& line, double) {
      context.reporter.progress(fmt::format("{}; {}", status, line), done);
    });
    const ErrorNorms mismatch = balance.solve(stride);
    const double mean = mismatch.mean;
    const std::string summary = fmt::format(
        "after {} iteration(s): the density was out of balance by {:.2e} in the mean and by {:.2e} "
        "in {}",
        iteration, mean, mismatch.largest, mismatch.where);
    const double excess = mismatch.excess(
        iteration < most_iterations ? config.radiation.equilibrium.hydrostatic_aim : tolerance);
    if (excess > 1 && iteration >= most_iterations) {
      throw Error(
          fmt::format("no hydrostatic equilibrium {}. hydrostatic_tolerance allows {:.2e} in the "
                      "mean and ten times that in any cell; hydrostatic_max_iterations allows more "
                      "iterations",
                      summary, tolerance));
    }
    balance.set_density(excess > 1 ? target::next_density : target::density);
    if (excess <= 1) balance.set_rotation();
    thermal.follow_matter();
    if (excess <= 1) {
      lines.push_back("hydrostatic equilibrium " + summary);
      if (const std::string names = forces_left_out(config, hooks); !names.empty())
        lines.push_back("the hydrostatic balance leaves out " + names);
      return lines;
    }
    // A ring that swells shades those behind it, so whole strides can overshoot.
    if (mean > 0.9 * std::exchange(mean_before, mean))
      stride = std::max(stride / 2, shortest_stride);
    status = fmt::format("hydrostatic iteration {}, mismatch {:.1e}", iteration + 1, mean);
    done = std::clamp(1 - std::log(excess) / std::abs(std::log(tolerance)), 0.0, 1.0);
  }
}

}  // namespace

std::vector<std::string> find_hydrostatic_equilibrium(const OperatorContext& context,
                                                      const ThermalPhysics& thermal) {
  require_suitable(context.config, context.problem, context.mesh.config());
  std::vector<std::string> lines;
  context.matter.change_absorber([&] { lines = iterate(context, thermal); });
  return lines;
}

}  // namespace halfmoon
