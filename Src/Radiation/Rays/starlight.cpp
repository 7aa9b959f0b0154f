#include "Radiation/Rays/starlight.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

#include "Core/simd.hpp"
#include "Grid/boundaries.hpp"
#include "Grid/communicator.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {
namespace {

/// The part of the star's sky that row (j, k) stands for, with its images in azimuth and across a
/// mirror at the equator.
double sky_fraction(const Mesh& mesh, int j, int k) {
  const GridConfig& grid = mesh.config();
  const double azimuth = mesh.axis(2).width[k] / (grid.edges[2].back() - grid.edges[2].front());
  if (!mesh.active(1)) return azimuth;
  const auto at_equator = [](double theta) { return std::abs(std::cos(theta)) < angle_tolerance; };
  const bool mirrored =
      (at_equator(grid.edges[1].front()) && is_mirror(grid.boundary(Side::x2_beg))) ||
      (at_equator(grid.edges[1].back()) && is_mirror(grid.boundary(Side::x2_end)));
  return azimuth * mesh.axis(1).volume[j] * (mirrored ? 1 : 0.5);
}

int column_count(const Model& model) {
  return model.hooks.opacity ? 2 * model.layout.groups() : model.table.species();
}

double solid_angle(const Mesh& mesh, int j, int k) {
  return mesh.volume({0, j, k}) * mesh.axis(0).inverse_volume[0];
}

/// Beyond this optical depth a ray has under 1e-43 of its light left, and ends.
constexpr double darkest_depth = 100;

/// The mean of e^(-τ) over a cell of this depth, from its values at the faces. In thin cells their
/// difference has too few digits, and a series takes its place.
HALFMOON_INLINE Pack mean_passing(Pack entering, Pack leaving, Pack depth) {
  const Pack series =
      1.0 +
      depth * (-1.0 / 2 +
               depth * (1.0 / 6 + depth * (-1.0 / 24 + depth * (1.0 / 120 - depth * (1.0 / 720)))));
  return select(depth < Pack(0.01), entering * series,
                (entering - leaving) * inverse(depth + tiny));
}

}  // namespace

Starlight::Starlight(const Model& model, const Mesh& mesh)
    : model_(model),
      mesh_(mesh),
      within_(Field::rows(mesh.shape(), column_count(model))),
      before_(Field::rows(mesh.shape(), column_count(model))),
      passing_(Field::rows(mesh.shape(), 1)) {
  for (const SpectralBin& bin : bins_of_star(model)) add_ray(bin);
}

void Starlight::add_ray(const SpectralBin& bin) {
  const StarConfig& star = model_.config.star.value();
  const double rim_share =
      star.inner_rim ? planck_share(bin.band, wall_temperature(star, *star.inner_rim)) : 0;
  Ray ray{bin.power, rim_share, bin.power, bin.group, 0, {}};
  for (const OpacitySpectrum& species : model_.species)
    ray.weights.push_back(species.at(bin.frequency));
  if (model_.hooks.opacity) {
    ray.first_column = 2 * bin.group;
    ray.weights = {{1, 0}, {0, 1}};
  }
  rays_.push_back(ray);
}

void Starlight::set_column_densities(const Field& absorber, const Field& abundances, int j, int k) {
  for (int i = 0; i < mesh_.axis(0).cells; ++i) {
    const Index cell{i, j, k};
    const double density = absorber(absorber::density, cell);
    const double mass = density * mesh_.axis(0).width[i];
    for (int s = 0; s < model_.table.species(); ++s) {
      within_.row(s)[i] = mass * (abundances.variables() > 0 ? abundances(s, cell) : 1);
    }
    if (!model_.hooks.opacity) continue;
    const double temperature =
        absorber::temperature(absorber, cell, model_.constants.specific_heat);
    for (int g = 0; g < model_.layout.groups(); ++g) {
      const Opacity opacity = model_.hooks.opacity({mesh_.centre(cell), density, temperature, g});
      within_.row(2 * g)[i] = mass * opacity.absorption;
      within_.row(2 * g + 1)[i] = mass * opacity.scattering;
    }
  }
}

