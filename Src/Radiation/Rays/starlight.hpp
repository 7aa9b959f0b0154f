// Light from a point at the origin, traced along r at every frequency.
#pragma once

#include <vector>

#include "Radiation/Rays/star_spectrum.hpp"
#include "Radiation/grid_state.hpp"

namespace halfmoon::radiation {

/// Luminosities through the solid angle of the grid, measured as `Mesh::volume` measures volumes.
struct LuminosityBudget {
  double entering = 0;
  double absorbed = 0;
  double scattered = 0;
  double escaping = 0;
};

class Starlight {
 public:
  Starlight(const Model& model, const Mesh& mesh);

  /// Adds to the state's starlight. Collective. Returns this rank's part of the budget.
  LuminosityBudget trace(GridState& state);

 private:
  /// The optical depth at a frequency is a weighted sum of columns: the mass of each dust species,
  /// or, with an opacity hook, each group's absorption and scattering depth.
  struct Ray {
    double stellar;     ///< luminosity per steradian
    double rim_share;   ///< of what the inner disk emits
    double luminosity;  ///< of both
    int group;
    int first_column;
    std::vector<Opacity> weights;
  };

  void add_ray(const SpectralBin& bin);
  void add_inner_disk(const std::vector<double>& inner);
  void set_column_densities(const Field& absorber, const Field& abundances, int j, int k);
  std::vector<double> inner_columns(const Field& absorber, const Field& abundances);
  int transmit(const Ray& ray);
  void attenuate(const Ray& ray, int j, int k, GridState& state, LuminosityBudget& budget);

  const Model& model_;
  const Mesh& mesh_;
  std::vector<Ray> rays_;
  Field within_;   ///< a row: the columns across each cell
  Field before_;   ///< a row: the columns from the star to each cell's inner face
  Field passing_;  ///< a row: the share of a ray that gets there
};

}  // namespace halfmoon::radiation
