#include "Radiation/Explicit/equilibrium.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Grid/communicator.hpp"
#include "Grid/transfer.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

constexpr int fewest_coarse_cells = 24;
/// A guess need not have converged.
constexpr int most_windows_for_guess = 30;
constexpr int shortest_window = 20;
constexpr double usual_tolerance = EquilibriumConfig{}.tolerance;

/// A rank can afford a block of this many cells, however small its own is.
constexpr std::int64_t affordable_cells = 20000;

constexpr const char* too_many_ranks =
    "a coarser or half grid does not suit this many ranks and was left out, so the result equals "
    "that on fewer ranks to the tolerance only";

/// An adapter's hooks see only the run's own grid, and lend their ghosts to others block by block.
bool is_adapted(const Stepper& stepper) {
  return static_cast<bool>(stepper.model().hooks.radiation_fields.boundary);
}

/// A smaller grid, split among all ranks or else among as large teams of them as it can be.
std::optional<Mesh> mesh_beside(const Stepper& stepper, GridConfig grid,
                                std::vector<std::string>& lines) {
  grid.ranks = {0, 0, 0};
  const int ranks = parallel::size();
  int blocks = ranks;
  while (ranks % blocks != 0 || !Decomposition::fits(grid, blocks)) --blocks;
  Mesh mesh(grid, blocks);
  const std::int64_t limit =
      std::max(stepper.mesh().decomposition().block(0).size(), affordable_cells);
  if (blocks == ranks || (mesh.decomposition().block(0).size() <= limit && !is_adapted(stepper)))
    return mesh;
  lines.emplace_back(too_many_ranks);
  return std::nullopt;
}

/// Multiplies each variable by the density to the given power.
void weigh(Field& field, const Field& absorber, int power) {
  for (int v = 0; v < field.variables(); ++v) {
    for_each_cell(field.shape().interior(), [&](Index cell) {
      field(v, cell) *= std::pow(absorber(absorber::density, cell), power);
    });
  }
}

void restrict_problem(Stepper& fine, Stepper& coarse) {
  const auto down = [&](const Field& from, Field& to) {
    restrict_field(fine.mesh(), from, coarse.mesh(), to);
  };
  down(fine.radiation(), coarse.radiation());
  down(fine.absorber(), coarse.absorber());
  down(fine.sources(), coarse.sources());
  Field dust = fine.abundances();
  weigh(dust, fine.absorber(), 1);
  down(dust, coarse.abundances());
  weigh(coarse.abundances(), coarse.absorber(), -1);
}

