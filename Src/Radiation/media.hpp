// The gas of a pack of cells as the implicit step sees it, for each source of opacity.
//
// A medium is told the cells (`enter`) and a temperature (`set_temperature`), and then gives each
// group's `emission` and `attenuation`. Opacities are per length.
#pragma once

#include <vector>

#include "Grid/mesh.hpp"
#include "Radiation/model.hpp"
#include "Radiation/moments.hpp"

namespace halfmoon::radiation {

/// A value and its derivative by temperature.
struct Sloped {
  Pack value;
  Pack slope;
};

struct Emission {
  Sloped planck;  ///< the group's part of aT⁴
  Sloped absorption;
};

struct Attenuation {
  Pack extinction;
  Pack scattering;
  Pack albedo;
};

struct Cells {
  Index first;
  Pack density;
};

HALFMOON_INLINE Sloped blackbody(double radiation_constant, Pack temperature) {
  const Pack cube = radiation_constant * temperature * square(temperature);
  return {cube * temperature, 4.0 * cube};
}

/// One group with constant opacities: no table at all.
class GrayMedium {
 public:
  explicit GrayMedium(const Model& model)
      : constant_(model.constants.radiation_constant), means_(model.species[0].means({}, 1)) {}

  static constexpr int groups() { return 1; }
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

/// A pack of temperatures' places in the group table.
class TableCursor {
 public:
  /// A column between the two nodes around a temperature.
  struct Segment {
    Pack start;
    Pack rise;
  };

  explicit TableCursor(const GroupTable& table) : stride_(table.node_stride()) {}

  HALFMOON_INLINE void forget() { node_ = Pack(0.0); }

  /// Returns whether any lane has moved to another segment.
  HALFMOON_INLINE bool move_to(Pack temperature) {
    const Pack inside = clamp(temperature, Pack(GroupTable::coldest), Pack(GroupTable::hottest));
    constexpr std::int64_t leading_bits = -(std::int64_t{1} << (52 - GroupTable::mantissa_bits));
    const Pack node = inside & Pack(std::bit_cast<double>(leading_bits));
    const bool moved = any(node != node_);
    if (moved) {
      node_ = node;
      const Pack octave = inside & Pack(std::numeric_limits<double>::infinity());
      per_kelvin_ = (1 << GroupTable::mantissa_bits) * inverse(octave);
      const auto nodes =
          (std::bit_cast<Offsets>(node) - std::bit_cast<std::int64_t>(GroupTable::coldest)) >>
          (52 - GroupTable::mantissa_bits);
      offsets_ = nodes * Offsets(stride_);
    }
    fraction_ = (inside - node_) * per_kelvin_;
    return moved;
  }

  HALFMOON_INLINE Segment segment(const double* column) const {
    const Pack start = Pack::gather(column, offsets_);
    return {start, Pack::gather(column + stride_, offsets_) - start};
  }
  HALFMOON_INLINE Sloped along(const Segment& segment) const {
    return {segment.start + fraction_ * segment.rise, segment.rise * per_kelvin_};
  }

 private:
  using Offsets = xsimd::batch<std::int64_t>;

  std::int64_t stride_;
  Pack node_{};
  Pack per_kelvin_{};
  Pack fraction_{};
  Offsets offsets_{};
};

HALFMOON_INLINE Sloped product(const Sloped& a, const Sloped& b) {
  return {a.value * b.value, a.value * b.slope + a.slope * b.value};
}

/// Means from the table, summed over dust species. The Rosseland means are summed too, which is
/// exact for species of one spectral shape and otherwise too low.
class TabulatedMedium {
 public:
  TabulatedMedium(const Model& model, const Field& abundances)
      : model_(model),
        abundances_(abundances),
        cursor_(model.table),
        segments_(model.table.groups()),
        densities_(model.table.species()) {}

  int groups() const { return model_.table.groups(); }

  HALFMOON_INLINE void enter(const Cells& cells) {
    const auto [i, j, k] = cells.first;
    for (int s = 0; s < model_.table.species(); ++s) {
      densities_[s] = cells.density;
      if (abundances_.variables() > 0) densities_[s] *= load(abundances_.row(s, j, k) + i);
    }
    cursor_.forget();
  }

  HALFMOON_INLINE void set_temperature(Pack temperature) {
    blackbody_ = blackbody(model_.constants.radiation_constant, temperature);
    if (!cursor_.move_to(temperature)) return;
    for (int group = 0; group < groups(); ++group) {
      segments_[group] = {cursor_.segment(model_.table.column(group, GroupTable::share)),
                          mixture(group, GroupTable::absorption)};
    }
  }

  HALFMOON_INLINE Emission emission(int group) const {
    return {product(blackbody_, cursor_.along(segments_[group].share)),
            cursor_.along(segments_[group].absorption)};
  }

  HALFMOON_INLINE Attenuation attenuation(int group) const {
    const Pack extinction = cursor_.along(mixture(group, GroupTable::extinction)).value;
    if (!model_.scatters) return {extinction, Pack(0.0), Pack(0.0)};
    const Pack diffuse = cursor_.along(mixture(group, GroupTable::diffuse)).value;
    return {extinction, cursor_.along(mixture(group, GroupTable::scattering)).value,
            diffuse * inverse(max(extinction, Pack(tiny)))};
  }

 private:
  struct Segments {
    TableCursor::Segment share;
    TableCursor::Segment absorption;
  };

  HALFMOON_INLINE TableCursor::Segment mixture(int group, int column) const {
    TableCursor::Segment sum{Pack(0.0), Pack(0.0)};
    for (int s = 0; s < model_.table.species(); ++s) {
      const TableCursor::Segment one = cursor_.segment(model_.table.column(group, column, s));
      sum = {sum.start + densities_[s] * one.start, sum.rise + densities_[s] * one.rise};
    }
    return sum;
  }

  const Model& model_;
  const Field& abundances_;
  TableCursor cursor_;
  Sloped blackbody_{};
  std::vector<Segments> segments_;
  std::vector<Pack> densities_;
};

/// Opacities from the problem's hook, asked anew at each temperature. The slope is the secant
/// through the last two answers.
class HookMedium {
 public:
  HookMedium(const Model& model, const Mesh& mesh)
      : model_(model), mesh_(mesh), cursor_(model.table), answers_(model.table.groups()) {}

  int groups() const { return model_.table.groups(); }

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
    const Sloped share =
        cursor_.along(cursor_.segment(model_.table.column(group, GroupTable::share)));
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
  TableCursor cursor_;
  Cells cells_{};
  Pack temperature_{};
  std::vector<Answer> answers_;
};

}  // namespace halfmoon::radiation
