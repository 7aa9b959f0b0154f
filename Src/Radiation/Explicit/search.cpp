#include "Radiation/Explicit/search.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Grid/transfer.hpp"
#include "Radiation/Explicit/pseudo_time.hpp"
#include "Radiation/smaller_grid.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int fewest_coarse_cells = 24;
/// A guess need not have converged.
constexpr int most_windows_for_guess = 30;
constexpr int shortest_window = 20;
constexpr double usual_tolerance = EquilibriumConfig{}.tolerance;

/// Multiplies each variable by the density to the given power.
void weigh(Field& field, const Field& absorber, int power) {
  for (int v = 0; v < field.variables(); ++v) {
    for_each_cell(field.shape().interior(), [&](Index cell) {
      field(v, cell) *= std::pow(absorber(absorber::density, cell), power);
    });
  }
}

void restrict_problem(GridState& fine, GridState& coarse) {
  const auto down = [&](const Field& from, Field& to) {
    restrict_field(fine.mesh(), from, coarse.mesh(), to);
  };
  down(fine.radiation(), coarse.radiation());
  down(fine.absorber(), coarse.absorber());
  down(fine.sources(), coarse.sources());
  down(fine.dust(), coarse.dust());
  Field dust = fine.abundances();
  weigh(dust, fine.absorber(), 1);
  down(dust, coarse.abundances());
  weigh(coarse.abundances(), coarse.absorber(), -1);
}

void prolong_solution(GridState& coarse, GridState& fine) {
  prolong_field(coarse.mesh(), coarse.radiation(), fine.mesh(), fine.radiation());
  Field per_mass = coarse.absorber();
  weigh(per_mass, coarse.absorber(), -1);
  Field fine_per_mass(fine.mesh().shape(), absorber::variables);
  prolong_field(coarse.mesh(), per_mass, fine.mesh(), fine_per_mass);
  for_each_cell(fine.mesh().interior(), [&](Index cell) {
    fine.absorber()(absorber::internal_energy, cell) =
        fine.absorber()(absorber::density, cell) * fine_per_mass(absorber::internal_energy, cell);
  });
}

/// Enough for light to cross the grid's longest direction about once. A coarser grid's solution has
/// already carried it across, so after one a loose tolerance shortens the window in proportion.
int window_steps(const GridConfig& grid, double tolerance, bool after_coarser) {
  const int crossing = std::max({100, grid.cells(0), grid.cells(1), grid.cells(2)});
  if (!after_coarser || tolerance <= usual_tolerance) return crossing;
  return std::max(static_cast<int>(crossing * usual_tolerance / tolerance), shortest_window);
}

/// Steps on a coarser grid are cheap, so it makes up for a loose tolerance on the finer one.
double coarse_tolerance(double tolerance, const Mesh& fine, const Mesh& coarse) {
  const double share =
      static_cast<double>(coarse.domain().size()) / static_cast<double>(fine.domain().size());
  return std::clamp(usual_tolerance, share * tolerance, tolerance);
}

/// Returns whether there is a coarser grid.
bool guess_from_coarser_grids(GridState& state, double fine_tolerance,
                              const ProgressCallback& progress, std::vector<std::string>& lines) {
  const std::optional<GridConfig> grid = coarsened(state.mesh().config(), fewest_coarse_cells);
  const std::optional<Mesh> mesh = grid ? mesh_beside(state, *grid, lines) : std::nullopt;
  if (!mesh) return false;
  GridState coarse(state.model(), *mesh);
  restrict_problem(state, coarse);
  const double tolerance = coarse_tolerance(fine_tolerance, state.mesh(), *mesh);
  const int window = window_steps(mesh->config(), tolerance,
                                  guess_from_coarser_grids(coarse, tolerance, progress, lines));
  const int most_steps =
      std::min(most_windows_for_guess * window, state.model().config.equilibrium.max_steps);
  iterate_in_pseudo_time(coarse, {tolerance, window, most_steps}, progress);
  prolong_solution(coarse, state);
  return true;
}

}  // namespace

void search_explicitly(GridState& state, bool& has_guess, const ProgressCallback& progress,
                       std::vector<std::string>& lines) {
  const EquilibriumConfig& config = state.model().config.equilibrium;
  const bool after_coarser =
      !has_guess && guess_from_coarser_grids(state, config.tolerance, progress, lines);
  has_guess = true;
  const int window = window_steps(state.mesh().config(), config.tolerance, after_coarser);
  const Convergence result =
      iterate_in_pseudo_time(state, {config.tolerance, window, config.max_steps}, progress);
  if (!result.converged) {
    throw Error(
        fmt::format("no equilibrium {}. equilibrium_tolerance allows {:.2e} in the mean and ten "
                    "times that in any cell; equilibrium_max_steps allows more steps",
                    result.summary, config.tolerance));
  }
  lines.push_back("equilibrium " + result.summary);
}

}  // namespace halfmoon::radiation
