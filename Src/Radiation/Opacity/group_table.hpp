// Each group's share of aT⁴ and mean opacities, tabulated against temperature.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "Radiation/Opacity/spectrum.hpp"

namespace halfmoon::radiation {

/// The nodes are the doubles with 7 bits of mantissa, so the leading bits of T are its index: there
/// is no logarithm and no search. Values are linear in T between nodes, which keeps the shares
/// positive and their sum at 1, and are constant beyond the ends.
class GroupTable {
 public:
  static constexpr int mantissa_bits = 7;
  static constexpr double least = 0.25;
  static constexpr double greatest = 0x1p30;

  /// A group's columns are its share, followed by these for each species. `diffuse` is
  /// the extinction times the albedo.
  enum Column { absorption = 1, extinction, scattering, diffuse };
  static constexpr int share = 0;
  static constexpr int columns_per_species = 4;

  GroupTable(const std::vector<Band>& bands, const std::vector<OpacitySpectrum>& species);

  static std::size_t doubles_for(int groups, int species);

  static std::int64_t nodes();
  /// The node at or below a temperature between `least` and `greatest`.
  static std::int64_t node_below(double temperature) {
    return (std::bit_cast<std::int64_t>(temperature) - std::bit_cast<std::int64_t>(least)) >> shift;
  }
  static double temperature_of(std::int64_t node) {
    return std::bit_cast<double>((node << shift) + std::bit_cast<std::int64_t>(least));
  }

  int groups() const { return groups_; }
  int species() const { return species_; }
  /// The values at all nodes.
  const double* column(int group, int which, int species = 0) const {
    return &values_[offset(group, which, species)];
  }

  double at(double temperature, int group, int which, int species = 0) const;

 private:
  static constexpr int shift = 52 - mantissa_bits;

  std::ptrdiff_t offset(int group, int which, int species) const {
    return (group * columns_ + species * columns_per_species + which) * nodes_;
  }
  void fill_means(int group, int species, const OpacitySpectrum& spectrum, Band band);

  int groups_;
  int species_;
  int columns_;
  std::ptrdiff_t nodes_;
  std::vector<double> values_;
};

}  // namespace halfmoon::radiation
