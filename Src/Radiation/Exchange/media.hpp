// The gas of a pack of cells as the implicit step sees it, for each source of opacity.
//
// A medium is told the cells (`enter`) and a temperature (`set_temperature`), and then gives each
// group's `emission` and `attenuation`. Opacities are per length.
#pragma once

#include <vector>

#include "Grid/mesh.hpp"
#include "Radiation/Opacity/table_cursor.hpp"
#include "Radiation/model.hpp"
#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

struct Emission {
  Sloped planck;  ///< the group's part of aT⁴
  Sloped absorption;
};

struct Attenuation {
  Pack extinction;
  Pack scattering;
  Pack albedo;
};

/// What a group brings to the implicit step.
struct GroupInput {
  Pack energy;   ///< E′
  Pack step;     ///< ĉ Δt
  Pack deficit;  ///< how far transport left it below zero
};

using TemperatureCursor = TableCursor<GroupTable>;

struct Cells {
  Index first;
  Pack density;
};

HALFMOON_INLINE Sloped blackbody(double radiation_constant, Pack temperature) {
  const Pack cube = radiation_constant * temperature * square(temperature);
  return {cube * temperature, 4.0 * cube};
}

/// d(κB - κE)/dT for a correction of the temperature. Where light is absorbed faster than it is
/// emitted, a rising opacity would make it negative; it is only a guide, and leaves that out.
HALFMOON_INLINE Pack emission_slope(const Emission& emission, Pack energy) {
  const Pack plain = emission.absorption.value * emission.planck.slope;
  const Pack surplus = max(emission.planck.value - energy, Pack(0.0));
  return max(plain + emission.absorption.slope * surplus, 0.25 * plain);
}

/// One group with constant opacities: no table at all.
class GrayMedium {
 public:
  explicit GrayMedium(const Model& model)
      : constant_(model.constants.radiation_constant), means_(model.species[0].means({}, 1)) {}

  static constexpr int groups() { return 1; }
  static constexpr bool is_spectral() { return false; }
  HALFMOON_INLINE void enter(const Cells& cells) { density_ = cells.density; }
  HALFMOON_INLINE void set_temperature(Pack temperature) { temperature_ = temperature; }
  HALFMOON_INLINE Emission emission(int /*group*/) const {
    return {blackbody(constant_, temperature_), {density_ * means_.absorption, Pack(0.0)}};
  }
  HALFMOON_INLINE Attenuation attenuation(int /*group*/) const {
    return {density_ * means_.extinction, density_ * means_.scattering, Pack(means_.albedo)};
  }

 private:
  double constant_;
  BandMeans means_;
  Pack density_{};
  Pack temperature_{};
};

HALFMOON_INLINE Sloped product(const Sloped& a, const Sloped& b) {
  return {a.value * b.value, a.value * b.slope + a.slope * b.value};
}

/// Means from the table, for the mixture of dust species in each cell.
class TabulatedMedium {
 public:
  TabulatedMedium(const Model& model, const Field& abundances)
      : TabulatedMedium(model, abundances.variables() > 0 ? &abundances : nullptr, 0,
                        model.table.species()) {}
  /// One species alone, at an abundance of 1.
  TabulatedMedium(const Model& model, int species) : TabulatedMedium(model, nullptr, species, 1) {}

  int groups() const { return model_.table.groups(); }
  /// Whether absorption follows the spectrum of the radiation.
  bool is_spectral() const { return model_.colours.has_value(); }
  HALFMOON_INLINE Pack density(int species) const { return densities_[species]; }

  HALFMOON_INLINE void enter(const Cells& cells) {
    const auto [i, j, k] = cells.first;
    for (int s = 0; s < species_; ++s) {
      densities_[s] = cells.density;
      if (abundances_ != nullptr) densities_[s] *= load(abundances_->row(s, j, k) + i);
    }
    cursor_.forget();
  }

  HALFMOON_INLINE void set_temperature(Pack temperature) {
    blackbody_ = blackbody(model_.constants.radiation_constant, temperature);
    if (!cursor_.move_to(temperature)) return;
    for (int group = 0; group < groups(); ++group) {
      segments_[group].share = cursor_.segment(model_.table.column(group, GroupTable::share));
      segments_[group].absorption = mixture(cursor_, group, GroupTable::absorption);
    }
  }

  /// For a user of `attenuation` alone.
  HALFMOON_INLINE void set_temperature_of_attenuation(Pack temperature) {
    cursor_.move_to(temperature);
  }

  /// At a group's colour temperature, given the energies of its neighbours in `ColourTable`.
  HALFMOON_INLINE TemperatureCursor colour_of(int group, Pack below, Pack above) const {
    TableCursor<ColourTable> ratio;
    ratio.move_to(above * inverse(max(below, Pack(tiny))));
    TemperatureCursor colour;
    colour.move_to(ratio.along(ratio.segment(model_.colours.value().temperatures(group))).value);
    return colour;
  }

  /// Lets each group be absorbed with the Planck mean at its own colour temperature, while it is
  /// emitted with that at the gas's. The gas's own colour goes through the same table, so that
  /// radiation in equilibrium with it stays so exactly.
  void follow_spectrum(const GroupInput* inputs, Pack temperature) {
    set_temperature(temperature);
    const ColourTable& colours = model_.colours.value();
    for (int group = 0; group < groups(); ++group) {
      const auto mean_for = [&](Pack below, Pack above) HALFMOON_LAMBDA {
        const TemperatureCursor colour = colour_of(group, below, above);
        return max(colour.along(mixture(colour, group, GroupTable::absorption)).value, Pack(tiny));
      };
      const auto [below, above] = colours.neighbours(group);
      const auto share = [&](int which) HALFMOON_LAMBDA {
        return cursor_.along(segments_[which].share).value;
      };
      const Pack actual = mean_for(inputs[below].energy, inputs[above].energy);
      const Pack thermal = mean_for(share(below), share(above));
      segments_[group].hardening = actual * inverse(thermal);
      segments_[group].softening = thermal * inverse(actual);
    }
  }

