// The opacity that damps the flux of a group.
#pragma once

#include "Radiation/Exchange/media.hpp"

namespace halfmoon::radiation {

/// The sum of one moment, given its place in the first sector.
HALFMOON_INLINE Pack over_sectors(const double* first, int sectors, std::ptrdiff_t pitch) {
  Pack sum = load(first);
  for (int s = 1; s < sectors; ++s) sum += load(first + Layout::moments * pitch * s);
  return sum;
}

/// What damps the flux of a group, whose components `flux(c)` gives. The Rosseland mean holds for
/// diffusion only. With spectral absorption, light that streams or is out of equilibrium by a
/// quarter or more loses flux as fast as energy.
template <class Medium, class Flux>
HALFMOON_INLINE Pack extinction_in(const Medium& medium, int group, Pack energy, Flux flux) {
  Attenuation attenuation = medium.attenuation(group);
  if (!medium.is_spectral()) return attenuation.extinction;
  Emission emission = medium.emission(group);
  const Pack per_energy = inverse(max(energy + emission.planck.value, Pack(tiny)));
  Pack departure = square((energy - emission.planck.value) * per_energy);
  for (int c = 0; c < 3; ++c) departure += square(2.0 * flux(c) * per_energy);
  const Pack streaming = min(4.0 * sqrt(departure), Pack(1.0));
  return attenuation.extinction +
         streaming * (emission.absorption.value + attenuation.scattering - attenuation.extinction);
}

/// The same of the group at `moments`.
template <class Medium>
HALFMOON_INLINE Pack extinction_in(const Medium& medium, int group, Pack energy,
                                   const double* moments, int sectors, std::ptrdiff_t pitch) {
  return extinction_in(medium, group, energy, [&](int c) HALFMOON_LAMBDA {
    return over_sectors(moments + (1 + c) * pitch, sectors, pitch);
  });
}

template <class Medium>
HALFMOON_INLINE void follow_spectrum(Medium& medium, const GroupInput* groups, Pack temperature) {
  if constexpr (requires { medium.follow_spectrum(groups, temperature); }) {
    if (medium.is_spectral()) medium.follow_spectrum(groups, temperature);
  }
}

}  // namespace halfmoon::radiation
