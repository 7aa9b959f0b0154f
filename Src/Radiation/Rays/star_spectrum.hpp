// The light of the star and of the sky, by frequency.
#pragma once

#include "Radiation/model.hpp"

namespace halfmoon::radiation {

struct SpectralBin {
  double frequency;
  Band band;  ///< for which the frequency stands
  int group;
  double power;  ///< in code units: a star's luminosity per steradian, or the sky's 4π I
};

std::vector<SpectralBin> bins_of_star(const Model& model);
std::vector<SpectralBin> bins_of_sky(const Model& model);

/// The temperature of the blackbody whose photons have the same mean frequency, weighted by energy.
double colour_of(const StarConfig& star);

/// Of an opaque wall that faces the star from `radius` cm: σT⁴ = L/(4πr²).
double wall_temperature(const StarConfig& star, double radius);

}  // namespace halfmoon::radiation
