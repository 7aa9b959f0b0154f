#include "Radiation/Opacity/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "Core/model_table.hpp"
#include "Core/text.hpp"
#include "Radiation/Opacity/spectrum.hpp"

namespace halfmoon::radiation {
namespace {

using Column = std::vector<double>;

constexpr double longest_imaged = 1300;  // micron
constexpr double shortest_times_t =
    1000;                           // micron kelvin; a blackbody has 0.03 % of its light below
constexpr double widest_gap = 1.5;  // the ratio of two neighbouring frequencies
constexpr double filled_per_decade = 12;

/// λ = c/ν is its own inverse.
double frequency_of(double micron) { return micron_of(micron); }

Column log_spaced(double low, double high, int count) {
  Column values;
  for (int n = 0; n + 1 < count; ++n)
    values.push_back(low * std::pow(high / low, n / (count - 1.0)));
  values.push_back(high);
  return values;
}

DustSpecies gray_species(const char* name, const Column& frequencies, double absorption,
                         double scattering) {
  const auto constant = [&](double value) { return Column(frequencies.size(), value); };
  return {name, {frequencies, constant(absorption), constant(scattering), constant(0)}};
}

/// The tables and any gas that absorbs beside them, or else the constant opacities of pluto.ini.
std::vector<DustSpecies> dust_of(const RadiationConfig& config) {
  if (config.absorption || config.scattering) {
    return {gray_species("gray", log_spaced(frequency_of(1e4), frequency_of(0.05), 150),
                         config.absorption.value_or(0), config.scattering.value_or(0))};
  }
  std::vector<DustSpecies> dust = config.dust;
  if (config.gas_absorption)
    dust.push_back(gray_species("gas", dust.at(0).table.frequency, *config.gas_absorption, 0));
  return dust;
}

bool fills_a_gap(double frequency, const Column& known) {
  const auto above = std::ranges::lower_bound(known, frequency);
  const double up = above == known.end() ? INFINITY : *above / frequency;
  const double down = above == known.begin() ? INFINITY : frequency / *(above - 1);
  return up * down > widest_gap && std::min(up, down) > 1.001;
}

/// Those of the longest table, continued over the other tables, the starlight and 1.3 mm. RADMC-3D
/// takes spectra at these alone, so wide gaps in a table are filled too.
Column common_frequencies(const std::vector<DustSpecies>& dust, const StarConfig& star) {
  Column longest;
  Column ends{frequency_of(longest_imaged)};
  const auto cover = [&](const Column& table) {
    if (table.size() > longest.size()) longest = table;
    if (!table.empty()) ends.insert(ends.end(), {table.front(), table.back()});
  };
  for (const DustSpecies& species : dust) cover(species.table.frequency);
  cover(star.frequency);
  if (star.temperature > 0) ends.push_back(frequency_of(shortest_times_t / star.temperature));

  const auto [low, high] = std::ranges::minmax(ends);
  Column frequencies =
      log_spaced(low, high, 2 + static_cast<int>(filled_per_decade * std::log10(high / low)));
  std::erase_if(frequencies, [&](double frequency) { return !fills_a_gap(frequency, longest); });
  frequencies.insert(frequencies.end(), longest.begin(), longest.end());
  std::ranges::sort(frequencies);
  return frequencies;
}

/// Per gram of dust. If `anisotropic`, its scattering is that times 1 − g.
OpacitySpectrum spectrum_of(const OpacityTable& table, bool anisotropic) {
  RadiationConfig config;
  config.table_scattering = true;
  config.scattering_anisotropy = anisotropic;
  return {{"", table}, config, 1};
}

/// Linear in ln ν, and constant beyond the table.
double asymmetry_at(const OpacityTable& table, double frequency) {
  const Column& known = table.frequency;
  const auto n = std::upper_bound(known.begin() + 1, known.end() - 1, frequency) - known.begin();
  const double fraction = std::log(frequency / known[n - 1]) / std::log(known[n] / known[n - 1]);
  return std::lerp(table.asymmetry[n - 1], table.asymmetry[n], std::clamp(fraction, 0.0, 1.0));
}

/// If `anisotropic`, the solver interpolates the scattering times 1 − g, so that product is kept.
OpacityTable resampled(const OpacityTable& table, const Column& frequencies, bool anisotropic) {
  const OpacitySpectrum plain = spectrum_of(table, false);
  const OpacitySpectrum turned = spectrum_of(table, true);
  OpacityTable result{frequencies, {}, {}, {}};
  for (const double frequency : frequencies) {
    const double g = asymmetry_at(table, frequency);
    const Opacity opacity = plain.at(frequency);
    result.absorption.push_back(opacity.absorption);
    result.scattering.push_back(anisotropic && g < 1 ? turned.at(frequency).scattering / (1 - g)
                                                     : opacity.scattering);
    result.asymmetry.push_back(g);
  }
  return result;
}

/// Interpolated like an opacity, but there is no light beyond the ends of the spectrum.
Column luminosities(const StarConfig& star, const Column& frequencies) {
  const Column zeros(star.frequency.size());
  const OpacitySpectrum light = spectrum_of({star.frequency, star.luminosity, zeros, zeros}, false);
  Column values;
  for (const double frequency : frequencies) {
    const bool inside = frequency >= star.frequency.front() && frequency <= star.frequency.back();
    values.push_back(inside ? light.at(frequency).absorption : 0);
  }
  return values;
}

/// The digits hide the rounding of λ to ν and back.
std::string line_of(std::string key, const Column& values) {
  for (const double value : values) key += fmt::format(" {:.14g}", value);
  return key + "\n";
}

std::string by_rising_wavelength(const std::string& key, const Column& values) {
  return line_of(key, {values.rbegin(), values.rend()});
}

std::string wavelength_line(Column frequencies) {
  std::ranges::transform(frequencies, frequencies.begin(), micron_of);
  return by_rising_wavelength("wavelength", frequencies);
}

std::string opacity_lines(const OpacityTable& table) {
  return by_rising_wavelength("absorption", table.absorption) +
         by_rising_wavelength("scattering", table.scattering) +
         by_rising_wavelength("asymmetry", table.asymmetry);
}

/// As RADMC-3D counts: 0 is none, 1 isotropic and 2 anisotropic.
int scattering_mode(const RadiationConfig& config) {
  if (!config.table_scattering) return config.scattering ? 1 : 0;
  const auto is_asymmetric = [](const DustSpecies& species) {
    return std::ranges::any_of(species.table.asymmetry, [](double g) { return g != 0; });
  };
  return config.scattering_anisotropy && std::ranges::any_of(config.dust, is_asymmetric) ? 2 : 1;
}

}  // namespace

std::string description_of(const RadiationConfig& config, const Column& group_edges) {
  std::string text = line_of("group_edges", group_edges);
  const std::vector<DustSpecies> dust = dust_of(config);
  if (dust.empty()) return text;

  const StarConfig star = config.star.value_or(StarConfig{});
  const Column frequencies = common_frequencies(dust, star);
  const int mode = scattering_mode(config);
  text += fmt::format("scattering_mode {}\n", mode) + wavelength_line(frequencies);
  for (const DustSpecies& species : dust) {
    text += "species " + species.file + "\n" + line_of("dust_to_gas", {species.dust_to_gas}) +
            opacity_lines(resampled(species.table, frequencies, mode == 2));
  }
  if (star.temperature > 0) text += line_of("star", {star.temperature, star.radius});
  if (!star.frequency.empty())
    text += by_rising_wavelength("star_spectrum", luminosities(star, frequencies));
  return text;
}

std::string model_table_text(const std::string& path, const Column& wavelengths) {
  const ModelTable model = parse_model_table(read_file(path), path);
  Column frequencies = wavelengths;
  std::ranges::transform(frequencies, frequencies.begin(), frequency_of);
  std::ranges::sort(frequencies);
  const OpacityTable table =
      wavelengths.empty() ? model.table : resampled(model.table, frequencies, false);
  return fmt::format("line {}\n", model.line) + wavelength_line(table.frequency) +
         opacity_lines(table);
}

}  // namespace halfmoon::radiation
