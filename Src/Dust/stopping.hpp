// How fast the gas stops each species.
#pragma once

#include <span>

#include "Dust/model.hpp"
#include "Grid/table.hpp"

namespace halfmoon::dust {

/// A state that lies a `share` of the way from one to another.
struct Blend {
  const Field& before;
  const Field& after;
  double share = 0;
  bool has_fluids = false;  ///< until they are laid out, all dust counts as evenly mixed
};

class Stopping {
 public:
  /// Throws if there is no drag law.
  explicit Stopping(const Model& model);

  /// Writes 1/t_s of each of the `species` along row (j, k). Throws what the hook throws.
  void find_rates(const Blend& state, std::span<const int> species, int j, int k, Rows rates) const;

 private:
  void find_shared_factor(const Blend& state, int j, int k, double* factor) const;
  void ask_hook(const Blend& state, int species, int j, int k, double* rates) const;

  const Model& model_;
  bool is_flat_;
  /// A rate is one factor of the cell times one of the species. This is the part of the first that
  /// does not follow the gas.
  Table of_place_;
  std::vector<double> of_species_;
};

}  // namespace halfmoon::dust