  /// Emission κ B and absorption h κ E are written as an opacity h κ and a source function B/h.
  HALFMOON_INLINE Emission emission(int group) const {
    const Segments& own = segments_[group];
    Emission plain{product(blackbody_, cursor_.along(own.share)), cursor_.along(own.absorption)};
    if (!is_spectral()) return plain;
    return {product(plain.planck, {own.softening, Pack(0.0)}),
            product(plain.absorption, {own.hardening, Pack(0.0)})};
  }

  HALFMOON_INLINE Attenuation attenuation(int group) const {
    const Pack summed = cursor_.along(mixture(cursor_, group, GroupTable::extinction)).value;
    const Pack extinction =
        model_.mixture
            ? summed + model_.mixture->excess(group, cursor_,
                                              {densities_.data(), model_.config.dust.size()})
            : summed;
    if (!model_.scatters) return {extinction, Pack(0.0), Pack(0.0)};
    const Pack diffuse = cursor_.along(mixture(cursor_, group, GroupTable::diffuse)).value;
    return {extinction, cursor_.along(mixture(cursor_, group, GroupTable::scattering)).value,
            diffuse * inverse(max(summed, Pack(tiny)))};
  }

 private:
  struct Segments {
    Segment share;
    Segment absorption;
    Pack hardening = Pack(1.0);
    Pack softening = Pack(1.0);
  };

  TabulatedMedium(const Model& model, const Field* abundances, int first_species, int species)
      : model_(model),
        abundances_(abundances),
        first_species_(first_species),
        species_(species),
        constant_opacity_(model.config.dust.empty()),
        segments_(model.table.groups()),
        densities_(species) {}

  HALFMOON_INLINE Segment mixture(const TemperatureCursor& cursor, int group, int column) const {
    if (constant_opacity_) return {densities_[0] * *model_.table.column(group, column), Pack(0.0)};
    Segment sum{Pack(0.0), Pack(0.0)};
    for (int s = 0; s < species_; ++s) {
      Segment one = cursor.segment(model_.table.column(group, column, first_species_ + s));
      sum = {sum.start + densities_[s] * one.start, sum.rise + densities_[s] * one.rise};
    }
    return sum;
  }

  const Model& model_;
  const Field* abundances_;
  int first_species_;
  int species_;
  bool constant_opacity_;
  TemperatureCursor cursor_;
  Sloped blackbody_{};
  std::vector<Segments> segments_;
  std::vector<Pack> densities_;
};

/// Opacities from the problem's hook, asked anew at each temperature. The slope is the secant
/// through the last two answers.
class HookMedium {
 public:
  HookMedium(const Model& model, const Mesh& mesh)
      : model_(model), mesh_(mesh), answers_(model.table.groups()) {}

  int groups() const { return model_.table.groups(); }
  static constexpr bool is_spectral() { return false; }

  void enter(const Cells& cells) {
    cells_ = cells;
    temperature_ = Pack(0.0);
  }

  void set_temperature(Pack temperature) {
    cursor_.move_to(temperature);
    const Mask has_secant = (temperature_ > Pack(0.0)) & (temperature != temperature_);
    for (int group = 0; group < groups(); ++group) {
      const Pack before = answers_[group].absorption.value;
      Answer& answer = answers_[group] = ask(group, temperature);
      answer.absorption.slope = select(
          has_secant, (answer.absorption.value - before) / (temperature - temperature_), Pack(0.0));
    }
    temperature_ = temperature;
  }

  HALFMOON_INLINE Emission emission(int group) const {
    Sloped share = cursor_.along(cursor_.segment(model_.table.column(group, GroupTable::share)));
    return {product(blackbody(model_.constants.radiation_constant, temperature_), share),
            answers_[group].absorption};
  }

  HALFMOON_INLINE Attenuation attenuation(int group) const {
    const Answer& answer = answers_[group];
    const Pack extinction = answer.absorption.value + answer.scattering;
    return {extinction, answer.scattering,
            answer.scattering * inverse(max(extinction, Pack(tiny)))};
  }

 private:
  struct Answer {
    Sloped absorption;
    Pack scattering;
  };

  Answer ask(int group, Pack temperature) const {
    const LaneValues densities = lanes_of(cells_.density);
    const LaneValues temperatures = lanes_of(temperature);
    LaneValues absorption{};
    LaneValues scattering{};
    Index cell = cells_.first;
    for (int lane = 0; lane < lanes && cell[0] < mesh_.axis(0).cells; ++lane, ++cell[0]) {
      const Opacity opacity =
          model_.hooks.opacity({mesh_.centre(cell), densities[lane], temperatures[lane], group});
      // A negative answer becomes NaN, which the implicit step reports with the cell.
      const bool valid = opacity.absorption >= 0 && opacity.scattering >= 0;
      absorption[lane] = valid ? densities[lane] * opacity.absorption : std::nan("");
      scattering[lane] = densities[lane] * opacity.scattering;
    }
    return {{load(absorption.data()), Pack(0.0)}, load(scattering.data())};
  }

  const Model& model_;
  const Mesh& mesh_;
  TemperatureCursor cursor_;
  Cells cells_{};
  Pack temperature_{};
  std::vector<Answer> answers_;
};

}  // namespace halfmoon::radiation