void prolong_solution(Stepper& coarse, Stepper& fine) {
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
bool guess_from_coarser_grids(Stepper& stepper, double fine_tolerance,
                              const ProgressCallback& progress, std::vector<std::string>& lines) {
  const std::optional<GridConfig> grid = coarsened(stepper.mesh().config(), fewest_coarse_cells);
  const std::optional<Mesh> mesh = grid ? mesh_beside(stepper, *grid, lines) : std::nullopt;
  if (!mesh) return false;
  Stepper coarse(stepper.model(), *mesh);
  restrict_problem(stepper, coarse);
  const double tolerance = coarse_tolerance(fine_tolerance, stepper.mesh(), *mesh);
  const int window = window_steps(mesh->config(), tolerance,
                                  guess_from_coarser_grids(coarse, tolerance, progress, lines));
  const int most_steps =
      std::min(most_windows_for_guess * window, stepper.model().config.equilibrium.max_steps);
  iterate_in_pseudo_time(coarse, {tolerance, window, most_steps}, progress);
  prolong_solution(coarse, stepper);
  return true;
}

void solve_on(Stepper& stepper, bool& has_guess, const ProgressCallback& progress,
              std::vector<std::string>& lines) {
  const EquilibriumConfig& config = stepper.model().config.equilibrium;
  const bool after_coarser =
      !has_guess && guess_from_coarser_grids(stepper, config.tolerance, progress, lines);
  has_guess = true;
  const int window = window_steps(stepper.mesh().config(), config.tolerance, after_coarser);
  const Convergence result =
      iterate_in_pseudo_time(stepper, {config.tolerance, window, config.max_steps}, progress);
  if (!result.converged) {
    throw Error(
        fmt::format("no equilibrium {}. equilibrium_tolerance allows {:.2e} in the mean and ten "
                    "times that in any cell; equilibrium_max_steps allows more steps",
                    result.summary, config.tolerance));
  }
  lines.push_back("equilibrium " + result.summary);
}

/// Throws unless a field's first variables equal their mirror images in x2.
void require_mirrored(const Mesh& mesh, const Field& field, int variables, const char* name) {
  Field images(mesh.shape(), field.variables());
  mirror_field(mesh, field, mesh, images, mesh.config().cells(1), 0);
  std::optional<std::string> failure;
  for (int v = 0; v < variables; ++v) {
    for_each_cell(mesh.interior(), [&](Index cell) {
      if (failure ||
          std::abs(images(v, cell) - field(v, cell)) <= 1e-3 * std::abs(field(v, cell)) + 1e-200)
        return;
      failure = fmt::format(
          "equilibrium_mirrored: the {} is {:.6g} in {}, but {:.6g} in its mirror image", name,
          field(v, cell), mesh.describe(cell), images(v, cell));
    });
  }
  parallel::throw_if_any(failure);
}

void copy_lower_half(Stepper& whole, Stepper& half) {
  require_mirrored(whole.mesh(), whole.absorber(), 1, "density");
  require_mirrored(whole.mesh(), whole.abundances(), whole.abundances().variables(),
                   "dust abundance");
  const int cells = whole.mesh().config().cells(1);
  for (const auto field :
       {&Stepper::radiation, &Stepper::absorber, &Stepper::sources, &Stepper::abundances}) {
    mirror_field(whole.mesh(), (whole.*field)(), half.mesh(), (half.*field)(), cells, cells);
  }
}

void unfold(Stepper& half, Stepper& whole) {
  const Layout& layout = whole.model().layout;
  const Mesh& mesh = whole.mesh();
  const int cells = mesh.config().cells(1);
  Field gas(mesh.shape(), absorber::variables);
  mirror_field(half.mesh(), half.absorber(), mesh, gas, cells, cells / 2);
  mirror_field(half.mesh(), half.radiation(), mesh, whole.radiation(), cells, cells / 2);
  std::vector<double> values(layout.variables());
  for_each_cell(mesh.interior(), [&](Index cell) {
    whole.absorber()(absorber::internal_energy, cell) =
        gas(absorber::internal_energy, cell) *
        (whole.absorber()(absorber::density, cell) / gas(absorber::density, cell));
    if (mesh.axis(1).offset + cell[1] < cells / 2) return;
    for (int v = 0; v < layout.variables(); ++v) values[v] = whole.radiation()(v, cell);
    for (int v = 0; v < layout.variables(); ++v) {
      const Image image = mirror_image(layout, v, {1, -1, 1});
      whole.radiation()(v, cell) = image.sign * values[image.source];
    }
  });
}

}  // namespace

std::vector<std::string> find_equilibrium(Stepper& stepper, bool& has_guess,
                                          const ProgressCallback& progress) {
  std::vector<std::string> lines;
  GridConfig grid = stepper.mesh().config();
  grid.edges[1].resize(grid.cells(1) / 2 + 1);
  grid.boundaries[static_cast<int>(Side::x2_end)] = BoundaryKind::eqtsymmetric;
  const bool mirrored = stepper.model().config.equilibrium.mirrored;
  if (mirrored && is_adapted(stepper))
    lines.emplace_back(
        "both halves of x2 were solved, since the problem's hooks know only the whole grid");
  const std::optional<Mesh> mesh =
      mirrored && !is_adapted(stepper) ? mesh_beside(stepper, grid, lines) : std::nullopt;
  if (!mesh) {
    solve_on(stepper, has_guess, progress, lines);
    return lines;
  }

  Stepper half(stepper.model(), *mesh);
  copy_lower_half(stepper, half);
  try {
    solve_on(half, has_guess, progress, lines);
  } catch (...) {
    unfold(half, stepper);
    throw;
  }
  unfold(half, stepper);
  return lines;
}

}  // namespace halfmoon::radiation
