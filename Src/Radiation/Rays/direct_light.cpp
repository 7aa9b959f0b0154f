#include "Radiation/Rays/direct_light.hpp"

#include <numbers>

#include "Grid/transfer.hpp"
#include "Radiation/Rays/star_spectrum.hpp"

namespace halfmoon::radiation {
namespace {

Lines lines_for(const Meridian& meridian, const Model& model, const Mesh& mesh, bool is_star) {
  const int count = model.config.rays.count_on(mesh.config());
  if (!is_star) return Lines::everywhere(meridian, count);
  // Each line holds two rays.
  const double radius = model.config.star.value().sphere.value() / model.units.length;
  return Lines::through_sphere(meridian, count / 2, radius);
}

double dust_density(GridState& state, int species, Index cell) {
  const Field& abundances = state.abundances();
  return state.absorber()(absorber::density, cell) *
         (abundances.variables() > 0 ? abundances(species, cell) : 1);
}

/// Each rank gets the whole planes of its own azimuths.
Patch planes_of(GridState& state, int species) {
  const Mesh& mesh = state.mesh();
  Field density(mesh.shape(), 1);
  for_each_cell(mesh.interior(),
                [&](Index cell) { density(0, cell) = dust_density(state, species, cell); });
  return gather_patch(mesh, density, 0, [&](int rank) {
    const Box block = mesh.decomposition().block(rank);
    return mesh.domain().with(2, block.begin[2], block.end[2]);
  });
}

}  // namespace

DirectLight::DirectLight(const Model& model, const Mesh& mesh, Source source)
    : model_(model),
      mesh_(mesh),
      source_(source),
      meridian_(mesh.config()),
      lines_(lines_for(meridian_, model, mesh, source == Source::star)) {
  const bool is_star = source == Source::star;
  const std::vector<SpectralBin> bins = is_star ? bins_of_star(model) : bins_of_sky(model);
  const auto count = static_cast<int>(bins.size());
  packs_ = packs_for(count);
  for (const SpectralBin& bin : bins) {
    strength_ += bin.power;
    groups_.push_back(bin.group);
  }
  for (const OpacitySpectrum& spectrum : model.species) {
    Opacities& opacities = species_.emplace_back();
    for (int first = 0; first < count; first += colour_lanes) {
      const auto pack_of = [&](auto value) {
        return colours_from(count - first, [&](int lane) {
          const SpectralBin& bin = bins[first + lane];
          return value(spectrum.at(bin.frequency), bin.power / (strength_ + tiny));
        });
      };
      opacities.extinction.push_back(
          pack_of([](Opacity one, double) { return one.absorption + one.scattering; }));
      opacities.absorbed.push_back(
          pack_of([](Opacity one, double share) { return one.absorption * share; }));
      opacities.scattered.push_back(
          pack_of([](Opacity one, double share) { return one.scattering * share; }));
    }
  }
}

std::size_t DirectLight::doubles_for(std::size_t plane_cells, std::size_t frequencies) {
  return (2 * (frequencies + colour_lanes) * plane_cells + Lines::floats_for(plane_cells)) / 2;
}

/// The mean of e^(-τ) over the light that would reach each cell through a vacuum.
[[gnu::flatten]] ColourArray DirectLight::transmission(const ColourArray& extinction) const {
  ColourArray sums(extinction.size(), Colours(0.0F));
  ColourArray light(packs_);
  const auto shine = [&](auto first, auto last, float strength) {
    std::ranges::fill(light, Colours(strength));
    for (; first != last; ++first) {
      const std::size_t place = static_cast<std::size_t>(first->cell) * packs_;
      for (int pack = 0; pack < packs_; ++pack) {
        if (xsimd::all(light[pack] < Colours(1e-20F))) continue;
        const Passage passage(extinction[place + pack] * first->length);
        sums[place + pack] += light[pack] * passage.mean_passed * first->weight;
        light[pack] *= passage.passed;
      }
    }
  };
  const auto follow = [&](Path& path) {
    const std::span<Chord> chords = path.chords();
    if (source_ == Source::sky) {
      shine(chords.begin(), chords.end(), 0.5F);
      shine(chords.rbegin(), chords.rend(), 0.5F);
    } else {
      const auto closest = chords.begin() + static_cast<std::ptrdiff_t>(path.inbound());
      shine(closest, chords.end(), 1);
      shine(std::reverse_iterator(closest), chords.rend(), 1);
    }
  };
  for (int stratum = 0; stratum < lines_.strata(); ++stratum) lines_.for_each_path(stratum, follow);

  // A cell that no line crosses takes the light of the one before it.
  for (int cell = 1; cell < meridian_.cells(); ++cell) {
    if (lines_.is_crossed()[cell] > 0) continue;
    const int before = cell >= meridian_.shells() ? cell - meridian_.shells() : cell - 1;
    std::copy_n(&sums[static_cast<std::size_t>(before) * packs_], packs_,
                &sums[static_cast<std::size_t>(cell) * packs_]);
  }
  return sums;
}

/// c times the energy density in a vacuum. Seen from nearby, a sphere fills more of the sky than
/// πR²/r², by the factor 2/(1 + √(1 − R²/r²)).
double DirectLight::irradiance(int shell) const {
  if (source_ == Source::sky) return strength_;
  const Axis& radius = mesh_.axis(0);
  const double star = model_.config.star.value().sphere.value() / model_.units.length;
  const double nearness = 2 / (1 + std::sqrt(1 - square(star / radius.centre[shell])));
  return strength_ * nearness * radius.width[shell] * radius.inverse_volume[shell];
}

double DirectLight::deposit(GridState& state, Index cell, const Colours* passing) const {
  const double light = irradiance(cell[0]);
  double absorbed = 0;
  for (int s = 0; s < std::ssize(species_); ++s) {
    Colours sum(0.0F);
    for (int pack = 0; pack < packs_; ++pack) sum += passing[pack] * species_[s].absorbed[pack];
    const double per_mass = light * sum_of(sum);
    if (model_.config.own_dust_temperatures) state.dust()(dust::starlight(s), cell) += per_mass;
    absorbed += per_mass * dust_density(state, s, cell);
  }
  state.sources()(source::starlight, cell) += absorbed;

  for (int pack = 0; model_.scatters_starlight && pack < packs_; ++pack) {
    Colours sum(0.0F);
    for (int s = 0; s < std::ssize(species_); ++s)
      sum += species_[s].scattered[pack] * static_cast<float>(dust_density(state, s, cell));
    sum *= passing[pack];
    const int first = pack * colour_lanes;
    for (int n = first; n < std::min<int>(first + colour_lanes, std::ssize(groups_)); ++n) {
      state.sources()(source::scattered + groups_[n], cell) +=
          light * lane_of(sum, n - first) / model_.constants.light_speed;
    }
  }
  return absorbed * mesh_.volume(cell);
}

double DirectLight::trace(GridState& state) const {
  std::vector<Patch> densities;
  densities.reserve(species_.size());
  for (int s = 0; s < std::ssize(species_); ++s) densities.push_back(planes_of(state, s));
  double absorbed = 0;
  for (int k = 0; k < mesh_.axis(2).cells; ++k) {
    const int azimuth = mesh_.axis(2).offset + k;
    ColourArray extinction(static_cast<std::size_t>(meridian_.cells()) * packs_, Colours(0.0F));
    Colours* next = extinction.data();
    for_each_cell(mesh_.domain().with(2, azimuth, azimuth + 1), [&](Index cell) {
      for (int s = 0; s < std::ssize(species_); ++s) {
        const auto column = static_cast<float>(densities[s](cell) * meridian_.unit_length());
        for (int pack = 0; pack < packs_; ++pack)
          next[pack] += species_[s].extinction[pack] * column;
      }
      next += packs_;
    });
    const ColourArray passing = transmission(extinction);
    for_each_cell(mesh_.interior().with(2, k, k + 1), [&](Index cell) {
      const auto place = static_cast<std::size_t>(place_in_plane(mesh_, cell));
      absorbed += deposit(state, cell, &passing[place * packs_]);
    });
  }
  return absorbed;
}

}  // namespace halfmoon::radiation
