// What a mixture of dust species has in Rosseland mean beyond the sum of their own means: one
// species closes the windows of another.
#pragma once

#include <span>

#include "Radiation/Opacity/group_table.hpp"
#include "Radiation/Opacity/table_cursor.hpp"

namespace halfmoon::radiation {

/// Mixes the spectra at a few frequencies of each group. Only the excess is taken from them, so a
/// species that is alone in a cell keeps its exact mean.
class MixtureTable {
 public:
  MixtureTable(const std::vector<Band>& bands, const std::vector<OpacitySpectrum>& species);

  static std::size_t doubles_for(int groups);

  /// Per length, for these densities of the species.
  Pack excess(int group, const TableCursor<GroupTable>& temperature,
              std::span<const Pack> densities) const;

 private:
  struct Sample {
    std::vector<double> weights;  ///< ∂B/∂T at the nodes of `GroupTable`; a group's add up to 1
    std::vector<double> extinctions;  ///< of each species
    std::vector<double> transparencies;
  };

  std::vector<std::vector<Sample>> groups_;
};

}  // namespace halfmoon::radiation
