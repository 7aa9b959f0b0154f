// The radiation on one grid, with the matter and the sources that act on it.
#pragma once

#include "Grid/mesh.hpp"
#include "Radiation/radiation_field.hpp"
#include "Step/absorber.hpp"

namespace halfmoon::radiation {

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
        abundances_(mesh.shape(), model.hooks.dust_abundance ? model.table.species() : 0) {}
  GridState(const GridState&) = delete;
  GridState& operator=(const GridState&) = delete;

  static std::size_t doubles_for(const Shape& shape, const Layout& layout,
                                 const RadiationConfig& config) {
    const int sources = source::scattered + (config.table_scattering ? layout.groups() : 0);
    return Field::doubles_for(shape, layout.variables() + absorber::variables + sources);
  }

  const Model& model() const { return model_; }
  const Mesh& mesh() const { return mesh_; }
  Field& radiation() { return radiation_; }
  Field& absorber() { return absorber_; }
  Field& sources() { return sources_; }
  /// One variable a dust species, or none if the problem has no `dust_abundance`.
  Field& abundances() { return abundances_; }
  RadiationField field() { return field_of(radiation_, absorber_); }
  /// For a stage, which has its own radiation and absorber.
  RadiationField field_of(Field& radiation, Field& absorber) {
    return {model_, radiation, absorber, model_.has_sources() ? &sources_ : nullptr};
  }

 private:
  const Model& model_;
  const Mesh& mesh_;
  Field radiation_;
  Field own_absorber_;
  Field& absorber_;
  Field sources_;
  Field abundances_;
};

}  // namespace halfmoon::radiation
