#include "Radiation/equilibrium.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Grid/failures.hpp"
#include "Grid/transfer.hpp"
#include "Radiation/Explicit/search.hpp"
#include "Radiation/Implicit/search.hpp"
#include "Radiation/ghosts.hpp"
#include "Radiation/smaller_grid.hpp"

namespace halfmoon::radiation {
namespace {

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

void copy_lower_half(GridState& whole, GridState& half) {
  require_mirrored(whole.mesh(), whole.absorber(), 1, "density");
  require_mirrored(whole.mesh(), whole.abundances(), whole.abundances().variables(),
                   "dust abundance");
  const int cells = whole.mesh().config().cells(1);
  for (const auto field :
       {&GridState::radiation, &GridState::absorber, &GridState::sources, &GridState::abundances,
        &GridState::dust, &GridState::contrasts, &GridState::ray_corrections}) {
    mirror_field(whole.mesh(), (whole.*field)(), half.mesh(), (half.*field)(), cells, cells);
  }
}

void unfold(GridState& half, GridState& whole) {
  const Layout& layout = whole.model().layout;
  const Mesh& mesh = whole.mesh();
  const int cells = mesh.config().cells(1);
  Field gas(mesh.shape(), absorber::variables);
  mirror_field(half.mesh(), half.absorber(), mesh, gas, cells, cells / 2);
  for (const auto field : {&GridState::radiation, &GridState::dust, &GridState::contrasts,
                           &GridState::ray_corrections})
    mirror_field(half.mesh(), (half.*field)(), mesh, (whole.*field)(), cells, cells / 2);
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

/// Where the input leaves the choice open, the explicit search takes what the implicit one cannot.
void solve_on(GridState& state, bool& has_guess, const ProgressCallback& progress,
              std::vector<std::string>& lines) {
  const Model& model = state.model();
  if (model.config.is_implicit || model.config.rays.corrects || model.config.has_free_dust())
    return search_implicitly(state, has_guess, progress, lines);
  if (model.config.equilibrium.is_implicit) {
    const Field gas = state.absorber();
    try {
      return search_implicitly(state, has_guess, progress, lines);
    } catch (const Error& error) {
      lines.push_back(
          fmt::format("the explicit search took over from the implicit one: {}", error.what()));
    }
    state.absorber() = gas;
    for_each_cell(state.mesh().interior(), [&](Index cell) { state.field().set(cell, lte()); });
    has_guess = false;
  }
  search_explicitly(state, has_guess, progress, lines);
}

}  // namespace

std::vector<std::string> find_equilibrium(GridState& state, bool& has_guess,
                                          const ProgressCallback& progress) {
  std::vector<std::string> lines;
  GridConfig grid = state.mesh().config();
  grid.edges[1].resize(grid.cells(1) / 2 + 1);
  grid.boundaries[static_cast<int>(Side::x2_end)] = BoundaryKind::eqtsymmetric;
  const bool mirrored = state.model().config.equilibrium.mirrored;
  if (mirrored && state.model().is_adapted())
    lines.emplace_back(
        "both halves of x2 were solved, since the problem's hooks know only the whole grid");
  const std::optional<Mesh> mesh =
      mirrored && !state.model().is_adapted() ? mesh_beside(state, grid, lines) : std::nullopt;
  if (!mesh) {
    solve_on(state, has_guess, progress, lines);
    return lines;
  }

  GridState half(state.model(), *mesh);
  copy_lower_half(state, half);
  try {
    solve_on(half, has_guess, progress, lines);
  } catch (...) {
    unfold(half, state);
    throw;
  }
  unfold(half, state);
  return lines;
}

}  // namespace halfmoon::radiation