/// The columns at this block's inner edge, row by row. Each rank adds its cells one by one to what
/// the rank before it found, so the sums have the same order on any number of ranks.
std::vector<double> Starlight::inner_columns(const Field& absorber, const Field& abundances) {
  const Axis& radius = mesh_.axis(0);
  const Box face = mesh_.interior().with(0, 0, 1);
  std::vector<double> inner(face.size() * within_.variables());
  const auto pass = [&](Side side, std::vector<double>& columns) {
    const std::array message{parallel::Message{mesh_.neighbour(side).value_or(0), 0, columns}};
    const std::span<const parallel::Message> none;
    parallel::exchange(is_upper(side) ? message : none, is_upper(side) ? none : message);
  };
  if (radius.offset > 0) pass(Side::x1_beg, inner);

  std::vector<double> outer;
  const auto cross_row = [&](Index first) {
    set_column_densities(absorber, abundances, first[1], first[2]);
    Position edge = mesh_.centre(first);
    edge.x1 = radius.edge[0];
    const double hidden =
        radius.offset == 0 && model_.hooks.inner_column ? model_.hooks.inner_column(edge) : 0;
    if (!(hidden >= 0))
      throw Error(fmt::format("inner_column is {} for {}", hidden, mesh_.describe(first)));
    for (int c = 0; c < within_.variables(); ++c) {
      // The gas inside the domain's edge has the opacity of the first cell.
      double& start = inner[outer.size()];
      if (hidden > 0)
        start = hidden * within_.row(c)[0] / (absorber(absorber::density, first) * radius.width[0]);
      outer.push_back(std::accumulate(within_.row(c), within_.row(c) + radius.cells, start));
    }
  };
  parallel::attempt([&] { for_each_cell(face, cross_row); });
  outer.resize(inner.size());
  if (radius.offset + radius.cells < mesh_.config().cells(0)) pass(Side::x1_end, outer);
  parallel::throw_if_any();
  return inner;
}

/// The disk inside the domain gives back what it intercepts. Its hot, thin surface sends half of
/// that outwards in all directions, which from here is a second, redder source at the origin. The
/// other half heats the opaque interior, which shines up and down (Chiang & Goldreich 1997).
void Starlight::add_inner_disk(const std::vector<double>& inner) {
  double stellar = 0;
  for (const Ray& ray : rays_) stellar += ray.stellar;
  // Summed in integers, so that it is the same on any number of ranks.
  constexpr double counts_per_sky = 0x1p60;
  std::int64_t counts = 0;
  const double* columns = inner.data();
  for_each_row(mesh_.interior(), [&](int j, int k) {
    double absorbed = 0;
    for (const Ray& ray : rays_) {
      double depth = 0;
      for (int c = 0; c < std::ssize(ray.weights); ++c) {
        depth +=
            (ray.weights[c].absorption + ray.weights[c].scattering) * columns[ray.first_column + c];
      }
      absorbed -= ray.stellar * std::expm1(-depth);
    }
    columns += within_.variables();
    if (mesh_.axis(0).offset == 0)
      counts += std::llround(absorbed / stellar * sky_fraction(mesh_, j, k) * counts_per_sky);
  });
  const double emitted =
      0.5 * stellar * static_cast<double>(parallel::sum(counts)) / counts_per_sky;
  for (Ray& ray : rays_) ray.luminosity = ray.stellar + emitted * ray.rim_share;
}

/// Sets e^(-τ) at the row's faces, and returns the number of cells that the ray reaches.
[[gnu::flatten]] int Starlight::transmit(const Ray& ray) {
  const int cells = mesh_.axis(0).cells;
  const std::ptrdiff_t pitch = before_.pitch();
  const double* columns = before_.row(ray.first_column);
  const std::span<const Opacity> weights = ray.weights;
  double* passing = passing_.row(0);
  for (int i = 0; i <= cells; i += lanes) {
    Pack depth(0.0);
    for (int c = 0; c < std::ssize(weights); ++c)
      depth += (weights[c].absorption + weights[c].scattering) * load(columns + c * pitch + i);
    const Mask is_lit = depth < Pack(darkest_depth);
    if (!any(is_lit & lanes_below(i, cells + 1))) {
      passing[i] = passing[cells] = 0;
      return std::min(i, cells);
    }
    store(passing + i, select(is_lit, xsimd::exp(-depth), Pack(0.0)));
  }
  return cells;
}

