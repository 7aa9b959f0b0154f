// How fast the gas stops each species.
#pragma once

#include <span>

#include "Dust/model.hpp"
#include "Grid/scaled_line.hpp"
#include "Grid/table.hpp"

namespace halfmoon::dust {

class Stopping {
 public:
  /// Throws if there is no drag law.
  explicit Stopping(const Model& model);

  /// Finds 1/t_s of some species, row by row.
  class Rows {
   public:
    Rows(const Stopping& law, std::vector<int> species);
    /// The result lasts until the next call. Throws what the hook throws.
    std::span<const ScaledLine> find(const Blend& state, int j, int k);

   private:
    const Stopping& law_;
    std::vector<int> species_;
    Field rows_;
    std::vector<ScaledLine> rates_;
  };

 private:
  const double* shared_factor(const Blend& state, int j, int k, double* room) const;
  void ask_hook(const Blend& state, int species, int j, int k, double* rates) const;

  const Model& model_;
  bool is_flat_;
  /// A rate is one factor of the cell times one of the species. This is the part of the first that
  /// does not follow the gas.
  Table of_place_;
  std::vector<double> of_species_;
};

}  // namespace halfmoon::dust
