// Light from a star of finite size or from the sky, traced along straight lines at every frequency.
#pragma once

#include "Radiation/Rays/lines.hpp"
#include "Radiation/Rays/passage.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// In 3D, the light of each azimuth is that in an axisymmetric grid with this azimuth's dust.
class DirectLight {
 public:
  enum class Source { star, sky };

  DirectLight(const Model& model, const Mesh& mesh, Source source);
  DirectLight(const DirectLight&) = delete;
  DirectLight& operator=(const DirectLight&) = delete;

  static std::size_t doubles_for(std::size_t plane_cells, std::size_t frequencies);

  /// Adds to the state's starlight, and returns the power that this rank absorbs. Collective.
  double trace(GridState& state) const;

 private:
  /// Of one species, with an element for each pack of frequencies.
  struct Opacities {
    ColourArray extinction;
    ColourArray absorbed;   ///< the absorption times the frequency's share of the light
    ColourArray scattered;  ///< likewise
  };

  ColourArray transmission(const ColourArray& extinction) const;
  double irradiance(int shell) const;
  double deposit(GridState& state, Index cell, const Colours* passing) const;

  const Model& model_;
  const Mesh& mesh_;
  Source source_;
  Meridian meridian_;
  Lines lines_;
  double strength_ = 0;      ///< the star's luminosity per steradian, or the sky's 4π I
  std::vector<int> groups_;  ///< of each frequency
  int packs_;
  std::vector<Opacities> species_;
};

}  // namespace halfmoon::radiation