void Starlight::attenuate(const Ray& ray, int j, int k, GridState& state,
                          LuminosityBudget& budget) {
  Field& sources = state.sources();
  const int reached = transmit(ray);
  const Axis& radius = mesh_.axis(0);
  const std::ptrdiff_t pitch = within_.pitch();
  const double* columns = within_.row(ray.first_column);
  const std::span<const Opacity> weights = ray.weights;
  const double* passing = passing_.row(0);
  const double* per_volume = radius.inverse_volume.data();
  double* heating = sources.row(source::starlight, j, k);
  double* scattered =
      model_.scatters_starlight ? sources.row(source::scattered + ray.group, j, k) : nullptr;
  const int own_species = state.dust().variables() / dust::per_species;
  const double luminosity = ray.luminosity;
  const double per_speed = 1 / model_.constants.light_speed;
  for (int i = 0; i < reached; i += lanes) {
    Pack absorption(0.0);
    Pack scattering(0.0);
    for (int c = 0; c < std::ssize(weights); ++c) {
      const Pack column = load(columns + c * pitch + i);
      absorption += weights[c].absorption * column;
      scattering += weights[c].scattering * column;
    }
    const Pack per_depth =
        luminosity * load(per_volume + i) *
        mean_passing(load(passing + i), load(passing + i + 1), absorption + scattering);
    store(heating + i, load(heating + i) + per_depth * absorption);
    if (scattered != nullptr)
      store(scattered + i, load(scattered + i) + per_depth * scattering * per_speed);
    for (int s = 0; s < own_species; ++s) {
      double* own = state.dust().row(dust::starlight(s), j, k) + i;
      store(own, load(own) + per_depth * weights[s].absorption * load(radius.width.data() + i));
    }
  }
  if (radius.offset == 0) budget.entering += luminosity * passing[0];
  if (radius.offset + radius.cells == mesh_.config().cells(0))
    budget.escaping += luminosity * passing[radius.cells];
}

LuminosityBudget Starlight::trace(GridState& state) {
  const Field& absorber = state.absorber();
  const Field& abundances = state.abundances();
  const Field& sources = state.sources();
  const int cells = mesh_.axis(0).cells;
  const std::vector<double> inner = inner_columns(absorber, abundances);
  if (model_.config.star.value().inner_rim) add_inner_disk(inner);
  auto start = inner.begin();
  LuminosityBudget budget;
  const auto trace_row = [&](int j, int k) {
    set_column_densities(absorber, abundances, j, k);
    for (int c = 0; c < within_.variables(); ++c) {
      double* before = before_.row(c);
      before[0] = *start++;
      for (int i = 0; i < cells; ++i) before[i + 1] = before[i] + within_.row(c)[i];
    }
    LuminosityBudget per_steradian;
    for (const Ray& ray : rays_) attenuate(ray, j, k, state, per_steradian);
    const double sky = solid_angle(mesh_, j, k);
    budget.entering += sky * per_steradian.entering;
    budget.escaping += sky * per_steradian.escaping;
    for (int i = 0; i < cells; ++i) {
      const double volume = sky * mesh_.axis(0).volume[i];
      budget.absorbed += volume * sources(source::starlight, {i, j, k});
      for (int v = source::scattered; v < sources.variables(); ++v) {
        budget.scattered += volume * model_.constants.light_speed * sources(v, {i, j, k});
      }
    }
  };
  parallel::attempt_together([&] { for_each_row(mesh_.interior(), trace_row); });
  return budget;
}

}  // namespace halfmoon::radiation
