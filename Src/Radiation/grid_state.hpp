// The radiation on one grid, with the matter and the sources that act on it.
#pragma once

#include "Grid/packs.hpp"
#include "Radiation/radiation_field.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {

/// What the matter sees beyond the closure's `energy`. A positive correction is an energy, and a
/// negative one a share. So a correction that has grown old can neither feed on the light that it
/// causes, nor take more than there is.
template <class T>
HALFMOON_INLINE T unswept_light(T correction, T energy) {
  return max(correction, T(0.0)) + min(correction, T(0.0)) * energy;
}

class GridState {
 public:
  /// Works on `absorber`, or on a field of its own if that is null, as a coarser grid does.
  GridState(const Model& model, const Mesh& mesh, Field* absorber = nullptr)
      : model_(model),
        mesh_(mesh),
        radiation_(mesh.shape(), model.layout.variables()),
        own_absorber_(absorber != nullptr ? Field() : Field(mesh.shape(), absorber::variables)),
        absorber_(absorber != nullptr ? *absorber : own_absorber_),
        sources_(mesh.shape(), model.source_variables()),
        abundances_(mesh.shape(), model.has_abundances() ? model.table.species() : 0),
        dust_(mesh.shape(), dust_variables(model.config)),
        contrasts_(mesh.shape(), contrast_variables(model.config)),
        ray_corrections_(mesh.shape(), ray_variables(model.config)) {
    abundances_.fill(1);
    contrasts_.fill(1);
  }
  GridState(const GridState&) = delete;
  GridState& operator=(const GridState&) = delete;

  static std::size_t doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config) {
    const int sources = source::scattered + (config.table_scattering ? layout.groups() : 0);
    return Field::doubles_for(shape, layout.variables() + absorber::variables + sources +
                                         dust_variables(config) + contrast_variables(config) +
                                         ray_variables(config));
  }

  const Model& model() const { return model_; }
  const Mesh& mesh() const { return mesh_; }
  Field& radiation() { return radiation_; }
  Field& absorber() { return absorber_; }
  Field& sources() { return sources_; }
  /// A factor on each species' opacity, or no variables while all are evenly mixed.
  Field& abundances() { return abundances_; }
  /// Has no variables unless the species have their own temperatures.
  Field& dust() { return dust_; }
  /// Has no variables unless they also collide with the gas.
  Field& contrasts() { return contrasts_; }
  /// One variable a group, or none without rays; see `unswept_light`.
  Field& ray_corrections() { return ray_corrections_; }
  HALFMOON_INLINE Pack gas_temperature(Index first) const {
    return load(absorber_, absorber::internal_energy, first) *
           inverse(model_.constants.specific_heat * load(absorber_, absorber::density, first));
  }
  RadiationField field() { return field_of(radiation_, absorber_); }
  /// For a stage, which has its own radiation and absorber.
  RadiationField field_of(Field& radiation, Field& absorber) {
    return {model_, radiation, absorber, model_.has_sources() ? &sources_ : nullptr};
  }

 private:
  static int dust_variables(const RadiationConfig& config) {
    return config.own_dust_temperatures ? dust::per_species * config.absorbers() : 0;
  }
  static int contrast_variables(const RadiationConfig& config) {
    return config.has_collisions() ? contrast::of_species(config.absorbers()) : 0;
  }
  static int ray_variables(const RadiationConfig& config) {
    return config.rays.corrects ? config.groups() : 0;
  }

  const Model& model_;
  const Mesh& mesh_;
  Field radiation_;
  Field own_absorber_;
  Field& absorber_;
  Field sources_;
  Field abundances_;
  Field dust_;
  Field contrasts_;
  Field ray_corrections_;
};

}  // namespace halfmoon::radiation
