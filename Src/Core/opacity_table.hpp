// Files that tabulate opacities or starlight against the wavelength.
#pragma once

#include <string>
#include <vector>

namespace halfmoon {

/// Opacities in cm² per gram of dust, by rising frequency. Columns that the file lacks hold zeros.
struct OpacityTable {
  std::vector<double> frequency;  ///< Hz
  std::vector<double> absorption;
  std::vector<double> scattering;
  std::vector<double> asymmetry;
};

/// A star's luminosity in erg/s/Hz, by rising frequency.
struct StarSpectrum {
  std::vector<double> frequency;  ///< Hz
  std::vector<double> luminosity;
  std::size_t columns = 2;  ///< of the file, of which two are read
};

/// Isotropic light from outside in erg/s/cm²/Hz/sr, by rising frequency.
struct SkySpectrum {
  std::vector<double> frequency;  ///< Hz
  std::vector<double> intensity;
  std::size_t columns = 2;
};

/// These throw an `Error` with the line and the cause. `name` stands for the file in messages.
OpacityTable parse_opacity_table(const std::string& bytes, const std::string& name);
StarSpectrum parse_star_spectrum(const std::string& bytes, const std::string& name);
SkySpectrum parse_sky_spectrum(const std::string& bytes, const std::string& name);

/// The wavelength of a frequency in Hz.
double micron_of(double frequency);

}  // namespace halfmoon
